"""Simulate one constellation's real coverage: the survey on both days, and every scenario."""

from typing import Any

from satcov.config import load_config
from satcov.pipeline.job import job
from satcov.pipeline.resume import resume_constellation
from satcov.pipeline.survey import real_curves, scenario_cases, survey_cases
from satcov.scoring.curves import save_curves

snakemake: Any

with job(snakemake.log[0]):
    first, second, name = [], [], snakemake.wildcards.constellation
    config = load_config(snakemake.params.settings, complete=False)
    if constellation := resume_constellation(snakemake.input, config):
        first = real_curves(
            constellation, survey_cases(config, name) + scenario_cases(config, name)
        )
        # The other readings are not held out, so they need only the first day.
        second = real_curves(constellation, survey_cases(config, name, readings=False), day=1)
    save_curves([curve for curve in first if not curve.is_of_a_scenario], snakemake.output.first)
    save_curves([curve for curve in first if curve.is_of_a_scenario], snakemake.output.scenarios)
    save_curves(second, snakemake.output.second)
