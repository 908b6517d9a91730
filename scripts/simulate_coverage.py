"""Simulate one constellation's real coverage over one day."""

from typing import Any

from satcov.pipeline.job import job
from satcov.pipeline.workfiles import load_orbits
from satcov.validation.curves import list_cases, save_curves
from satcov.validation.real import Sampling, simulate_real

snakemake: Any

with job(snakemake.log[0]) as log:
    orbits, day = load_orbits(snakemake.input.orbits), int(snakemake.wildcards.day)
    # The other readings are not held out, so they need only the first day.
    cases = [case for case in list_cases(**snakemake.params.cases) if day == 0 or not case.reading]
    curves = simulate_real(
        orbits.constellation,
        orbits.snapshots(snakemake.input.snapshots),
        day,
        snakemake.params.mask_deg,
        cases if orbits.used else [],
        Sampling(*snakemake.params.sampling),
        log.progress,
    )
    save_curves(curves, snakemake.output[0])
