# Coverage: simulated for the real network, analytic for the models.


def cases(constellation):
    """The arguments of list_cases."""
    return {
        "budget": constellation.link.model_dump(),
        "shadowing": cfg.shadowing,
        "sidelobe_ends": cfg.sidelobe_ends,
        "latitude": cfg.latitude,
        "latitudes": cfg.all_latitudes,
    }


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
