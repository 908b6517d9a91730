"""Propagate one constellation to snapshots."""

from datetime import date
from pathlib import Path
from typing import Any

from satcov.elements.reader import noon
from satcov.orbits.propagate import AgeLimits, propagate, window_start
from satcov.pipeline.accounting import account
from satcov.pipeline.job import job
from satcov.pipeline.workfiles import load_members, save_orbits

snakemake: Any

with job(snakemake.log[0]) as log:
    members = load_members(snakemake.input.members)
    flown = propagate(
        members.sets,
        window_start(members.sets, noon(date.fromisoformat(snakemake.wildcards.date))),
        snakemake.params.instants,
        AgeLimits(*snakemake.params.age_limits),
        Path(snakemake.output.snapshots),
        log.progress,
    )
    orbits = account(snakemake.wildcards.constellation, members, flown)
    log.note(f"Used {orbits.used} of {len(orbits.satellites)}, from {orbits.start_utc} UTC.")
    save_orbits(orbits, snakemake.output.orbits)
