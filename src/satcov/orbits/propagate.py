"""SGP4 to Earth-fixed positions, with guards against stale and decayed element sets."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache

import numpy as np
from sgp4.api import Satrec, SatrecArray
from skyfield.api import load
from skyfield.sgp4lib import theta_GMST1982

from satcov.elements.reader import noon
from satcov.elements.sets import SGP4_DAY_ZERO, ElementSet, satrec
from satcov.geometry.arrays import Float32, Float64
from satcov.geometry.site import EARTH_RADIUS_KM
from satcov.progress import tracked

MIN_ALTITUDE_KM = 100.0
LOW_ORBIT_KM = 700.0
BAND_MARGIN_KM = 100.0  # how far outside its own perigee and apogee a satellite may stray
BAND_MARGIN_SHARE = 0.01  # of the semi-major axis, if that is more: the Moon pulls high orbits
MAX_DAYS_AHEAD = 2.0  # a later first set is probably a later launch
NOT_YET_TRACKED = "not yet tracked"
_NEAR_DAYS = 2.0
_SCAN_STEP_DAYS = 20 / 1440
_STATES_AT_ONCE = 50_000
_SGP4_ZERO_JD = 2433281.5


@dataclass(frozen=True)
class AgeLimits:
    any_orbit_days: float
    low_orbit_days: float

    def for_set(self, s: ElementSet) -> float:
        is_low = s.altitude_km < LOW_ORBIT_KM
        return min(self.any_orbit_days, self.low_orbit_days) if is_low else self.any_orbit_days


def window_start(sets: Sequence[ElementSet], catalogue_noon: datetime) -> datetime:
    """The median epoch, of the sets near the catalogue's date: old ones must not drag it away."""
    near = sorted(s.epoch for s in sets if abs(_days(s.epoch, catalogue_noon)) <= _NEAR_DAYS)
    return near[len(near) // 2] if near else catalogue_noon


def _days(later: datetime, earlier: datetime) -> float:
    return (later - earlier) / timedelta(days=1)


def julian_dates(start: datetime, days: Float64) -> tuple[Float64, Float64]:
    """UTC Julian dates, as the whole part and fraction that sgp4 takes."""
    whole, fraction = divmod(_days(start, SGP4_DAY_ZERO), 1)
    return np.full(len(days), _SGP4_ZERO_JD + whole), fraction + days


@lru_cache
def _earth_turn(start: datetime) -> tuple[float, float]:
    """The one rotation from TEME to Earth-fixed, in radians, and its rate per day."""
    hours = 12 + 24 * _days(start, noon(start.date()))
    time = load.timescale().utc(start.year, start.month, start.day, hours)
    angle, rate = theta_GMST1982(time.whole, time.ut1_fraction)
    return float(angle), float(rate)


def band_km(s: ElementSet) -> tuple[float, float]:
    """The radii outside which a state is taken for a failure."""
    axis_km = s.semi_major_axis_km
    margin = max(BAND_MARGIN_KM, BAND_MARGIN_SHARE * axis_km) + axis_km * s.eccentricity
    return max(axis_km - margin, EARTH_RADIUS_KM + MIN_ALTITUDE_KM), axis_km + margin


def fly(
    sets: Sequence[ElementSet],
    start: datetime,
    days: Float64,
    models: Sequence[Satrec] | None = None,
    clearance_km: float = 0,
) -> Float32:
    """Earth-fixed km by [axis, instant, satellite], straight from SGP4.

    NaN marks a state that fails, or comes within `clearance_km` of the edge of its band.
    """
    models = models or [satrec(s) for s in sets]
    angle, rate = _earth_turn(start)
    turn = np.exp(-1j * (angle + rate * days))
    xyz_km = np.empty((3, len(days), len(sets)), np.float32)
    size = math.ceil(_STATES_AT_ONCE / len(days))
    batches = [slice(first, first + size) for first in range(0, len(sets), size)]
    with tracked("Propagating the orbits", batches) as each:
        for batch in each:
            codes, teme_km, _ = SatrecArray(models[batch]).sgp4(*julian_dates(start, days))
            radius_km = np.sqrt(np.einsum("stx,stx->st", teme_km, teme_km))
            low_km, high_km = np.array([band_km(s) for s in sets[batch]]).T[:, :, None]
            # Code 0 can come with NaN or with a radius of millions of km.
            inside = (radius_km >= low_km + clearance_km) & (radius_km <= high_km - clearance_km)
            teme_km[(codes != 0) | ~inside] = np.nan
            fixed = teme_km[..., :2].view(complex)[..., 0] * turn
            xyz_km[:, :, batch] = fixed.real.T, fixed.imag.T, teme_km[..., 2].T
    return xyz_km


def lost_reason(when: str) -> str:
    return f"decayed: SGP4 fails or strays from the set's orbit {when}"


def screen(s: ElementSet, model: Satrec, start: datetime, limits: AgeLimits) -> str | None:
    """Why the set cannot be used at `start`, if it cannot."""
    age_days, max_age_days = _days(start, s.epoch), limits.for_set(s)
    if age_days > max_age_days:
        return f"stale: the set is {age_days:.1f} days old, and the limit is {max_age_days:g}"
    if -age_days > MAX_DAYS_AHEAD:
        return f"{NOT_YET_TRACKED}: the nearest set is from {-age_days:.1f} days later"
    # SGP4 clears its error code once a decayed orbit has swung back out, so scan from the epoch.
    steps, (low_km, high_km) = 1 + int(abs(age_days) / _SCAN_STEP_DAYS), band_km(s)
    for step in range(steps + 1):
        code, position_km, _ = model.sgp4_tsince(1440 * age_days * step / steps)
        if code or not low_km <= math.hypot(*position_km) <= high_km:
            return lost_reason("before the first day")
    return None
