"""The law of SINR, from which coverage is read at any threshold."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from satcov.analysis.law import Law, ratio_error
from satcov.errors import SatcovError, require
from satcov.geometry.arrays import Float64, sums_by
from satcov.geometry.batch import BLOCKS
from satcov.radio.antennas import OwnBeams
from satcov.radio.histogram import Histogram

STEP_DB = 0.5
FINE_STEP_DB = 0.1
_SMOOTH_SPREAD_DB = 4.0  # fading that spreads a curve so far needs no finer step
# A step between thresholds is halved, up to so many times, while the curve falls too much in it.
_HALVINGS = 7
_MOST_DROP = 0.01
_MOST_OUTAGE_RATIO = 1.5
_LEAST_OUTAGE = 1e-6  # below which the ratio no longer matters
_TAIL = 1e-7  # a chance too small to show in any result
_FARTHEST_DB = 1000  # a threshold whose ratio is still far from overflow
_THRESHOLDS_AT_ONCE = 100  # each is paired with every state of the own beams


class _Curve(NamedTuple):
    edges_db: Float64  # of the histogram's bins
    above: Float64  # the chance of a greater SINR, by [row, edge]


class _Sums(NamedTuple):
    """By row: E[some function of SINR; served], and the chance of being served."""

    value: Float64
    served: Float64


def threshold_grid_db(low_db: float, high_db: float, step_db: float = STEP_DB) -> Float64:
    """The multiples of the step that cover the range."""
    first = np.floor(low_db / step_db + 1e-6)  # rounding must not add a step
    last = np.ceil(high_db / step_db - 1e-6)
    steps = np.arange(first, last + 1)
    return np.round(steps * step_db, 3) + 0.0  # adding 0 turns -0.0 into 0.0


def _interpolation_weights(at_db: Float64, chances: Float64, edges_db: Float64) -> Float64:
    """By [threshold, edge]: what turns a curve's values at the edges into its mean over the states.

    `at_db` and `chances` are by [threshold, state]. One set of weights serves every block's curve.
    """
    edges = len(edges_db)
    position = np.interp(at_db, edges_db, np.arange(edges))
    below = np.minimum(position.astype(np.intp), edges - 2)
    to_above = chances * (position - below)
    cell = below + edges * np.arange(len(at_db))[:, None]
    cells = edges * len(at_db)
    weights = sums_by(cell, chances - to_above, cells) + sums_by(cell + 1, to_above, cells)
    return weights.reshape(-1, edges)


def checked_thresholds(thresholds_db: ArrayLike) -> Float64:
    """A user's thresholds as an array."""
    wanted = "numbers from -1000 to 1000, in dB"
    try:
        thresholds = np.asarray(thresholds_db, dtype=float)
    except (TypeError, ValueError):
        raise SatcovError(f"thresholds_db is {thresholds_db!r}, but must be {wanted}.") from None
    is_in_range = bool(np.all(np.abs(thresholds) <= _FARTHEST_DB))
    require(is_in_range, "thresholds_db", thresholds_db, wanted)
    return thresholds


@dataclass(frozen=True, eq=False)
class SinrLaw(Law):
    """Row 0 is the law. A simulated one has two more sets of BLOCKS rows, for its two errors.

    `sinr` leaves out the serving satellite's own beams, the skies with nothing to serve them, and
    the share whose SINR is `infinite`, as it has neither noise nor interference.
    """

    sinr: Histogram
    infinite: Float64
    own_beams: OwnBeams | None = None
    fading_spread_db: float = math.inf

    @classmethod
    def never_served(cls) -> "SinrLaw":
        return cls(Histogram(0, 1.0, np.zeros((1, 1))), np.zeros(1))

    @property
    def method(self) -> str:
        return "analytic" if len(self.infinite) == 1 else "simulated"

    @cached_property
    def _curve(self) -> _Curve:
        from_the_top = np.cumsum(np.column_stack([self.infinite, self.sinr.mass[:, ::-1]]), axis=1)
        # Rounding and the ripple of an inversion must not make a curve rise.
        served = np.clip(from_the_top[:, -1:], 0, 1)
        from_the_top = np.clip(np.maximum.accumulate(from_the_top, axis=1), 0, served)
        return _Curve(self.sinr.edges_db, from_the_top[:, ::-1])

    def _rows(self, thresholds_db: Float64, rows: slice) -> Float64:
        """The coverage of some rows, by [row, *thresholds]."""
        edges_db = self._curve.edges_db
        above = self._curve.above[rows]
        if not self.own_beams:
            return np.array([np.interp(thresholds_db, edges_db, row) for row in above])

        # Own beams share the serving link's fading, so they only move the threshold: from τ to
        # τ / (gain - τ leak), for each state of the beams. Where that is negative, none is covered.
        gain, leak, chance = self.own_beams
        column_db = thresholds_db.clip(-_FARTHEST_DB, _FARTHEST_DB).reshape(-1, 1)
        parts = []
        for some_db in np.array_split(column_db, 1 + column_db.size // _THRESHOLDS_AT_ONCE):
            room = gain - 10 ** (some_db / 10) * leak
            needed_db = some_db - 10 * np.log10(np.maximum(room, 1e-300))
            weights = _interpolation_weights(needed_db, np.where(room > 0, chance, 0), edges_db)
            parts.append(above @ weights.T)
        return np.hstack(parts).reshape(len(above), *thresholds_db.shape)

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
        edges_db = self._curve.edges_db
        above = self._curve.above[0]
        slack = _TAIL * above[0]
        first_fallen = int(np.argmax(above < above[0] - slack))
        low_db = edges_db[max(0, first_fallen - 1)]
        high_db = edges_db[np.argmax(above <= above[-1] + slack)]
        if self.own_beams:
            gain, leak, _ = self.own_beams
            low_db = 10 * math.log10((gain / (leak + 10 ** (-low_db / 10))).min())
            ceiling_db = 10 * math.log10((gain / np.maximum(leak, 1e-100)).max())
            has_infinite = above[-1] > 0
            high_db = ceiling_db if has_infinite else min(high_db, ceiling_db)
        # A grid that covers them must still be within the range of thresholds.
        low_db, high_db = np.clip([low_db, high_db], 1 - _FARTHEST_DB, _FARTHEST_DB - 1).tolist()
        return low_db, high_db

    @cached_property
    def thresholds(self) -> Float64:
        """With little fading a curve can fall within 0.1 dB, so they crowd where it is steep."""
        low_db, high_db = self.fall_db
        if self.fading_spread_db >= _SMOOTH_SPREAD_DB and not self.own_beams:
            return threshold_grid_db(low_db, max(high_db, low_db + STEP_DB))
        grid_db = threshold_grid_db(low_db, max(high_db, low_db + FINE_STEP_DB), FINE_STEP_DB)
        for _ in range(_HALVINGS):
            outage = np.maximum(1 - self.sf(grid_db), _LEAST_OUTAGE)
            is_steep = np.diff(outage) > _MOST_DROP
            is_steep |= outage[1:] > _MOST_OUTAGE_RATIO * outage[:-1]
            if not is_steep.any():
                break
            middles_db = (grid_db[:-1] + grid_db[1:]) / 2
            grid_db = np.union1d(grid_db, middles_db[is_steep].round(3))
        return grid_db

    @property
    def _finest_db(self) -> Float64:
        """Between these the curve is straight."""
        return self.thresholds if self.own_beams else self._curve.edges_db

    def ppf(self, shares: Float64) -> Float64:
        below = 1 - self.sf(self._finest_db)
        values_db = np.interp(shares, below, self._finest_db).clip(*self.fall_db)
        is_unserved = (shares <= below[0]) & (below[0] > 0)
        is_infinite = shares > below[-1] + 2 * _TAIL
        return np.select([is_unserved, is_infinite], [-np.inf, np.inf], values_db)

    def sums(self, value_of: Callable[[Float64], Float64]) -> _Sums:
        """Of a function of SINR in dB, for the law and for each block that spans the day."""
        at_db = self._finest_db
        above = self._rows(at_db, slice(1 + BLOCKS))
        sums = -np.diff(above) @ value_of((at_db[:-1] + at_db[1:]) / 2)
        has_infinite = above[:, -1] > 2 * _TAIL
        return _Sums(np.where(has_infinite, np.inf, sums), served=above[:, 0])

    def mean(self) -> tuple[float, float]:
        sums = self.sums(lambda sinr_db: sinr_db)
        return _mean(sums.value, sums.served)


def _mean(sums: Float64, shares: Float64) -> tuple[float, float]:
    """The first row's ratio, and its standard error from the other rows, if there are any."""
    if not shares[0] > 0:
        return math.nan, math.nan
    if not np.isfinite(sums[0]):
        return math.inf, math.nan
    error = float(ratio_error(sums[1:], shares[1:])) if len(sums) > 1 else 0.0
    return float(sums[0] / shares[0]), error


def _rate(sinr_db: Float64) -> Float64:
    """Shannon's log₂(1 + SINR), in a form that cannot overflow."""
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
        is_certain = thresholds < 0
        return np.where(is_certain, 0, sampling), np.where(is_certain, 0, long_run)

    def ppf(self, shares: Float64) -> Float64:
        return _rate(self.sinr.ppf(shares))

    def mean(self) -> tuple[float, float]:
        sums = self.sinr.sums(_rate).value
        return _mean(sums, np.ones(len(sums)))
