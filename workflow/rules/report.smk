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
]
RESULTS = [
    *TABLES,
    *FIGURES,
    *each(FIT),
    dated("summary.txt"),
    *(dated(f"tables/{name}.{form}") for name in ("errors", "shells") for form in ("md", "tex")),
]
HEADLINE = [
    *tables("errors", "holdout", "claims", "simplest", "sensitivity"),
    *tables("constellations", "height_fits", "shells", "handovers"),
    *tables("scenarios", "scenario_shifts", "scenario_verdicts"),
    dated("tables/errors.md"),
    *(dated(f"figures/coverage-{name}.png") for name in CONSTELLATIONS),
    *(dated(f"figures/{name}.png") for name in ("error-by-latitude", "altitudes", "nearest-cdf")),
    *(dated(f"figures/{name}.png") for name in ("scenarios", "outage", "headline")),
    *(dated(f"figures/{name}.png") for name in ("shells", "verdicts", "handovers")),
]


# What the run prints, and the tables to paste into a paper.
rule write_summary:
    input:
        tables=[
            *tables("errors", "holdout", "methods", "scenarios", "simplest", "claims"),
            *tables("constellations", "sites", "satellites", "shells"),
        ],
        orbits=each(work("orbits.json")),
        reading=rules.read_elements.output.reading,
        owner=OWNER,
    output:
        text=dated("summary.txt"),
        markdown=dated("tables/errors.md"),
        latex=dated("tables/errors.tex"),
        shells_markdown=dated("tables/shells.md"),
        shells_latex=dated("tables/shells.tex"),
    log:
        dated("logs/write_summary.log"),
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


# Input hashes, epochs, the resolved configuration and package versions.
rule write_manifest:
    input:
        reading=rules.read_elements.output.reading,
        orbits=each(work("orbits.json")),
        outputs=RESULTS,
        owner=OWNER,
    output:
        dated("manifest.json"),
    log:
        dated("logs/write_manifest.log"),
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


# One page that opens offline.
rule build_report:
    input:
        manifest=dated("manifest.json"),
        tables=TABLES,
        figures=[path for path in FIGURES if path.endswith(".png")],
        owner=OWNER,
    output:
        dated("report.html"),
    log:
        dated("logs/build_report.log"),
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


# How counts, altitudes, shells and errors moved.
rule compare_dates:
    input:
        tables=expand(
            tables("constellations", "errors", "simplest", "methods", "shells"), date=plan.sources
        ),
    output:
        DATES_OUTPUTS,
    log:
        os.path.join(plan.out, "dates/compare_dates.log"),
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

    # Copy the default run's headline outputs to results/reference.
    rule update_reference:
        input:
            expand(HEADLINE, date=bundle.CATALOGUE_DATE),
        output:
            [f"results/reference/{Path(path).name}" for path in HEADLINE],
        log:
            os.path.join(plan.out, ".state/update_reference.log"),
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
