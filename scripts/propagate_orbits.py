"""Propagate one constellation, and account for its satellites."""

from datetime import date
from pathlib import Path
from typing import Any

from satcov.elements.reader import noon
from satcov.orbits.flight import Flight
from satcov.orbits.propagate import AgeLimits, window_start
from satcov.pipeline.job import job
from satcov.pipeline.workfiles import Orbits, load_members, save_orbits
from satcov.sky.accounting import account

snakemake: Any

with job(snakemake.log[0]) as log:
    members = load_members(snakemake.input.members)
    start = window_start(members.sets, noon(date.fromisoformat(snakemake.wildcards.date)))
    flight = Flight.of(members.sets, start, AgeLimits(*snakemake.params.age_limits))
    flight.save(snakemake.output.nodes)
    # An earlier release kept every position, in a file ten times as large.
    Path(snakemake.output.nodes).with_name("snapshots.f32").unlink(missing_ok=True)
    epochs = sorted(s.epoch.isoformat() for s in flight.sets)
    orbits = Orbits(
        snakemake.wildcards.constellation,
        start.isoformat(),
        epochs[:1] + epochs[-1:],
        account(members, flight),
        list(members.warnings),
    )
    log.note(f"Used {orbits.used} of {len(orbits.satellites)}, from {orbits.start_utc} UTC.")
    save_orbits(orbits, snakemake.output.orbits)
