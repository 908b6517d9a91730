"""A job's constellation, from the files of the jobs before it."""

from typing import Any

from satcov.config import Config
from satcov.loading.load import assembled
from satcov.orbits.orbits import Orbits
from satcov.pipeline.workfiles import load_selected
from satcov.real.constellation import Constellation


def resume_constellation(files: Any, config: Config) -> Constellation | None:
    """What `load_constellation` would give, with no new propagation; None if nothing is usable."""
    selected = load_selected(files.selected)
    orbits = Orbits.load(files.nodes, selected.sets)
    return assembled(config, selected, orbits) if orbits.sets else None
