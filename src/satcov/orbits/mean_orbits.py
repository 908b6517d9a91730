"""Each satellite's orbit at one instant, as the circle that is closest to what SGP4 flies."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from satcov.elements.sets import ElementSet, satrec
from satcov.geometry.arrays import Float64, Indices
from satcov.geometry.site import EARTH_RADIUS_KM

# So close to the equator's plane, the Sun and the Moon move the RAAN at will, and it means nothing.
_EQUATORIAL_DEG = 0.2
# Where the radius is sampled, in revolutions from the instant. Six samples tell the mean radius and
# its first two harmonics apart: the first is due to eccentricity, the second to the Earth's bulge.
_REVOLUTIONS = tuple(sample / 6 for sample in range(-3, 3))
_MINUTES_A_DAY = 1440


class MeanOrbits(NamedTuple):
    """One value for each satellite in each field."""

    altitude_km: Float64  # the mean radius flown, less 6371 km
    inclination_deg: Float64  # from 0 to 180
    node_deg: Float64  # the right ascension of the ascending node (RAAN)
    phase_deg: Float64  # the mean argument of latitude
    # An eccentric orbit flies below its mean radius by dip × sin(u) + node_dip × cos(u), where u
    # is the argument of latitude.
    dip_km: Float64  # at its northernmost point
    node_dip_km: Float64  # at its ascending node

    @property
    def satellites(self) -> int:
        return len(self.altitude_km)

    def take(self, rows: Indices) -> "MeanOrbits":
        return MeanOrbits._make(column[rows] for column in self)


class _Angles(NamedTuple):
    inclination_deg: float
    raan_deg: float
    argument_of_latitude_deg: float


def _conventional(angles: _Angles) -> _Angles:
    """The same orbit and place, with an inclination from 0° to 180° and a RAAN that has meaning.

    SGP4 lets the Sun and the Moon carry a mean inclination below 0° or above 180°.
    """
    inclination_deg = angles.inclination_deg % 360
    raan_deg = angles.raan_deg
    argument_deg = angles.argument_of_latitude_deg
    if inclination_deg > 180:
        # The plane tilts the other way, so what was called the ascending node is the descending.
        inclination_deg = 360 - inclination_deg
        raan_deg += 180
        argument_deg += 180

    # An equatorial orbit is given a RAAN of 0, and its argument is counted from there.
    if inclination_deg < _EQUATORIAL_DEG:
        argument_deg += raan_deg
        raan_deg = 0
    elif inclination_deg > 180 - _EQUATORIAL_DEG:
        argument_deg -= raan_deg
        raan_deg = 0
    return _Angles(inclination_deg, raan_deg % 360, argument_deg % 360)


def mean_orbits(sets: Sequence[ElementSet], when: datetime) -> MeanOrbits:
    """The mean orbits at a time, of sets that SGP4 can propagate to that time."""
    angles_deg = np.empty((len(sets), len(_Angles._fields)))
    radii_km = np.empty((len(sets), len(_REVOLUTIONS)))
    for row, element_set in enumerate(sets):
        model = satrec(element_set)
        minutes = (when - element_set.epoch) / timedelta(minutes=1)
        model.sgp4_tsince(minutes)  # This leaves the mean elements of that time in the model.
        stored = _Angles(
            inclination_deg=math.degrees(model.im),
            raan_deg=math.degrees(model.Om),
            argument_of_latitude_deg=math.degrees(model.om + model.mm),
        )
        angles_deg[row] = _conventional(stored)

        period_minutes = _MINUTES_A_DAY / element_set.mean_motion_rev_day
        for sample, revolutions in enumerate(_REVOLUTIONS):
            _, position_km, _ = model.sgp4_tsince(minutes + revolutions * period_minutes)
            radii_km[row, sample] = math.hypot(*position_km)

    # The dips are the first Fourier coefficients of the radius, in the argument of latitude.
    inclination_deg, raan_deg, argument_deg = angles_deg.T
    sampled_rad = np.radians(argument_deg[:, None] + 360 * np.array(_REVOLUTIONS))
    return MeanOrbits(
        altitude_km=radii_km.mean(axis=1) - EARTH_RADIUS_KM,
        inclination_deg=inclination_deg,
        node_deg=raan_deg,
        phase_deg=argument_deg,
        dip_km=-2 * (radii_km * np.sin(sampled_rad)).mean(axis=1),
        node_dip_km=-2 * (radii_km * np.cos(sampled_rad)).mean(axis=1),
    )
