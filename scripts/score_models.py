"""Score every model against the real network, in the survey and in each scenario."""

from typing import Any

from satcov.files.storage import read_json
from satcov.files.tables import write_tables
from satcov.pipeline.job import job
from satcov.scoring import outage, scenarios, scores
from satcov.scoring.curves import load_curves
from satcov.scoring.handovers import handover_table

snakemake: Any

with job(snakemake.log[0]):
    params, files = snakemake.params, snakemake.input
    survey: list[scores.Comparison] = []
    others: list[scores.Comparison] = []
    for index, name in enumerate(params.constellations):
        first_day = load_curves(files.real[index]) + load_curves(files.models[index])
        survey += scores.pair_up(name, first_day, load_curves(files.next_day[index]))
        others += scores.pair_up(
            name,
            load_curves(files.real_scenarios[index]) + load_curves(files.model_scenarios[index]),
        )
    rows = [row for path in files.handovers for row in read_json(path, "handovers")["rows"]]
    tables = {
        "handovers": handover_table(rows),
        "coverage": scores.coverage_table(survey),
        "errors": scores.error_table(survey),
        "holdout": scores.holdout_table(survey),
        "methods": scores.method_table(survey, params.scenarios),
        "simplest": scores.simplest_table(survey, params.tolerance_pp),
        "rates": scores.rate_table(survey),
        "sensitivity": scores.sensitivity_table(survey, params.latitude),
        "outage": outage.outage_table(survey),
        "outage_curves": outage.outage_curve_table(survey),
        "scenarios": scenarios.scenario_table(others),
        "scenario_curves": scenarios.scenario_curve_table(others),
        "scenario_shifts": scenarios.shift_table(others),
        "scenario_verdicts": scenarios.verdict_table(others, params.tolerance_pp),
    }
    write_tables(tables, snakemake.output)
