"""Propagate one constellation, and account for its satellites."""

from datetime import date
from pathlib import Path
from typing import Any

from satcov.elements.reader import noon
from satcov.orbits.orbits import Orbits
from satcov.orbits.propagate import AgeLimits, window_start
from satcov.pipeline.job import job
from satcov.pipeline.workfiles import Account, load_selected, save_account
from satcov.real.accounting import account

snakemake: Any

with job(snakemake.log[0]) as log:
    selected = load_selected(snakemake.input.selected)
    start = window_start(selected.sets, noon(date.fromisoformat(snakemake.wildcards.date)))
    orbits = Orbits.of(selected.sets, start, AgeLimits(*snakemake.params.age_limits))
    orbits.save(snakemake.output.nodes)
    # An earlier release kept every position, in a file ten times as large.
    Path(snakemake.output.nodes).with_name("snapshots.f32").unlink(missing_ok=True)
    epochs = sorted(s.epoch.isoformat() for s in orbits.sets)
    outcome = Account(
        snakemake.wildcards.constellation,
        start.isoformat(),
        epochs[:1] + epochs[-1:],
        account(selected, orbits),
        list(selected.warnings),
    )
    log.note(f"Used {outcome.used} of {len(outcome.satellites)}, from {outcome.start_utc} UTC.")
    save_account(outcome, snakemake.output.orbits)
