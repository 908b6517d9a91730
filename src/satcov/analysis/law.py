"""What the law of any metric offers, however it was found."""

from abc import ABC, abstractmethod
from typing import Protocol, TypeVar

import numpy as np

from satcov.geometry.arrays import Float64
from satcov.geometry.batch import BLOCKS, Batch


def ratio_error(parts: Float64, totals: Float64) -> Float64:
    """The standard error of Σ parts / Σ totals, from blocks along the last axis.

    This is the usual variance of a ratio estimator (Cochran, Sampling Techniques, chapter 6). It is
    NaN if fewer than two blocks have any weight.
    """
    if np.count_nonzero(totals) < 2:
        return np.full(parts.shape[:-1], np.nan)
    with np.errstate(invalid="ignore"):  # a part may be infinite
        ratio = parts.sum(axis=-1, keepdims=True) / totals.sum()
        residuals = parts - ratio * totals
    sum_of_squares = (residuals**2).sum(axis=-1)
    return np.asarray(np.sqrt(sum_of_squares * BLOCKS / (BLOCKS - 1)) / totals.sum())


class Law(ABC):
    """A viewpoint with no value, such as one that is not served, is below every threshold."""

    @property
    @abstractmethod
    def method(self) -> str:
        """`analytic` or `simulated`."""

    @property
    @abstractmethod
    def thresholds(self) -> Float64:
        """Rising thresholds that resolve the whole fall of `sf`, which is flat beyond them."""

    @abstractmethod
    def sf(self, thresholds: Float64) -> Float64:
        """P[metric > threshold]."""

    @abstractmethod
    def errors(self, thresholds: Float64) -> tuple[Float64, Float64]:
        """The standard error of `sf`, and that which adds the sky's own slow changes."""

    @abstractmethod
    def ppf(self, shares: Float64) -> Float64:
        """The least value that the metric is at or below with each chance."""

    @abstractmethod
    def mean(self) -> tuple[float, float]:
        """Over the viewpoints that have a value; and its standard error."""

    @property
    def top(self) -> float:
        """The chance of having a value at all. NaN for a metric of events that never happen."""
        return float(self.sf(np.array([-np.inf]))[0])

    def largest_error(self) -> float:
        """The standard error of `sf` where it is greatest."""
        return float(np.nan_to_num(self.errors(self.thresholds)[0]).max())


Found = TypeVar("Found", bound=Law, covariant=True)


class Tally(Protocol[Found]):
    """Gathers the batches of a sky, real or drawn, into a law."""

    def add(self, batch: Batch) -> None: ...

    def law(self) -> Found: ...
