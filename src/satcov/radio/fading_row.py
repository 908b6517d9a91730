"""One law of the power as a histogram, from its CDF alone, which is checked on the way."""

from contextlib import suppress
from typing import NamedTuple, NoReturn

import numpy as np

from satcov.errors import SatcovError
from satcov.geometry.arrays import Float64
from satcov.radio.fading import AnyLaw
from satcov.radio.histogram import Histogram
from satcov.radio.own_parts import returned_by, values_of

_TAIL = 1e-10  # the chance at each end of a law that its last bin takes in
_LOWEST_DB = -1200.0  # the lower tail of a Gamma law of shape 0.1 is that long
_HIGHEST_DB = 200.0
_SILENCE_DB = -3000.0  # stands for a power of 0, where many formulas have no value
_ROUNDING = 1e-6  # that a CDF from numerical integration may have
# With no finite mean, a hundredth of the tail lies at least a hundred times as far out: 20 dB.
_HEAVIEST_TAIL_DB = 19.5
# Three grids of 100 steps, each within one step of the last, find a quantile to 0.002 dB.
_REFINEMENTS = 3
_GRID_POINTS = 101


class _Brackets(NamedTuple):
    """Powers just below and just above each of some quantiles."""

    below_db: Float64
    above_db: Float64


class _CheckedLaw:
    """A law whose CDF is checked at every call, and scaled so that it ends at exactly 1."""

    def __init__(self, field: str, law: AnyLaw) -> None:
        self._field = field
        self._law = law
        if self._has_negative_values():
            self.refuse(
                "has negative values, but must be a law of power. For one that is normal in dB, "
                "give {'lognormal_db': σ}"
            )
        landmarks_db = np.array([_SILENCE_DB, _LOWEST_DB, -_HIGHEST_DB, _HIGHEST_DB])
        silent, lowest, faint, top = self._cdf(landmarks_db, top=1)
        if top < 1 - _ROUNDING or lowest - silent > _TAIL or faint - silent >= 0.5:
            self.refuse(
                "must be a law of power within 200 dB of 1, with a finite mean and a shape of 0.1 "
                f"or more. Its cdf is {faint:.3g} at -200 dB and {top:.9g} at 200 dB"
            )
        self._top = top
        self.silent = silent / top  # the chance of no power at all, as on a blocked path

    def refuse(self, fault: str) -> NoReturn:
        scipy_family = getattr(self._law, "dist", None)
        name = getattr(scipy_family, "name", None) or repr(self._law)
        raise SatcovError(f"{self._field} is {name:.80}, which {fault}.")

    def _has_negative_values(self) -> bool:
        """A formula need not hold below 0, and then it does not rise from nothing there."""
        with suppress(Exception):
            far, near = returned_by(self._field, self._law.cdf, np.array([-1e30, -1e-300]))
            return bool(0 <= far < _ROUNDING < near)
        return False

    def _cdf(self, power_db: Float64, top: float) -> Float64:
        power = 10 ** (power_db / 10)

        def describe(entry: int) -> str:
            return f"at a power of {power[entry]:.3g}"

        below = values_of(f"{self._field}'s cdf", self._law.cdf, power, describe).astype(float)
        if (np.diff(below, prepend=0, append=1) < -_ROUNDING).any():
            self.refuse("has a cdf that does not rise from 0 to 1")
        return np.maximum.accumulate(np.clip(below / top, 0, 1))

    def cdf(self, power_db: Float64) -> Float64:
        """At rising powers."""
        return self._cdf(power_db, self._top)

    def brackets(self, shares: Float64) -> _Brackets:
        """Of the quantile of each share, however narrow the law is."""
        found = _Brackets(np.full(len(shares), _LOWEST_DB), np.full(len(shares), _HIGHEST_DB))
        for _ in range(_REFINEMENTS):
            grid_db = np.unique(np.linspace(found.below_db, found.above_db, _GRID_POINTS))
            above = np.searchsorted(self.cdf(grid_db), shares).clip(1, len(grid_db) - 1)
            found = _Brackets(grid_db[above - 1], grid_db[above])
        return found


def histogram_of(field: str, law: AnyLaw, step_db: float) -> Histogram:
    """What it lacks of 1 is the chance of no power. Messages name the link's `field`."""
    checked = _CheckedLaw(field, law)
    if checked.silent > 1 - 200 * _TAIL:  # the three quantiles below would not be in order
        return Histogram(0, step_db, np.zeros((1, 1)))

    found = checked.brackets(np.array([checked.silent + _TAIL, 1 - 100 * _TAIL, 1 - _TAIL]))
    low_db = found.below_db[0]
    _, nearly_high_db, high_db = found.above_db
    if high_db - nearly_high_db > _HEAVIEST_TAIL_DB:
        checked.refuse("has no finite mean, or a tail too long to tell it from one that has none")

    first = round(low_db / step_db)
    last = round(high_db / step_db)
    inner_edges_db = (np.arange(first, last) + 0.5) * step_db
    mass = np.diff(checked.cdf(inner_edges_db), prepend=checked.silent, append=1)
    return Histogram(first, step_db, mass[None].clip(0))
