"""Fit one constellation's laws, and tabulate its geometry at the headline site."""

from datetime import date
from typing import Any

from satcov.elements.reader import noon
from satcov.geometry import Site
from satcov.models.fit import save_fit, save_no_fit
from satcov.orbits.propagate import positions_at
from satcov.orbits.ring import Ring
from satcov.pipeline.job import job
from satcov.pipeline.workfiles import load_members, load_orbits
from satcov.storage import write_json
from satcov.validation.fitting import NEAREST_KM, fit_constellation, observe
from satcov.validation.site_geometry import nearest_rows, position_rows

snakemake: Any

with job(snakemake.log[0]) as log:
    params, orbits = snakemake.params, load_orbits(snakemake.input.orbits)
    nearest, positions = [], []
    if orbits.used:
        snapshots = orbits.snapshots(snakemake.input.snapshots)
        rings = [Ring.at(Site(at, params.mask_deg), params.ring_users) for at in params.latitudes]
        seen = observe(snapshots, rings, log.progress)
        fit = fit_constellation(
            seen,
            rings,
            constellation=orbits.constellation,
            start_utc=orbits.start_utc,
            satellites=orbits.used,
            planes=params.planes or orbits.planes,
            nominal_altitude_km=params.nominal_altitude_km,
        )
        save_fit(fit, snakemake.output.fit)
        headline = params.latitudes.index(params.latitude)
        nearest = nearest_rows(fit, params.latitude, NEAREST_KM, seen.empty_share[headline])
        used = orbits.keep_used(load_members(snakemake.input.members).sets)
        at_noon = positions_at(used, noon(date.fromisoformat(snakemake.wildcards.date)))
        positions = position_rows(fit.constellation, at_noon, rings[headline].site)
    else:
        save_no_fit(orbits.constellation, snakemake.output.fit)
    body = {"nearest": nearest, "positions": positions}
    write_json(snakemake.output.geometry, "geometry", body, indent=None)
