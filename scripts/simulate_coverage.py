"""Simulate one constellation's real coverage over one day."""

from typing import Any

from satcov.pipeline.job import job
from satcov.pipeline.resume import resume_constellation
from satcov.validation.curves import save_curves
from satcov.validation.survey import real_curves, survey_cases

snakemake: Any

with job(snakemake.log[0]):
    curves, day = [], int(snakemake.wildcards.day)
    if constellation := resume_constellation(snakemake.input, snakemake.params.settings):
        # The other readings are not held out, so they need only the first day.
        cases = survey_cases(constellation.fleet.config, constellation.name, readings=day == 0)
        curves = real_curves(constellation, cases, day)
    save_curves(curves, snakemake.output[0])
