"""The law of SINR, from which coverage is read at any threshold."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from satcov.analysis.law import Law, ratio_error
from satcov.errors import SatcovError, require
from satcov.geometry.arrays import Float64
from satcov.geometry.batch import BLOCKS
from satcov.radio.antennas import OwnBeams
from satcov.radio.histogram import Histogram

STEP_DB = 0.5
FINE_STEP_DB = 0.1
_SMOOTH_SPREAD_DB = 4.0  # fading that spreads a curve so far needs no finer step
_HALVINGS = 7
_MOST_DROP = 0.01
_MOST_OUTAGE_RATIO = 1.5
_TAIL = 1e-7


def threshold_grid_db(low_db: float, high_db: float, step_db: float = STEP_DB) -> Float64:
    steps = np.arange(np.floor(low_db / step_db + 1e-6), np.ceil(high_db / step_db - 1e-6) + 1)
    return np.round(steps * step_db, 3) + 0.0


def checked_thresholds(thresholds_db: ArrayLike) -> Float64:
    wanted = "numbers from -1000 to 1000, in dB"
    try:
        thresholds = np.asarray(thresholds_db, dtype=float)
    except (TypeError, ValueError):
        raise SatcovError(f"thresholds_db is {thresholds_db!r}, but must be {wanted}.") from None
    require(bool(np.all(np.abs(thresholds) <= 1000)), "thresholds_db", thresholds_db, wanted)
    return thresholds


@dataclass(frozen=True, eq=False)
class SinrLaw(Law):
    """Row 0 is the law. A simulated one has two more sets of BLOCKS rows, for its two errors.

    `sinr` leaves out the serving satellite's own beams, the skies with nothing to serve them, and
    the `boundless` share that has neither noise nor interference.
    """

    sinr: Histogram
    boundless: Float64
    own_beams: OwnBeams | None = None
    fading_spread_db: float = math.inf

    @classmethod
    def never_served(cls) -> "SinrLaw":
        return cls(Histogram(0, 1.0, np.zeros((1, 1))), np.zeros(1))

    @property
    def method(self) -> str:
        return "analytic" if len(self.boundless) == 1 else "simulated"

    @cached_property
    def _above(self) -> tuple[Float64, Float64]:
        """Edges of the bins, and the chance of more by [row, edge]."""
        above = np.cumsum(np.column_stack([self.boundless, self.sinr.mass[:, ::-1]]), axis=1)
        # Rounding and the ripple of an inversion must not make a curve rise.
        top = np.clip(above[:, -1:], 0, 1)
        return self.sinr.edges_db, np.clip(np.maximum.accumulate(above, axis=1), 0, top)[:, ::-1]

    def _rows(self, thresholds_db: Float64, rows: slice) -> Float64:
        edges_db, above = self._above
        if not self.own_beams:
            return np.array([np.interp(thresholds_db, edges_db, row) for row in above[rows]])
        # Own beams share the serving link's fading, so they only move the threshold.
        (gain, leak, chance), parts = self.own_beams, []
        at_db = thresholds_db.clip(-1000, 1000).reshape(-1, 1)
        for part_db in np.array_split(at_db, 1 + at_db.size // 100):
            room = gain - 10 ** (part_db / 10) * leak
            needed_db = np.where(room > 0, part_db - 10 * np.log10(np.abs(room) + 1e-300), np.inf)
            each = (np.interp(needed_db, edges_db, row) * (room > 0) for row in above[rows])
            parts.append([states @ chance for states in each])
        return np.hstack(parts).reshape(len(above[rows]), *thresholds_db.shape)

    def sf(self, thresholds: Float64) -> Float64:
        return np.asarray(self._rows(thresholds, slice(1))[0])

    def coverage(self, thresholds_db: ArrayLike) -> Float64:
        return self.sf(checked_thresholds(thresholds_db))

    def errors(self, thresholds: ArrayLike) -> tuple[Float64, Float64]:
        at_db = np.asarray(thresholds, float)
        if self.method == "analytic":
            return np.zeros(at_db.shape), np.zeros(at_db.shape)
        blocks = self._rows(at_db, slice(1, None)).reshape(2, BLOCKS, *at_db.shape)
        sampling, long_run = blocks.std(axis=1, ddof=1) / math.sqrt(BLOCKS)
        return sampling, long_run

    def largest_error(self) -> float:
        return float(self.errors(np.linspace(*self.fall_db, 400))[0].max())

    @property
    def fall_db(self) -> tuple[float, float]:
        """Thresholds beyond which the curve is flat to 1e-7 of its height."""
        edges_db, (above, *_) = self._above
        slack = _TAIL * above[0]
        low_db = edges_db[max(0, int(np.argmax(above < above[0] - slack)) - 1)]
        high_db = edges_db[np.argmax(above <= above[-1] + slack)]
        if self.own_beams:
            gain, leak, _ = self.own_beams
            ceiling_db = 10 * math.log10((gain / np.maximum(leak, 1e-100)).max())
            low_db = 10 * math.log10((gain / (leak + 10 ** (-low_db / 10))).min())
            high_db = min(math.inf if above[-1] else high_db, ceiling_db)
        return float(np.clip(low_db, -999, 999)), float(np.clip(high_db, -999, 999))

    @cached_property
    def thresholds(self) -> Float64:
        """With little fading a curve can fall within 0.1 dB, so they crowd where it is steep."""
        low_db, high_db = self.fall_db
        if self.fading_spread_db >= _SMOOTH_SPREAD_DB and not self.own_beams:
            return threshold_grid_db(low_db, max(high_db, low_db + STEP_DB))
        grid_db = threshold_grid_db(low_db, max(high_db, low_db + FINE_STEP_DB), FINE_STEP_DB)
        for _ in range(_HALVINGS):
            outage = np.maximum(1 - self.sf(grid_db), 1e-6)
            is_steep = np.diff(outage) > _MOST_DROP
            is_steep |= outage[1:] > _MOST_OUTAGE_RATIO * outage[:-1]
            if not is_steep.any():
                break
            grid_db = np.union1d(grid_db, ((grid_db[:-1] + grid_db[1:]) / 2)[is_steep].round(3))
        return grid_db

    @property
    def _finest_db(self) -> Float64:
        """Between these the curve is straight."""
        return self.thresholds if self.own_beams else self._above[0]

    def ppf(self, shares: Float64) -> Float64:
        below = 1 - self.sf(self._finest_db)
        values_db = np.interp(shares, below, self._finest_db).clip(*self.fall_db)
        is_unserved = (shares <= below[0]) & (below[0] > 0)
        return np.select(
            [is_unserved, shares > below[-1] + 2 * _TAIL], [-np.inf, np.inf], values_db
        )

    def sums(self, value_of: Callable[[Float64], Float64]) -> tuple[Float64, Float64]:
        """E[value_of(SINR in dB); served] and the chance of being served, each by row."""
        at_db = self._finest_db
        above = self._rows(at_db, slice(1 + BLOCKS))
        sums = -np.diff(above) @ value_of((at_db[:-1] + at_db[1:]) / 2)
        return np.where(above[:, -1] > 2 * _TAIL, np.inf, sums), above[:, 0]

    def mean(self) -> tuple[float, float]:
        return _mean(*self.sums(lambda sinr_db: sinr_db))


def _mean(sums: Float64, shares: Float64) -> tuple[float, float]:
    if not (shares[0] > 0 and np.isfinite(sums[0])):
        return math.inf if shares[0] > 0 else math.nan, math.nan
    error = float(ratio_error(sums[1:], shares[1:])) if len(sums) > 1 else 0.0
    return float(sums[0] / shares[0]), error


def _rate(sinr_db: Float64) -> Float64:
    return np.asarray(np.logaddexp2(0, sinr_db * (math.log2(10) / 10)))


@dataclass(frozen=True, eq=False)
class RateLaw(Law):
    """Of log₂(1 + SINR), which is 0 for a user who is not served."""

    sinr: SinrLaw

    @property
    def method(self) -> str:
        return self.sinr.method

    @property
    def thresholds(self) -> Float64:
        return np.union1d(0, _rate(self.sinr.thresholds))

    @staticmethod
    def _needed_db(rate: Float64) -> Float64:
        with np.errstate(divide="ignore"):
            return np.asarray(10 * np.log10(np.expm1(rate.clip(0, 1000) * math.log(2))))

    def sf(self, thresholds: Float64) -> Float64:
        return np.where(thresholds < 0, 1.0, self.sinr.sf(self._needed_db(thresholds)))

    def errors(self, thresholds: Float64) -> tuple[Float64, Float64]:
        sampling, long_run = self.sinr.errors(self._needed_db(thresholds))
        return sampling * (thresholds >= 0), long_run * (thresholds >= 0)

    def ppf(self, shares: Float64) -> Float64:
        return _rate(self.sinr.ppf(shares))

    def mean(self) -> tuple[float, float]:
        sums, _ = self.sinr.sums(_rate)
        return _mean(sums, np.ones(len(sums)))
