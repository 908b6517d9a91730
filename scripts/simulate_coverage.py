"""Simulate one constellation's real coverage over one day."""

from typing import Any

from satcov.config import load_config
from satcov.pipeline.job import job
from satcov.pipeline.resume import resume_constellation
from satcov.pipeline.survey import real_curves, survey_cases
from satcov.scoring.curves import save_curves

snakemake: Any

with job(snakemake.log[0]):
    curves, day = [], int(snakemake.wildcards.day)
    config = load_config(snakemake.params.settings, complete=False)
    if constellation := resume_constellation(snakemake.input, config):
        # The other readings are not held out, so they need only the first day.
        cases = survey_cases(config, constellation.name, readings=day == 0)
        curves = real_curves(constellation, cases, day)
    save_curves(curves, snakemake.output[0])
