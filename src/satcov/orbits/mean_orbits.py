"""Each satellite's orbit at one instant, as the circle that is closest to what SGP4 flies."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from satcov.elements.sets import ElementSet, satrec
from satcov.geometry.arrays import Float64, Indices
from satcov.geometry.site import EARTH_RADIUS_KM

_FLAT_RAD = math.radians(0.2)
_SAMPLES = 6  # round one orbit, which tells the mean radius and its first two harmonics apart


class MeanOrbits(NamedTuple):
    altitude_km: Float64  # the mean radius flown, less 6371 km
    inclination_deg: Float64
    node_deg: Float64
    phase_deg: Float64  # the mean argument of latitude
    dip_km: Float64  # how far below its mean radius it is at its northernmost point
    lean_km: Float64  # and at its ascending node, for the same reason: it is eccentric

    def take(self, rows: Indices) -> "MeanOrbits":
        return MeanOrbits._make(column[rows] for column in self)


def mean_orbits(sets: Sequence[ElementSet], when: datetime) -> MeanOrbits:
    """For sets that SGP4 can fly at that time."""
    angles, radii_km = np.empty((len(sets), 3)), np.empty((len(sets), _SAMPLES))
    turns = [(k - _SAMPLES // 2) / _SAMPLES for k in range(_SAMPLES)]
    for row, s in enumerate(sets):
        model, minutes = satrec(s), (when - s.epoch) / timedelta(minutes=1)
        model.sgp4_tsince(minutes)  # which leaves its mean elements at that time
        angles[row] = model.im, model.Om, model.om + model.mm
        times = (minutes + turn * 1440 / s.mean_motion_rev_day for turn in turns)
        radii_km[row] = [math.hypot(*model.sgp4_tsince(time)[1]) for time in times]
    phase_rad = angles[:, 2:] + math.tau * np.array(turns)
    lower_km = -2 * (radii_km * np.exp(1j * phase_rad)).mean(axis=1)
    # On the equator a node means nothing, and only the longitude is left.
    is_flat = np.sin(angles[:, 0]) < _FLAT_RAD
    angles[is_flat, 2] += (angles[:, 1] * np.sign(np.cos(angles[:, 0])))[is_flat]
    angles[is_flat, 1] = 0
    inclination_deg, node_deg, phase_deg = np.degrees(angles.T) % 360
    altitude_km = radii_km.mean(axis=1) - EARTH_RADIUS_KM
    return MeanOrbits(
        altitude_km, inclination_deg, node_deg, phase_deg, lower_km.imag, lower_km.real
    )
