"""SGP4 to snapshots, with guards against stale and decayed element sets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from sgp4.api import Satrec, SatrecArray
from skyfield.api import load
from skyfield.sgp4lib import theta_GMST1982

from satcov.elements.reader import noon
from satcov.elements.sets import SGP4_DAY_ZERO, ElementSet, satrec
from satcov.geometry import EARTH_RADIUS_KM, Array
from satcov.orbits.snapshots import DAYS, Floats, Positions, Snapshots, instants_day
from satcov.storage import atomic

MIN_ALTITUDE_KM = 100.0
LOW_ORBIT_KM = 700.0
BAND_MARGIN_KM = 100.0  # how far outside its own perigee and apogee a satellite may stray
BAND_MARGIN_SHARE = 0.01  # of the semi-major axis, if that is more: the Moon pulls high orbits
MAX_DAYS_AHEAD = 2.0  # a later first set is probably a later launch
_NEAR_DAYS = 2.0
_SCAN_STEP_DAYS = 20 / 1440
_STATES_PER_BATCH = 1_000_000
_SGP4_ZERO_JD = 2433281.5


@dataclass(frozen=True)
class AgeLimits:
    any_orbit_days: float
    low_orbit_days: float

    def for_set(self, s: ElementSet) -> float:
        is_low = s.altitude_km < LOW_ORBIT_KM
        return min(self.any_orbit_days, self.low_orbit_days) if is_low else self.any_orbit_days


@dataclass(frozen=True)
class Propagation:
    snapshots: Snapshots
    start: datetime
    dropped: dict[int, str]  # by catalogue number, with the reason
    lost_on_second_day: list[int]


def window_start(sets: Sequence[ElementSet], catalogue_noon: datetime) -> datetime:
    """The median epoch, of the sets near the catalogue's date: old ones must not drag it away."""
    near = sorted(s.epoch for s in sets if abs(_days(s.epoch, catalogue_noon)) <= _NEAR_DAYS)
    return near[len(near) // 2] if near else catalogue_noon


def _days(later: datetime, earlier: datetime) -> float:
    return (later - earlier) / timedelta(days=1)


def julian_dates(start: datetime, days: Array) -> tuple[Array, Array]:
    """UTC Julian dates, as the whole part and fraction that sgp4 takes."""
    whole, fraction = divmod(_days(start, SGP4_DAY_ZERO), 1)
    return np.full(len(days), _SGP4_ZERO_JD + whole), fraction + days


def _earth_angle_rad(start: datetime, days: Array) -> Floats:
    """The one rotation from TEME to Earth-fixed."""
    midday = noon(start.date())
    hours = 12 + 24 * (_days(start, midday) + days)
    times = load.timescale().utc(start.year, start.month, start.day, hours)
    return np.asarray(theta_GMST1982(times.whole, times.ut1_fraction)[0], np.float32)


def _earth_fixed(teme_km: Array, radius_km: Array, earth_angle_rad: Floats) -> Floats:
    """Radius, latitude and longitude, as [satellite, instant, coordinate]."""
    x, y, z = np.moveaxis(teme_km, 2, 0).astype(np.float32, order="C")
    latitude_rad = np.arctan2(z, np.sqrt(x * x + y * y))
    longitude_rad = np.arctan2(y, x) - earth_angle_rad
    return np.stack([radius_km, latitude_rad, longitude_rad], axis=2, dtype=np.float32)


def _band_km(s: ElementSet) -> tuple[float, float]:
    perigee, apogee = (s.semi_major_axis_km * (1 + sign * s.eccentricity) for sign in (-1, 1))
    margin = max(BAND_MARGIN_KM, BAND_MARGIN_SHARE * s.semi_major_axis_km)
    return max(perigee - margin, EARTH_RADIUS_KM + MIN_ALTITUDE_KM), apogee + margin


def _is_lost(
    codes: NDArray[np.uint8], radius_km: Array, low_km: Array | float, high_km: Array | float
) -> NDArray[np.bool_]:
    # Code 0 can come with NaN or with a radius of millions of km.
    return np.asarray((codes != 0) | ~((radius_km >= low_km) & (radius_km <= high_km)))


def _fly(
    sets: Sequence[ElementSet], models: Sequence[Satrec], dates: tuple[Array, Array]
) -> tuple[Array, Array, NDArray[np.bool_]]:
    """TEME position, radius, and whether the state is unusable, by [satellite, instant]."""
    codes, position_km, _ = SatrecArray(models).sgp4(*dates)
    radius_km = np.sqrt(np.einsum("stx,stx->st", position_km, position_km))
    band_km = np.array([_band_km(s) for s in sets])
    return position_km, radius_km, _is_lost(codes, radius_km, band_km[:, :1], band_km[:, 1:])


def _lost_reason(when: str) -> str:
    return f"decayed: SGP4 fails or strays from the set's orbit {when}"


def _screen(s: ElementSet, model: Satrec, start: datetime, limits: AgeLimits) -> str | None:
    """Why the set cannot be used at `start`, if it cannot."""
    age_days, max_age_days = _days(start, s.epoch), limits.for_set(s)
    if age_days > max_age_days:
        return f"stale: the set is {age_days:.1f} days old, and the limit is {max_age_days:g}"
    if -age_days > MAX_DAYS_AHEAD:
        return f"not yet tracked: the nearest set is from {-age_days:.1f} days later"
    # SGP4 clears its error code once a decayed orbit has swung back out, so scan from the epoch.
    steps = np.linspace(-age_days, 0, 2 + int(abs(age_days) / _SCAN_STEP_DAYS))
    codes, position_km, _ = model.sgp4_array(*julian_dates(start, steps))
    if _is_lost(codes, np.linalg.norm(position_km, axis=1), *_band_km(s)).any():
        return _lost_reason("before the first day")
    return None


def propagate(
    sets: Sequence[ElementSet],
    start: datetime,
    instants: int,
    limits: AgeLimits,
    path: Path,
    progress: Callable[[float], None] = lambda share: None,
    days: int = DAYS,
) -> Propagation:
    """Write positions from `start`, `instants` a day.

    A satellite that fails before the first day ends is dropped altogether. One that fails on the
    second day is absent from then on.
    """
    dropped: dict[int, str] = {}
    flying: list[tuple[ElementSet, Satrec]] = []
    for s in sets:
        model = satrec(s)
        if reason := _screen(s, model, start, limits):
            dropped[s.norad_id] = reason
        else:
            flying.append((s, model))

    offsets_day = instants_day(instants)[: days * instants]
    dates = julian_dates(start, offsets_day)
    angle_rad = _earth_angle_rad(start, offsets_day)
    snapshots = Snapshots(path, len(flying), instants)
    late: list[int] = []
    size = max(1, _STATES_PER_BATCH // len(offsets_day))
    with atomic(path) as scratch, scratch.open("wb") as stream:
        for first in range(0, len(flying), size):
            batch, models = zip(*flying[first : first + size], strict=True)
            position_km, radius_km, lost = _fly(batch, models, dates)
            for row in np.flatnonzero(lost.any(axis=1)):
                failed_at = int(lost[row].argmax())
                if failed_at < instants:
                    dropped[batch[row].norad_id] = _lost_reason("within the first day")
                    failed_at = 0
                else:
                    late.append(batch[row].norad_id)
                position_km[row, failed_at:] = radius_km[row, failed_at:] = np.nan
            snapshots.write(stream, first, _earth_fixed(position_km, radius_km, angle_rad))
            progress((first + len(batch)) / len(flying))
    return Propagation(snapshots, start, dropped, late)


def positions_at(sets: Sequence[ElementSet], when: datetime) -> Positions:
    """One instant, for pictures."""
    now = np.zeros(1)
    position_km, radius_km, lost = _fly(sets, [satrec(s) for s in sets], julian_dates(when, now))
    radius_km[lost] = np.nan
    return Positions(0, *_earth_fixed(position_km, radius_km, _earth_angle_rad(when, now)).T)
