"""How many orbital planes a constellation has."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np
from sgp4.api import SatrecArray

from satcov.elements.sets import ElementSet, satrec
from satcov.orbits.propagate import julian_dates

SAME_PLANE_DEG = 1.0


def count_planes(sets: Sequence[ElementSet], when: datetime) -> int:
    """The effective number of planes, N² / Σ n², where n is the size of each group of orbits.

    For equal planes this is their number. Unlike a plain count, it is hardly moved by a few strays.
    """
    _, position, velocity = SatrecArray([satrec(s) for s in sets]).sgp4(
        *julian_dates(when, np.zeros(1))
    )
    normals = np.cross(position[:, 0], velocity[:, 0])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    sizes = []
    while len(normals):
        together = normals @ normals[0] >= np.cos(np.radians(SAME_PLANE_DEG))
        together[0] = True
        sizes.append(int(together.sum()))
        normals = normals[~together]
    return round(len(sets) ** 2 / sum(size**2 for size in sizes))
