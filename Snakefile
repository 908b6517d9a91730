# Compares real constellations with stochastic-geometry models. Defaults: workflow/config.yaml.


include: "workflow/rules/setup.smk"
include: "workflow/rules/elements.smk"
include: "workflow/rules/orbits.smk"
include: "workflow/rules/coverage.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/paper.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/headline.smk"
include: "workflow/rules/dates.smk"


# The default target must stand in this file: Snakemake ignores an included one.
rule:
    name:
        "reproduce-all"
    default_target: True
    input:
        expand(OWNER, date=plan.sources),
        expand([*RESULTS, *rules.build_report.output], date=FULL_DATES),
        expand(HEADLINE_RESULTS, date=HEADLINE_DATES),
        rules.compare_dates.output if len(plan.sources) > 1 else [],
    localrule: True


onstart:
    with plain_errors():
        locks.extend(plan.lock())
    watcher.start()


onsuccess:
    watcher.succeed()


onerror:
    watcher.fail()
