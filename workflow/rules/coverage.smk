# Coverage: simulated for the real network, analytic for the models.

THEORY_TABLES = tables("accuracy", "lemma2", "fading", "sketch")


# The real network, on the fitted day (0) or the held-out day (1).
rule simulate_coverage:
    input:
        snapshots=work("snapshots.f32"),
        orbits=work("orbits.json"),
        owner=OWNER,
    output:
        work("real-{day}.json"),
    log:
        dated("logs/simulate_coverage.{constellation}.{day}.log"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1500,
        runtime=60,
    params:
        code=code_hash("simulate_coverage"),
        cases=lambda w: cases(spec(w)),
        mask_deg=lambda w: spec(w).mask_deg,
        sampling=[cfg.seed, cfg.ring_users, cfg.fading_draws],
    script:
        "../../scripts/simulate_coverage.py"


# Every model at every latitude.
rule evaluate_models:
    input:
        fit=FIT,
        owner=OWNER,
    output:
        work("models.json"),
    log:
        dated("logs/evaluate_models.{constellation}.log"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=20,
    params:
        code=code_hash("evaluate_models"),
        cases=lambda w: cases(spec(w)),
    script:
        "../../scripts/evaluate_models.py"


# The paper's analysis against simulation, with Starlink's link.
rule check_theory:
    input:
        owner=OWNER,
    output:
        THEORY_TABLES,
    log:
        dated("logs/check_theory.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code_hash("check_theory"),
        budget=cfg.constellations["starlink"].link.model_dump(),
        sidelobe_ends=cfg.sidelobe_ends,
        mask_deg=cfg.constellations["starlink"].mask_deg,
        seed=cfg.seed,
    script:
        "../../scripts/check_theory.py"
