# The manifest, the page, and what gathers results from finished dates.

TABLES = [
    *THEORY_TABLES,
    *rules.describe_constellations.output,
    *rules.score_models.output,
    *rules.judge_claims.output,
]
FIGURES = [
    *rules.draw_coverage.output,
    *rules.draw_survey.output,
    *rules.draw_constellations.output,
    *rules.draw_theory.output,
]
HEADLINE = [
    *tables("errors", "holdout", "claims", "simplest", "sensitivity"),
    *tables("constellations", "height_fits"),
    RUN + "/tables/errors.md",
    *(f"{RUN}/figures/coverage-{name}.png" for name in CONSTELLATIONS),
    *(f"{RUN}/figures/{name}.png" for name in ("error-by-latitude", "altitudes", "nearest-cdf")),
]


rule write_summary:
    """The headline error table as text, Markdown and LaTeX."""
    input:
        tables=tables("errors", "constellations", "sites", "claims"),
        reading=rules.read_elements.output.reading,
        owner=OWNER,
    output:
        text=RUN + "/summary.txt",
        markdown=RUN + "/tables/errors.md",
        latex=RUN + "/tables/errors.tex",
    log:
        RUN + "/logs/write_summary.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code_hash("write_summary"),
        view=VIEW,
    script:
        "../../scripts/write_summary.py"


rule write_manifest:
    """Input hashes, epochs, the resolved configuration and package versions."""
    input:
        reading=rules.read_elements.output.reading,
        orbits=each(WORK + "/orbits.json"),
        outputs=TABLES + FIGURES + each(FIT) + list(rules.write_summary.output),
        owner=OWNER,
    output:
        RUN + "/manifest.json",
    log:
        RUN + "/logs/write_manifest.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code_hash("write_manifest"),
        config=cfg.model_dump(mode="json"),
    script:
        "../../scripts/write_manifest.py"


rule build_report:
    """One page that opens offline."""
    input:
        manifest=RUN + "/manifest.json",
        tables=TABLES,
        figures=[path for path in FIGURES if path.endswith(".png")],
        owner=OWNER,
    output:
        RUN + "/report.html",
    log:
        RUN + "/logs/build_report.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1500,
        runtime=10,
    params:
        code=code_hash("build_report"),
        view=VIEW,
    script:
        "../../scripts/build_report.py"


rule compare_dates:
    """How counts, altitudes and errors moved."""
    input:
        tables=expand(tables("constellations", "errors"), date=plan.sources),
    output:
        DATES_OUTPUTS,
    log:
        plan.out + "/dates/compare_dates.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code_hash("compare_dates"),
        view=VIEW,
    script:
        "../../scripts/compare_dates.py"


# No other configuration may overwrite the reference.
if cfg == load_config({"out": cfg.out}):

    rule update_reference:
        input:
            expand(HEADLINE, date=bundle.CATALOGUE_DATE),
        output:
            [f"results/reference/{Path(path).name}" for path in HEADLINE],
        log:
            plan.out + "/.state/update_reference.log",
        """Copy the default run's headline outputs to results/reference."""
        localrule: True
        conda:
            ENVIRONMENT
        resources:
            mem_mb=100,
            runtime=5,
        params:
            code=code_hash("update_reference"),
        script:
            "../../scripts/update_reference.py"
