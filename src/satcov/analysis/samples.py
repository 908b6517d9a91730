"""The law of a metric from weighted samples of it, gathered in bounded memory."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from satcov.analysis.law import Law, ratio_error
from satcov.geometry.arrays import AnyFloat, Float64, Indices, sums_by
from satcov.geometry.batch import BLOCKS

_CELLS = 8192  # so that pooling moves a chance by under 0.02 pp, and by far less in the tails
_WAITING = 200_000  # samples, before they are sorted in


class _Samples(NamedTuple):
    """Each sample counts in two columns of the weights, one for each kind of block."""

    values: AnyFloat
    weights: Float64
    spanning_column: Indices
    consecutive_column: Indices


@dataclass(frozen=True, eq=False)
class SampleLaw(Law):
    """Rising `values`, with their weights by [value, block], for both kinds of a batch's block."""

    values: Float64
    weights: Float64

    @property
    def method(self) -> str:
        return "simulated"

    @property
    def thresholds(self) -> Float64:
        finite = self.values[np.isfinite(self.values)]
        if not len(finite):
            return np.array([0.0, 1.0])
        # One more threshold, just below all the values, shows the top of the curve.
        is_count = np.all(finite % 1 == 0)
        step = 1 if is_count else 1e-3 * (np.ptp(finite) or abs(finite[0]))
        return np.append(finite[0] - step, finite)

    @cached_property
    def _at_or_above(self) -> Float64:
        """The weight of each value and all greater ones, by [value, block]; then a row of none."""
        return np.cumsum(np.pad(self.weights, [(0, 1), (0, 0)])[::-1], axis=0)[::-1]

    def _above(self, thresholds: Float64) -> Float64:
        first_above = np.searchsorted(self.values, thresholds, side="right")
        return np.asarray(self._at_or_above[first_above])

    def sf(self, thresholds: Float64) -> Float64:
        total = self._at_or_above[0, :BLOCKS].sum() or math.nan
        return np.asarray(self._above(thresholds)[..., :BLOCKS].sum(axis=-1) / total)

    def errors(self, thresholds: Float64) -> tuple[Float64, Float64]:
        above = self._above(thresholds)
        totals = self._at_or_above[0]
        sampling = ratio_error(above[..., :BLOCKS], totals[:BLOCKS])
        return sampling, ratio_error(above[..., BLOCKS:], totals[BLOCKS:])

    def ppf(self, shares: Float64) -> Float64:
        if not len(self.values):
            return np.full(shares.shape, np.nan)
        running = np.cumsum(self.weights[:, :BLOCKS].sum(axis=1))
        return np.asarray(self.values[np.searchsorted(running[:-1], shares * running[-1])])

    def mean(self) -> tuple[float, float]:
        has_value = self.values > -np.inf
        values = self.values[has_value]
        weights = self.weights[has_value, :BLOCKS]
        if not len(values):
            return math.nan, math.nan
        if values[-1] == np.inf:
            return math.inf, math.nan
        sums = values @ weights
        totals = weights.sum(axis=0)
        return float(sums.sum() / totals.sum()), float(ratio_error(sums, totals))


def _pooled(law: SampleLaw) -> SampleLaw:
    """Neighbouring values are put at their mean, in cells that are smallest in the tails.

    A value that is common enough to cross a cell's edge stays alone, so that a step stays exact.
    """
    weight = law.weights[:, :BLOCKS].sum(axis=1)
    shares = np.append(0, np.cumsum(weight)) / weight.sum()
    # The arcsine scale, as in a t-digest, makes a cell as small as the error of its share.
    edge = np.floor(_CELLS * np.arcsin(np.sqrt(shares.clip(0, 1))) / (math.pi / 2))
    # Values with both ends in one cell get one label, and any other a label of its own.
    cell = np.where(np.isfinite(law.values), edge[:-1] + edge[1:], law.values)
    _, firsts, sizes = np.unique(cell, return_index=True, return_counts=True)
    means = np.add.reduceat(law.values * weight, firsts) / np.add.reduceat(weight, firsts)
    values = np.where(sizes == 1, law.values[firsts], means)
    return SampleLaw(values, np.add.reduceat(law.weights, firsts))


class SampleTally:
    """Keeps every distinct value until there are too many, and then pools the closest."""

    def __init__(self) -> None:
        self._law = SampleLaw(np.zeros(0), np.zeros((0, 2 * BLOCKS)))
        self._waiting: list[_Samples] = []

    def add(
        self, values: AnyFloat, weights: Float64 | float, spanning: Indices, block: Indices | int
    ) -> None:
        """A value of NaN is no sample. `spanning` and `block` are as in a `Batch`."""
        is_sample = ~np.isnan(values) & (np.asarray(weights) > 0)
        columns = np.broadcast_arrays(values, weights, spanning, BLOCKS + block)
        self._waiting.append(_Samples._make(column[is_sample] for column in columns))
        if sum(len(waiting.values) for waiting in self._waiting) > _WAITING:
            self._sort_in()

    def _sort_in(self) -> None:
        new = _Samples._make(map(np.concatenate, zip(*self._waiting, strict=True)))
        self._waiting.clear()
        values, row = np.unique(np.concatenate([new.values, self._law.values]), return_inverse=True)
        new_rows = row[: len(new.values)]
        old_rows = row[len(new.values) :]
        columns = 2 * BLOCKS
        cells = new_rows * columns + np.stack([new.spanning_column, new.consecutive_column])
        table = sums_by(cells, np.tile(new.weights, 2), len(values) * columns).reshape(-1, columns)
        table[old_rows] += self._law.weights
        law = SampleLaw(values, table)
        self._law = _pooled(law) if len(values) > 2 * _CELLS else law

    def law(self) -> SampleLaw:
        if self._waiting:
            self._sort_in()
        return self._law
