# Coverage: simulated for the real network, analytic for the models.

THEORY_TABLES = tables("accuracy", "lemma2", "fading", "sketch")


rule simulate_coverage:
    input:
        snapshots=WORK + "/snapshots.f32",
        orbits=WORK + "/orbits.json",
        owner=OWNER,
    output:
        WORK + "/real-{day}.json",
    log:
        RUN + "/logs/simulate_coverage.{constellation}.{day}.log",
    """The real network, on the fitted day (0) or the held-out day (1)."""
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


rule evaluate_models:
    input:
        fit=FIT,
        owner=OWNER,
    output:
        WORK + "/models.json",
    log:
        RUN + "/logs/evaluate_models.{constellation}.log",
    """Every model at every latitude."""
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


rule check_theory:
    """The paper's analysis against simulation, with Starlink's link."""
    input:
        owner=OWNER,
    output:
        THEORY_TABLES,
    log:
        RUN + "/logs/check_theory.log",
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
