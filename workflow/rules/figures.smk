# Figures, drawn from the tables alone.

VIEW = {"labels": cfg.labels, "latitude_deg": cfg.latitude, "tolerance_pp": cfg.tolerance_pp}


rule draw_theory:
    """The paper's figures that need no tracked orbit."""
    input:
        tables=THEORY_TABLES,
        owner=OWNER,
    output:
        figures("processes", "nearest-pdf", "fading", "accuracy"),
    log:
        RUN + "/logs/draw_theory.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code_hash("draw_theory"),
    script:
        "../../scripts/draw_theory.py"


rule draw_constellations:
    """Where the satellites are."""
    input:
        tables=rules.describe_constellations.output,
        owner=OWNER,
    output:
        figures("globe", "sky", "altitudes", "nearest-cdf"),
    log:
        RUN + "/logs/draw_constellations.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1500,
        runtime=10,
    params:
        code=code_hash("draw_constellations"),
        view=VIEW,
    script:
        "../../scripts/draw_constellations.py"


rule draw_coverage:
    """Coverage against threshold at the headline latitude."""
    input:
        tables=tables("coverage", "constellations"),
        owner=OWNER,
    output:
        figures(*(f"coverage-{name}" for name in CONSTELLATIONS)),
    log:
        RUN + "/logs/draw_coverage.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code_hash("draw_coverage"),
        view=VIEW,
    script:
        "../../scripts/draw_coverage.py"


rule draw_survey:
    """Which model holds where."""
    input:
        tables=tables("coverage", "errors", "simplest", "rates", "constellations"),
        owner=OWNER,
    output:
        figures("error-by-latitude", "error-steps", "latitude-maps", "rates"),
    log:
        RUN + "/logs/draw_survey.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code_hash("draw_survey"),
        view=VIEW,
    script:
        "../../scripts/draw_survey.py"
