"""A day of a near-circular orbit as a short Fourier series, fitted to a few SGP4 positions.

In an inertial frame such an orbit nearly repeats with each revolution, so each coordinate is a
few harmonics of the mean argument of latitude. Precession and drag change their amplitudes slowly,
which polynomials in time follow. Celestial mechanics calls this form a Poisson series.

The fit has almost twice as many positions as unknowns, so its residuals show whether it holds.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from functools import cache
from typing import NamedTuple

import numpy as np
from sgp4.api import Satrec

from satcov.geometry.arrays import AnyFloat, Float32, Float64, Indices
from satcov.orbits.propagate import DEEP_SPACE_REV_DAY, MINUTES_A_DAY, julian_dates

REACH_DAYS = 0.54  # how far from the middle of its day a series may be used
_TOLERANCE_KM = 0.0015  # for the largest residual; a typical one is 0.1 m
_HALF_SPAN_REV = 8.75  # covers that reach up to 16.2 revolutions a day, or down to about 200 km
_REVOLUTIONS_SAMPLED = 6  # one more than the first harmonic's polynomial has coefficients
_SAMPLES_A_REVOLUTION = 9  # the fewest that resolve the fourth harmonic
_SATELLITES_AT_ONCE = 256  # so that the arrays stay in the processor's cache


class _Wave(NamedTuple):
    """A cosine or sine of a multiple of the argument of latitude, times a polynomial in time."""

    harmonic: int
    function: Callable[[AnyFloat], AnyFloat]
    degree: int


# The first harmonic is the circle itself, of 7000 km, so it needs the finest polynomial. The
# others come from the eccentricity and the Earth's bulge, and are a thousand times smaller or more.
_DEGREES = {1: 4, 2: 2, 3: 2, 4: 1}
_WAVES = [
    _Wave(0, np.cos, 2),
    *(
        _Wave(k, function, degree)
        for k, degree in _DEGREES.items()
        for function in (np.cos, np.sin)
    ),
]
_POWERS = np.concatenate([np.arange(wave.degree + 1) for wave in _WAVES])  # of time, in each term


def _terms_by_wave() -> Iterator[tuple[_Wave, slice]]:
    first = 0
    for wave in _WAVES:
        yield wave, slice(first, first + wave.degree + 1)
        first += wave.degree + 1


@cache
def _sampled_revolutions() -> Float64:
    """When SGP4 is asked, in the satellite's own revolutions from the middle of the day.

    Whole revolutions are sampled, at Chebyshev points, which keep a polynomial's error even.
    """
    centres = (_HALF_SPAN_REV - 0.5) * np.cos(np.linspace(math.pi, 0, _REVOLUTIONS_SAMPLED))
    within = (np.arange(_SAMPLES_A_REVOLUTION) + 0.5) / _SAMPLES_A_REVOLUTION - 0.5
    return np.asarray(np.add.outer(centres, within).ravel())


@cache
def _design_matrix() -> Float64:
    """By [sample, term]. With time counted in revolutions it is the same for every satellite."""
    revolutions = _sampled_revolutions()
    columns = []
    for wave in _WAVES:
        oscillation = wave.function(math.tau * wave.harmonic * revolutions)
        columns += [
            oscillation * (revolutions / _HALF_SPAN_REV) ** j for j in range(wave.degree + 1)
        ]
    return np.column_stack(columns)


def _sampled_km(models: Sequence[Satrec], rates_rev_day: Float64, start: datetime) -> Float64:
    """By [satellite, sample, axis], with NaN where SGP4 fails."""
    days = 0.5 + _sampled_revolutions() / rates_rev_day[:, None]
    whole, fractions = julian_dates(start, days)
    codes = np.empty(days.shape, np.uint8)
    teme_km = np.empty((*days.shape, 3))
    for k, model in enumerate(models):
        codes[k], teme_km[k], _ = model.sgp4_array(whole[k], fractions[k])
    teme_km[codes != 0] = np.nan
    return teme_km


class Series(NamedTuple):
    """The series of many satellites for one day, in SGP4's inertial frame, TEME."""

    rates_rev_day: Float64  # of the mean argument of latitude
    # By [axis, term, satellite], for time in days from the day's middle. NaN if no series holds.
    coefficients_km: Float32

    @classmethod
    def fitted(cls, models: Sequence[Satrec], start: datetime) -> "Series":
        """By least squares, for the day that begins at `start`."""
        rates_rad_minute = np.array([model.mdot + model.argpdot for model in models])
        rates_rev_day = rates_rad_minute * MINUTES_A_DAY / math.tau
        is_tried = rates_rev_day > DEEP_SPACE_REV_DAY
        is_tried &= rates_rev_day * REACH_DAYS <= _HALF_SPAN_REV
        tried = np.flatnonzero(is_tried)

        sampled_km = _sampled_km([models[k] for k in tried.tolist()], rates_rev_day[tried], start)
        solved_km = np.linalg.pinv(_design_matrix()) @ sampled_km
        residuals_km = sampled_km - _design_matrix() @ solved_km
        squares_km2 = np.einsum("stx,stx->st", residuals_km, residuals_km)
        holds = squares_km2.max(axis=1) <= _TOLERANCE_KM**2  # False for NaN

        # The polynomials were in shares of the half span. From here on they are in days.
        scales = (rates_rev_day[tried, None] / _HALF_SPAN_REV) ** _POWERS
        solved_km *= scales[:, :, None]
        coefficients_km = np.full((3, len(_POWERS), len(models)), np.nan, np.float32)
        coefficients_km[:, :, tried[holds]] = solved_km[holds].T
        return cls(rates_rev_day, coefficients_km)

    @property
    def holds(self) -> np.ndarray:
        """Whether each satellite has a series."""
        return np.asarray(np.isfinite(self.coefficients_km[0, 0]))

    def of_satellites(self, satellites: Indices | slice) -> "Series":
        return Series(self.rates_rev_day[satellites], self.coefficients_km[:, :, satellites])

    def teme_km(self, days: Float64) -> Float32:
        """By [axis, instant, satellite], at days from the day's start. NaN if no series holds."""
        count = len(self.rates_rev_day)
        teme_km = np.empty((3, len(days), count), np.float32)
        for first in range(0, count, _SATELLITES_AT_ONCE):
            batch = slice(first, first + _SATELLITES_AT_ONCE)
            teme_km[:, :, batch] = self.of_satellites(batch)._summed_km(days - 0.5)
        return teme_km

    def _summed_km(self, days_from_middle: Float64) -> Float32:
        revolutions = np.outer(days_from_middle, self.rates_rev_day)
        # Whole revolutions go first, so that single precision is good to a metre.
        angles_rad = (math.tau * (revolutions - np.rint(revolutions))).astype(np.float32)
        total_km = np.zeros((3, *angles_rad.shape), np.float32)
        for wave, terms in _terms_by_wave():
            powers = (days_from_middle[:, None] ** _POWERS[terms]).astype(np.float32)
            amplitudes_km = powers @ self.coefficients_km[:, terms]
            amplitudes_km *= wave.function(wave.harmonic * angles_rad)
            total_km += amplitudes_km
        return total_km
