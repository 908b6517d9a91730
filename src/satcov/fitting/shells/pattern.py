"""Where a row's satellites are on their orbits."""

from typing import NamedTuple

from satcov.geometry.arrays import Indices


class Pattern(NamedTuple):
    """The columns of the same names in a `ShellRow`. None is a blank cell, drawn at random."""

    planes: int | None = None
    satellites_per_plane: int | None = None
    phasing: float | None = None
    node_deg: float | None = None
    spread_deg: float | None = None
    phase_deg: float | None = None
    scatter_deg: float | None = None


class Group(NamedTuple):
    """The satellites of one row, as indices into the fleet."""

    members: Indices
    pattern: Pattern
