"""SGP4 to Earth-fixed positions, with guards against stale and decayed element sets."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from sgp4.api import Satrec, SatrecArray
from skyfield.api import load
from skyfield.sgp4lib import theta_GMST1982

from satcov.elements.reader import noon
from satcov.elements.sets import SGP4_DAY_ZERO, ElementSet, satrec
from satcov.geometry.arrays import AnyFloat, Float32, Float64
from satcov.geometry.site import EARTH_RADIUS_KM
from satcov.progress import tracked

MINUTES_A_DAY = 1440
MIN_ALTITUDE_KM = 100.0
LOW_ORBIT_KM = 700.0
DEEP_SPACE_REV_DAY = 6.5  # SGP4 switches theory near here, and the deep-space one has jumps
BAND_MARGIN_KM = 100.0  # how far outside its own perigee and apogee a satellite may stray
BAND_MARGIN_SHARE = 0.01  # of the semi-major axis, if that is more: the Moon pulls high orbits
MAX_DAYS_AHEAD = 2.0  # a later first set is probably a later launch
NOT_YET_TRACKED = "not yet tracked"

_NEAR_DAYS = 2.0  # sets within this of the catalogue's date decide when the first day starts
_SCAN_STEP_MINUTES = 20  # a quarter of the shortest orbit
_STATES_AT_ONCE = 50_000  # sgp4 needs 49 bytes for each
_SGP4_ZERO_JD = 2433281.5  # the Julian date of SGP4_DAY_ZERO

# An orbit is steady if its eccentricity and its drift are both small. The Earth's bulge moves a
# radius by up to 15 km. So the mean radius is within 40 + 15 + 20 km of the set's, and any radius
# within 15 km more of the perigee or apogee: 90 km, which is inside BAND_MARGIN_KM.
_STEADY_DRIFT_KM = 40.0
_STEADY_ECCENTRIC_KM = 20.0
_STEADY_ABOVE_KM = 300.0  # where that margin is still well clear of MIN_ALTITUDE_KM
_STEADY_CHECKS = 3  # drag changes the mean radius smoothly, so a few times show its course


@dataclass(frozen=True)
class AgeLimits:
    """How old a set may be at the start of the first day."""

    any_orbit_days: float
    low_orbit_days: float

    def for_set(self, s: ElementSet) -> float:
        if s.altitude_km < LOW_ORBIT_KM:
            return min(self.any_orbit_days, self.low_orbit_days)
        return self.any_orbit_days


def window_start(sets: Sequence[ElementSet], catalogue_noon: datetime) -> datetime:
    """The median epoch, of the sets near the catalogue's date: old ones must not drag it away."""
    near = sorted(s.epoch for s in sets if abs(_days(s.epoch, catalogue_noon)) <= _NEAR_DAYS)
    return near[len(near) // 2] if near else catalogue_noon


def _days(later: datetime, earlier: datetime) -> float:
    return (later - earlier).total_seconds() / 86_400


def julian_dates(start: datetime, days: Float64) -> tuple[Float64, Float64]:
    """UTC Julian dates, as the whole part and fraction that sgp4 takes."""
    whole, fraction = divmod(_days(start, SGP4_DAY_ZERO), 1)
    return np.full(np.shape(days), _SGP4_ZERO_JD + whole), fraction + days


class _SiderealAngle(NamedTuple):
    at_start_rad: float
    rate_rad_day: float


@lru_cache
def _sidereal_angle(start: datetime) -> _SiderealAngle:
    """Greenwich mean sidereal time in its 1982 form, which is the one that SGP4's frame uses."""
    hours = 12 + 24 * _days(start, noon(start.date()))
    time = load.timescale().utc(start.year, start.month, start.day, hours)
    angle_rad, rate_rad_day = theta_GMST1982(time.whole, time.ut1_fraction)
    return _SiderealAngle(float(angle_rad), float(rate_rad_day))


def turn_to_earth_fixed(xyz_km: AnyFloat, start: datetime, days: Float64) -> None:
    """Turn positions by [axis, instant, satellite] in place, from SGP4's inertial frame, TEME."""
    sidereal = _sidereal_angle(start)
    angles_rad = sidereal.at_start_rad + sidereal.rate_rad_day * days
    cos = np.cos(angles_rad)
    sin = np.sin(angles_rad)
    rotations = np.moveaxis(np.array([[cos, sin], [-sin, cos]], xyz_km.dtype), 2, 0)
    equatorial_km = xyz_km[:2].swapaxes(0, 1)  # a view, by [instant, axis, satellite]
    equatorial_km[:] = rotations @ equatorial_km


def band_km(s: ElementSet) -> tuple[float, float]:
    """The radii outside which a state is taken for a failure."""
    axis_km = s.semi_major_axis_km
    margin_km = max(BAND_MARGIN_KM, BAND_MARGIN_SHARE * axis_km) + axis_km * s.eccentricity
    return max(axis_km - margin_km, EARTH_RADIUS_KM + MIN_ALTITUDE_KM), axis_km + margin_km


def is_in_band(sets: Sequence[ElementSet], xyz_km: AnyFloat, clearance_km: float = 0) -> np.ndarray:
    """By [instant, satellite], whether a position is so far inside its band. NaN is not."""
    bands_km = np.array([band_km(s) for s in sets], xyz_km.dtype).reshape(-1, 2)
    radius_km = np.sqrt(np.einsum("xts,xts->ts", xyz_km, xyz_km))
    is_high_enough = radius_km >= bands_km[:, 0] + clearance_km
    is_low_enough = radius_km <= bands_km[:, 1] - clearance_km
    return np.asarray(is_high_enough & is_low_enough)


def fly(sets: Sequence[ElementSet], start: datetime, days: Float64) -> Float32:
    """Earth-fixed km by [axis, instant, satellite], straight from SGP4. NaN marks a failure."""
    xyz_km = np.empty((3, len(days), len(sets)), np.float32)
    size = math.ceil(_STATES_AT_ONCE / len(days))
    batches = [slice(first, first + size) for first in range(0, len(sets), size)]
    with tracked("Propagating the orbits", batches) as each:
        for batch in each:
            models = SatrecArray([satrec(s) for s in sets[batch]])
            codes, teme_km, _ = models.sgp4(*julian_dates(start, days))
            batch_km = np.ascontiguousarray(teme_km.T)
            # Code 0 can come with NaN or with a radius of millions of km.
            has_failed = (codes.T != 0) | ~is_in_band(sets[batch], batch_km)
            batch_km[:, has_failed] = np.nan
            turn_to_earth_fixed(batch_km, start, days)
            xyz_km[:, :, batch] = batch_km
    return xyz_km


def lost_reason(when: str) -> str:
    return f"decayed: SGP4 fails or strays from the set's orbit {when}"


def is_steady(s: ElementSet, model: Satrec, until: datetime) -> bool:
    """Whether a few positions show that the orbit keeps to its band from its epoch until then.

    Most do, which spares them a fine scan. False means only that the scan is needed.
    """
    axis_km = s.semi_major_axis_km
    is_simple = (
        s.mean_motion_rev_day > DEEP_SPACE_REV_DAY
        and axis_km > EARTH_RADIUS_KM + _STEADY_ABOVE_KM
        and axis_km * s.eccentricity < _STEADY_ECCENTRIC_KM
    )
    if not is_simple:
        return False
    minutes = MINUTES_A_DAY * _days(until, s.epoch)
    for check in range(1, _STEADY_CHECKS + 1):
        code, position_km, _ = model.sgp4_tsince(minutes * check / _STEADY_CHECKS)
        if code or not abs(math.hypot(*position_km) - axis_km) <= _STEADY_DRIFT_KM:
            return False
    return True


def _fails_before(s: ElementSet, model: Satrec, start: datetime) -> bool:
    """SGP4 clears its error once a decayed orbit has swung back out, so scan from the epoch."""
    minutes = MINUTES_A_DAY * _days(start, s.epoch)
    steps = 1 + int(abs(minutes) / _SCAN_STEP_MINUTES)
    low_km, high_km = band_km(s)
    for step in range(steps + 1):
        code, position_km, _ = model.sgp4_tsince(minutes * step / steps)
        if code or not low_km <= math.hypot(*position_km) <= high_km:
            return True
    return False


def screen(s: ElementSet, model: Satrec, start: datetime, limits: AgeLimits) -> str:
    """Why the set cannot be used at `start`. The text is empty if it can."""
    age_days = _days(start, s.epoch)
    max_age_days = limits.for_set(s)
    if age_days > max_age_days:
        return f"stale: the set is {age_days:.1f} days old, and the limit is {max_age_days:g}"
    if -age_days > MAX_DAYS_AHEAD:
        return f"{NOT_YET_TRACKED}: the nearest set is from {-age_days:.1f} days later"
    if not is_steady(s, model, start) and _fails_before(s, model, start):
        return lost_reason("before the first day")
    return ""
