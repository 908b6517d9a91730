"""Compute one constellation's real and model curves in every scenario."""

from typing import Any

from satcov.models.fit import load_fit
from satcov.models.registry import SCENARIO_MODELS
from satcov.pipeline.job import job
from satcov.pipeline.resume import resume_constellation
from satcov.validation.curves import save_curves
from satcov.validation.survey import model_curves, real_curves, scenario_cases

snakemake: Any

with job(snakemake.log[0]):
    curves = []
    if constellation := resume_constellation(snakemake.input, snakemake.params.settings):
        config = constellation.fleet.config
        cases = scenario_cases(config, constellation.name)
        curves = real_curves(constellation, cases)
        curves += model_curves(load_fit(snakemake.input.fit), cases, config.seed, SCENARIO_MODELS)
    save_curves(curves, snakemake.output[0])
