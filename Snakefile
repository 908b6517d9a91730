# Compares real constellations with stochastic-geometry models. Defaults: workflow/config.yaml.


include: "workflow/rules/setup.smk"
include: "workflow/rules/elements.smk"
include: "workflow/rules/orbits.smk"
include: "workflow/rules/coverage.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/paper.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"


# The default target must stand in this file: Snakemake ignores an included one.
rule:
    name:
        "reproduce-all"
    default_target: True
    input:
        expand([OWNER, *RESULTS, dated("manifest.json"), dated("report.html")], date=plan.sources),
        DATES_OUTPUTS if len(plan.sources) > 1 else [],
    localrule: True


onstart:
    with plain_errors():
        locks.extend(plan.lock())
    watcher.start()


onsuccess:
    watcher.succeed()


onerror:
    watcher.fail()
