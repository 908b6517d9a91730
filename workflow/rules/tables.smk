# The result tables.


rule describe_constellations:
    """Who was used, at what altitudes, and what each site sees."""
    input:
        reading=rules.read_elements.output.reading,
        orbits=each(WORK + "/orbits.json"),
        geometry=each(WORK + "/geometry.json"),
        fits=each(FIT),
        owner=OWNER,
    output:
        tables("satellites", "skipped", "constellations", "sites"),
        tables("altitudes", "height_fits", "nearest", "positions"),
    log:
        RUN + "/logs/describe_constellations.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1500,
        runtime=10,
    params:
        code=code_hash("describe_constellations"),
    script:
        "../../scripts/describe_constellations.py"


rule score_models:
    """Each model against the real network."""
    input:
        real=each(WORK + "/real-0.json"),
        next_day=each(WORK + "/real-1.json"),
        models=each(WORK + "/models.json"),
        owner=OWNER,
    output:
        tables("coverage", "errors", "holdout", "simplest", "rates", "sensitivity"),
    log:
        RUN + "/logs/score_models.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code_hash("score_models"),
        constellations=CONSTELLATIONS,
        latitude=cfg.latitude,
        tolerance_pp=cfg.tolerance_pp,
    script:
        "../../scripts/score_models.py"


rule judge_claims:
    """A verdict on each of the paper's claims."""
    input:
        tables=tables(
            "coverage", "errors", "constellations", "altitudes", "nearest", "accuracy", "lemma2"
        ),
        owner=OWNER,
    output:
        tables("claims"),
    log:
        RUN + "/logs/judge_claims.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code_hash("judge_claims"),
        latitude=cfg.latitude,
    script:
        "../../scripts/judge_claims.py"
