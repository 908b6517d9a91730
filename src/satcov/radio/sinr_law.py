"""The law of SINR, from which coverage is read at any threshold."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from satcov.errors import SatcovError, require
from satcov.geometry.arrays import Float64
from satcov.radio.antennas import own_beams
from satcov.radio.histogram import Histogram

BLOCKS = 12  # of a simulation, whose scatter gives its standard error
_TAIL = 1e-7


def checked_thresholds(thresholds_db: ArrayLike) -> Float64:
    wanted = "numbers from -1000 to 1000, in dB"
    try:
        thresholds = np.asarray(thresholds_db, dtype=float)
    except (TypeError, ValueError):
        raise SatcovError(f"thresholds_db is {thresholds_db!r}, but must be {wanted}.") from None
    require(bool(np.all(np.abs(thresholds) <= 1000)), "thresholds_db", thresholds_db, wanted)
    return thresholds


@dataclass(frozen=True)
class SinrLaw:
    """Row 0 is the law. A simulated one has two more sets of BLOCKS rows, for its two errors.

    `sinr` leaves out the serving satellite's own beams, the skies with nothing to serve them, and
    the `boundless` share that has neither noise nor interference.
    """

    sinr: Histogram
    boundless: Float64
    beam_reuse: int | None = None

    @classmethod
    def never_served(cls) -> "SinrLaw":
        return cls(Histogram(0, 1.0, np.zeros((1, 1))), np.zeros(1))

    @property
    def method(self) -> str:
        return "analytic" if len(self.boundless) == 1 else "simulated"

    @cached_property
    def _above(self) -> tuple[Float64, Float64]:
        """Edges of the bins, and the chance of more by [row, edge]."""
        edges_db = (np.arange(self.sinr.first, self.sinr.end + 1) - 0.5) * self.sinr.step_db
        above = np.cumsum(np.column_stack([self.boundless, self.sinr.mass[:, ::-1]]), axis=1)
        # Rounding and the ripple of an inversion must not make a curve rise.
        top = np.clip(above[:, -1:], 0, 1)
        return edges_db, np.clip(np.maximum.accumulate(above, axis=1), 0, top)[:, ::-1]

    def _rows(self, thresholds_db: Float64, rows: slice) -> Float64:
        edges_db, above = self._above
        if not self.beam_reuse:
            return np.array([np.interp(thresholds_db, edges_db, row) for row in above[rows]])
        # Own beams share the serving link's fading, so they only move the threshold.
        (gain, leak), parts = own_beams(self.beam_reuse), []
        for part_db in np.array_split(thresholds_db.reshape(-1, 1), 1 + thresholds_db.size // 100):
            room = gain - 10 ** (part_db / 10) * leak
            needed_db = np.where(room > 0, part_db - 10 * np.log10(np.abs(room) + 1e-300), np.inf)
            each = (np.interp(needed_db, edges_db, row) * (room > 0) for row in above[rows])
            parts.append([places.mean(axis=-1) for places in each])
        return np.hstack(parts).reshape(len(above[rows]), *thresholds_db.shape)

    def coverage(self, thresholds_db: ArrayLike) -> Float64:
        return np.asarray(self._rows(checked_thresholds(thresholds_db), slice(1))[0])

    def errors(self, thresholds_db: ArrayLike) -> tuple[Float64, Float64]:
        """The standard error of the sampling, and that which adds the sky's own slow changes."""
        thresholds = checked_thresholds(thresholds_db)
        if self.method == "analytic":
            return np.zeros(thresholds.shape), np.zeros(thresholds.shape)
        blocks = self._rows(thresholds, slice(1, None)).reshape(2, BLOCKS, *thresholds.shape)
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
        if self.beam_reuse:
            gain, leak = own_beams(self.beam_reuse)
            low_db = 10 * math.log10((gain / (leak + 10 ** (-low_db / 10))).min())
            high_db = min(math.inf if above[-1] else high_db, 10 * math.log10((gain / leak).max()))
        return float(np.clip(low_db, -999, 999)), float(np.clip(high_db, -999, 999))
