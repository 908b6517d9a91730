"""A job's constellation, from the files of the jobs before it."""

from collections.abc import Mapping
from typing import Any

from satcov.config import load_config
from satcov.orbits.flight import Flight
from satcov.pipeline.workfiles import load_members
from satcov.sky.constellation import Constellation
from satcov.sky.fleet import Fleet


def resume_constellation(files: Any, settings: Mapping[str, Any]) -> Constellation | None:
    """What `load_constellation` would give, with no new propagation; None if nothing is usable."""
    (name,), members = settings["constellations"], load_members(files.members)
    fleet = Fleet(
        name, load_config(settings, complete=False), Flight.load(files.nodes, members.sets)
    )
    return Constellation(fleet, members) if fleet.flight.sets else None
