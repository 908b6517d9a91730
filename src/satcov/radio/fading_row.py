"""One law of the power as a histogram, from its CDF alone, which is checked on the way."""

from contextlib import suppress
from typing import NoReturn

import numpy as np

from satcov.errors import SatcovError
from satcov.geometry.arrays import Float64
from satcov.radio.fading import AnyLaw
from satcov.radio.histogram import Histogram
from satcov.radio.own_parts import returned_by, values_of

_TAIL = 1e-10
_REACH_DB = -1200.0, 200.0  # the lower tail of a Gamma law of shape 0.1 is that long
_ROUNDING = 1e-6  # that a CDF from numerical integration may have
# With no finite mean, a hundredth of the tail lies at least a hundred times as far out: 20 dB.
_HEAVIEST_TAIL_DB = 19.5


class _CheckedLaw:
    """`silent` is the chance of no power at all, as on a blocked path."""

    def __init__(self, field: str, law: AnyLaw) -> None:
        self.field, self.law, self.top = field, law, 1.0
        if self._has_negative_values():
            self.refuse(
                "has negative values, but must be a law of power. For one that is normal in dB, "
                "give {'lognormal_db': σ}"
            )
        self.silent, lowest, faint, top = self.cdf(np.array([-3000, _REACH_DB[0], -200, 200]))
        self.top = top
        if top < 1 - _ROUNDING or lowest - self.silent > _TAIL or faint - self.silent >= 0.5:
            self.refuse(
                "must be a law of power within 200 dB of 1, with a finite mean and a shape of 0.1 "
                f"or more. Its cdf is {faint:.3g} at -200 dB and {top:.9g} at 200 dB"
            )

    def refuse(self, fault: str) -> NoReturn:
        name = getattr(getattr(self.law, "dist", None), "name", None)  # as scipy.stats has it
        raise SatcovError(f"{self.field} is {name or repr(self.law):.80}, which {fault}.")

    def _has_negative_values(self) -> bool:
        """A formula need not hold below 0, and then it does not rise from nothing there."""
        with suppress(Exception), np.errstate(all="ignore"):
            far, near = returned_by(self.field, self.law.cdf, np.array([-1e30, -1e-300]))
            return bool(0 <= far < _ROUNDING < near)
        return False

    def cdf(self, power_db: Float64) -> Float64:
        """At rising powers."""
        power = 10 ** (power_db / 10)
        below = values_of(
            f"{self.field}'s cdf", self.law.cdf, power, lambda k: f"at a power of {power[k]:.3g}"
        ).astype(float)
        if (np.diff(below, prepend=0, append=1) < -_ROUNDING).any():
            self.refuse("has a cdf that does not rise from 0 to 1")
        return np.maximum.accumulate(np.clip(below / self.top, 0, 1))

    def brackets_db(self, shares: Float64) -> Float64:
        """[end, share]: powers just below and above each quantile, however narrow the law is."""
        ends_db = np.tile(_REACH_DB, (len(shares), 1)).T
        for _ in range(3):
            grid_db = np.unique(np.linspace(ends_db[0], ends_db[1], 101))
            above = np.searchsorted(self.cdf(grid_db), shares).clip(1, len(grid_db) - 1)
            ends_db = grid_db[np.array([above - 1, above])]
        return np.asarray(ends_db)


def histogram_of(field: str, law: AnyLaw, step_db: float) -> Histogram:
    """What it lacks of 1 is the chance of no power. Messages name the link's `field`."""
    checked = _CheckedLaw(field, law)
    if checked.silent > checked.top - 200 * _TAIL:
        return Histogram(0, step_db, np.zeros((1, 1)))
    silent = checked.silent / checked.top
    shares = np.array([silent + _TAIL, 1 - 100 * _TAIL, 1 - _TAIL])
    (low_db, *_), (_, far_db, high_db) = checked.brackets_db(shares)
    if high_db - far_db > _HEAVIEST_TAIL_DB:
        checked.refuse("has no finite mean, or a tail too long to tell it from one that has none")
    first, last = round(low_db / step_db), round(high_db / step_db)
    below = checked.cdf((np.arange(first, last) + 0.5) * step_db)
    return Histogram(first, step_db, np.diff(below, prepend=silent, append=1)[None].clip(0))
