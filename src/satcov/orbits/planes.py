"""How many orbital planes a constellation has."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np
from sgp4.api import SatrecArray

from satcov.elements.sets import ElementSet, satrec
from satcov.orbits.propagate import julian_dates

# Orbits whose normals are this close share a plane. Few shells have planes closer than this.
SAME_PLANE_DEG = 1.0


def count_planes(sets: Sequence[ElementSet], when: datetime) -> int:
    """The effective number of planes, N² / Σ n², where n is the size of each group of orbits.

    This is the inverse Simpson index. For equal planes it is their number, and unlike a plain
    count it is hardly moved by a few strays.
    """
    models = SatrecArray([satrec(element_set) for element_set in sets])
    _, position_km, velocity_km_s = models.sgp4(*julian_dates(when, np.zeros(1)))
    normals = np.cross(position_km[:, 0], velocity_km_s[:, 0])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)

    # Leader clustering: the first orbit that is left takes all those near it.
    sizes = []
    while len(normals):
        is_near = normals @ normals[0] >= np.cos(np.radians(SAME_PLANE_DEG))
        is_near[0] = True  # even if SGP4 failed for it, and its normal is NaN
        sizes.append(np.count_nonzero(is_near))
        normals = normals[~is_near]
    return round(len(sets) ** 2 / sum(int(size) ** 2 for size in sizes))
