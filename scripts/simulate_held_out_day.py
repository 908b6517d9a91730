"""Compute one constellation's real curves on the day after the one that is fitted."""

from typing import Any

from satcov.config import load_config
from satcov.pipeline.curve_files import save_curves
from satcov.pipeline.job import job
from satcov.pipeline.resume import resume_constellation
from satcov.pipeline.survey import own_case, real_curves

snakemake: Any

with job(snakemake.log[0]):
    config = load_config(snakemake.params.settings, complete=False)
    constellation = resume_constellation(snakemake.input, config)
    curves = []
    if constellation:
        cases = [own_case(config, constellation.name)]
        for latitude_deg in config.all_latitudes:
            curves += real_curves(constellation.sky(latitude_deg, day=1), cases)
    save_curves(curves, snakemake.output.curves)
