"""Compute every model's curves for one constellation."""

from typing import Any

from satcov.config import load_config
from satcov.fitting.fit import read_fit
from satcov.pipeline.job import job
from satcov.pipeline.survey import model_curves, survey_cases
from satcov.scoring.curves import save_curves

snakemake: Any

with job(snakemake.log[0]):
    config, fit = load_config(snakemake.params.settings), read_fit(snakemake.input.fit)
    cases = survey_cases(config, snakemake.wildcards.constellation)
    save_curves(model_curves(fit, cases, config.seed) if fit else [], snakemake.output[0])
