"""Compute one constellation's real and model curves in every scenario."""

from typing import Any

from satcov.config import load_config
from satcov.fitting.fit import load_fit
from satcov.fitting.registry import SCENARIO_MODELS
from satcov.pipeline.job import job
from satcov.pipeline.resume import resume_constellation
from satcov.pipeline.survey import model_curves, real_curves, scenario_cases
from satcov.scoring.curves import save_curves

snakemake: Any

with job(snakemake.log[0]):
    curves = []
    config = load_config(snakemake.params.settings, complete=False)
    if constellation := resume_constellation(snakemake.input, config):
        cases = scenario_cases(config, constellation.name)
        curves = real_curves(constellation, cases)
        curves += model_curves(load_fit(snakemake.input.fit), cases, config.seed, SCENARIO_MODELS)
    save_curves(curves, snakemake.output[0])
