"""Fit one constellation's laws, and tabulate its geometry at the headline site."""

from datetime import date
from typing import Any

from satcov.config import load_config
from satcov.elements.reader import noon
from satcov.files.storage import write_json
from satcov.fitting.fit import save_fit, save_no_fit
from satcov.pipeline.job import job
from satcov.pipeline.resume import resume_constellation
from satcov.real.orbit_rows import orbit_rows
from satcov.real.site_geometry import nearest_rows, position_rows

snakemake: Any

with job(snakemake.log[0]):
    nearest, positions, orbits = [], [], []
    config = load_config(snakemake.params.settings, complete=False)
    if constellation := resume_constellation(snakemake.input, config):
        fit, sky = constellation.fit(config.all_latitudes), constellation.sky(config.latitude)
        save_fit(fit, snakemake.output.fit)
        nearest = nearest_rows(sky, fit)
        positions = position_rows(sky, noon(date.fromisoformat(snakemake.wildcards.date)))
        orbits = orbit_rows(constellation._fitter)
    else:
        save_no_fit(snakemake.wildcards.constellation, snakemake.output.fit)
    body = {"nearest": nearest, "positions": positions, "orbits": orbits}
    write_json(snakemake.output.geometry, "geometry", body, indent=None)
