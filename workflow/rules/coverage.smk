# Coverage: simulated for the real network, and analytic for most models.

from satcov.pipeline import settings

CURVES = work("curves.npz")


# At each latitude, one set of sightings gives both the fit and the real curve of every link.
rule evaluate_models:
    input:
        **PROPAGATED,
        owner=OWNER,
    output:
        fit=FIT,
        curves=CURVES,
        geometry=work("geometry.json"),
        handovers=work("handovers.json"),
    log:
        dated("logs/evaluate_models.{constellation}.log"),
    priority: EVALUATING_PRIORITY
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=180,
    params:
        code=code_hash("evaluate_models"),
        settings=lambda w: settings.for_first_day(cfg, w.constellation),
    script:
        "../../scripts/evaluate_models.py"


# The real network on the next day, to which nothing is fitted.
rule simulate_held_out_day:
    input:
        **PROPAGATED,
        owner=OWNER,
    output:
        curves=work("held-out.npz"),
    log:
        dated("logs/simulate_held_out_day.{constellation}.log"),
    priority: HELD_OUT_PRIORITY
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        code=code_hash("simulate_held_out_day"),
        settings=lambda w: settings.for_held_out_day(cfg, w.constellation),
    script:
        "../../scripts/simulate_held_out_day.py"
