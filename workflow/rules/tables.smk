# The result tables.


# Who was used, at what altitudes, and what each site sees.
rule describe_constellations:
    input:
        reading=rules.read_elements.output.reading,
        orbits=each(work("orbits.json")),
        geometry=each(work("geometry.json")),
        fits=each(FIT),
        owner=OWNER,
    output:
        tables("satellites", "skipped", "constellations", "sites", "layers", "shells"),
        tables("altitudes", "height_fits", "nearest", "positions"),
    log:
        dated("logs/describe_constellations.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1500,
        runtime=10,
    params:
        code=code_hash("describe_constellations"),
    script:
        "../../scripts/describe_constellations.py"


# Each model against the real network.
rule score_models:
    input:
        real=each(work("real-0.json")),
        next_day=each(work("real-1.json")),
        models=each(work("models.json")),
        real_scenarios=each(work("real-scenarios.json")),
        model_scenarios=each(work("model-scenarios.json")),
        handovers=each(work("handovers.json")),
        owner=OWNER,
    output:
        tables("coverage", "errors", "holdout", "simplest", "rates", "sensitivity"),
        tables("methods", "outage", "outage_curves", "handovers"),
        tables("scenarios", "scenario_curves", "scenario_shifts", "scenario_verdicts"),
    log:
        dated("logs/score_models.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code_hash("score_models"),
        constellations=CONSTELLATIONS,
        scenarios={name: cfg.scenario_of(name) for name in CONSTELLATIONS},
        latitude=cfg.latitude,
        tolerance_pp=cfg.tolerance_pp,
    script:
        "../../scripts/score_models.py"
