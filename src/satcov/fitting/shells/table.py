"""Fits a table of shells to a fleet's mean orbits. It never sees a site, a mask or a link.

Lattices are found first (search.py), from candidate planes (planes.py) and slots (slots.py) that
lattice.py judges. The other satellites are clustered into patches (patches.py). Each lattice and
each patch becomes a row. All the tuning constants are in constants.py.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from satcov.fitting.shells import constants
from satcov.fitting.shells.patch_pattern import patch_pattern
from satcov.fitting.shells.patches import Scale, find_patches
from satcov.fitting.shells.pattern import Group, Pattern
from satcov.fitting.shells.search import find_lattices
from satcov.fitting.shells.weights import service_weights
from satcov.geometry.arrays import Indices
from satcov.models.shell_row import ShellRow
from satcov.orbits.mean_orbits import MeanOrbits

# A row may not reach below 60 km, which an eccentric or decaying orbit's could. This is that limit
# with room for rounding.
_FLOOR_KM = 65.0


class Shells(NamedTuple):
    rows: tuple[ShellRow, ...]  # the largest first
    row_of: Indices  # each satellite's row
    orbits: MeanOrbits


def _pattern_cells(pattern: Pattern) -> dict[str, Any]:
    """The cells that are not blank, rounded to what a table in a paper would show."""
    cells: dict[str, Any] = {}
    if pattern.planes is not None:
        cells["planes"] = pattern.planes
        if pattern.phasing is not None:
            cells["phasing"] = round(pattern.phasing, 2)
    if pattern.satellites_per_plane is not None:
        cells["satellites_per_plane"] = pattern.satellites_per_plane
    if pattern.node_deg is not None:
        cells["node_deg"] = round(pattern.node_deg % 360, 1)
    if pattern.spread_deg is not None:
        cells["spread_deg"] = round(pattern.spread_deg, 2)
    if pattern.phase_deg is not None:
        cells["phase_deg"] = round(pattern.phase_deg % 360, 1)
    if pattern.scatter_deg is not None:
        cells["scatter_deg"] = round(pattern.scatter_deg, 1)
    return cells


def _row(orbits: MeanOrbits, pattern: Pattern) -> ShellRow:
    altitude_km = float(orbits.altitude_km.mean())
    room_km = altitude_km - _FLOOR_KM
    dip_km = float(np.clip(orbits.dip_km.mean(), -room_km, room_km))

    # The band is uniform, with the variance that the mean altitude and the mean dip leave. A dip is
    # the amplitude of a sinusoid, whose variance is half of its square.
    dip_variance_km2 = orbits.dip_km.var() + np.mean(orbits.node_dip_km**2)
    variance_km2 = orbits.altitude_km.var() + dip_variance_km2 / 2
    band_km = min(math.sqrt(12 * variance_km2), 2 * (room_km - abs(dip_km)))

    # The checks of a row are for what users type. They would take a real orbit as high as that of
    # TESS for an altitude in metres, and so deny the fleet even its list of satellites.
    return ShellRow.model_construct(
        altitude_km=round(altitude_km, 1),
        inclination_deg=round(float(orbits.inclination_deg.mean()), 2),
        satellites=float(orbits.satellites),
        band_km=float(round(band_km)),
        dip_km=round(dip_km, 1) + 0.0,  # Adding zero turns -0.0 into 0.0.
        **_pattern_cells(pattern),
    )


def fit_shells(orbits: MeanOrbits) -> Shells:
    """A table in which each satellite has exactly one row."""
    weights = service_weights(orbits)
    groups = find_lattices(orbits, weights)[: constants.MOST_LATTICES]

    is_left = np.ones(orbits.satellites, bool)
    for lattice in groups:
        is_left[lattice.members] = False
    left = np.flatnonzero(is_left)

    scale = Scale.of(orbits)
    rows_left = constants.MOST_ROWS - len(groups)
    for patch in find_patches(orbits.take(left), weights[left], scale, rows_left):
        members = left[patch]
        groups.append(Group(members, patch_pattern(orbits.take(members), scale.resolution_deg)))

    groups.sort(key=lambda group: -len(group.members))
    row_of = np.empty(orbits.satellites, np.intp)
    for row, group in enumerate(groups):
        row_of[group.members] = row
    rows = tuple(_row(orbits.take(group.members), group.pattern) for group in groups)
    return Shells(rows, row_of, orbits)
