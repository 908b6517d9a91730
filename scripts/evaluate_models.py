"""Compute one constellation's model curves, and its handovers beside the real ones."""

from typing import Any

from satcov.config import load_config
from satcov.files.storage import write_json
from satcov.fitting.fit import load_fit
from satcov.fitting.registry import SCENARIO_MODELS
from satcov.pipeline.job import job
from satcov.pipeline.resume import resume_constellation
from satcov.pipeline.survey import model_curves, scenario_cases, survey_cases
from satcov.scoring.curves import save_curves
from satcov.scoring.handovers import handover_rows

snakemake: Any

with job(snakemake.log[0]):
    survey, scenarios, handovers, name = [], [], [], snakemake.wildcards.constellation
    config = load_config(snakemake.params.settings, complete=False)
    if constellation := resume_constellation(snakemake.input, config):
        fit, sky = load_fit(snakemake.input.fit), constellation.sky(config.latitude)
        survey = model_curves(fit, survey_cases(config, name), config.seed)
        scenarios = model_curves(fit, scenario_cases(config, name), config.seed, SCENARIO_MODELS)
        handovers = [*handover_rows(sky, fit, constellation.link(), config.seed)]
    save_curves(survey, snakemake.output.survey)
    save_curves(scenarios, snakemake.output.scenarios)
    # As text, since JSON has no NaN or infinity.
    rows = [list(map(str, row)) for row in handovers]
    write_json(snakemake.output.handovers, "handovers", {"rows": rows})
