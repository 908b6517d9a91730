"""Regular or clustered spacing, laid on any m(r).

Measured by t = m(r), a Poisson sky is a Poisson process of rate 1. Each spacing is another process
of rate 1 in t, so it changes how satellites keep apart and leaves their mean density alone.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from satcov.errors import require
from satcov.geometry.arrays import Complex, Float64, Indices
from satcov.models.process import lost_mass

TRAIN_SIZE = 10.0  # mean number of a launch train's satellites that pass at one distance
_NEVER_EMPTY_T = 8.0  # an ordered pattern leaves this much of t empty with a chance under 1e-13
_NEAR_POINTS = 32  # and no later point of it falls so near

Points = tuple[Indices, Float64]  # each point's sky, and its t


class Spacing(ABC):
    form: ClassVar[str]

    @abstractmethod
    def functional(self, t: Float64, loss: Complex) -> Complex:
        """As Process.functional, for one part."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, count: int, total: float) -> Points:
        """Points of `count` skies, for t from 0 to `total`."""


def _batches(t: Float64, loss: Complex, size: float) -> Complex:
    """Poisson batches of geometric size: Poisson's functional, with E[h^size] in place of h."""
    return np.exp(-lost_mass(t / size, size * loss / (1 + (size - 1) * loss)))


def _draw_batches(rng: np.random.Generator, totals: Float64, size: float) -> Points:
    viewpoint = np.repeat(np.arange(len(totals)), rng.poisson(totals / size))
    members = rng.geometric(1 / size, len(viewpoint))
    return np.repeat(viewpoint, members), np.repeat(rng.uniform(0, totals[viewpoint]), members)


def _ranks(total: float) -> Indices:
    """Every k for which Gamma(k) can fall below `total`."""
    return np.arange(1, math.ceil(total + 6 * math.sqrt(total)) + 8)


def _ordered(t: Float64, loss: Complex, strict: float) -> Complex:
    """Independent points: the k-th is uniform on (k - 1, k) with chance `strict`, else Gamma(k)."""
    k = _ranks(t[-1])[: None if loss.any() else _NEAR_POINTS, None]
    # Gamma(k) is below t unless a Poisson(t) count is below k.
    log_factorial = np.cumsum(np.log(np.maximum(k - 1, 1)), axis=0)
    counts = np.exp((k - 1) * np.log(np.maximum(t, 1e-300)) - t - log_factorial)
    mass = np.diff(strict * np.clip(t - k + 1, 0, 1) - (1 - strict) * np.cumsum(counts, axis=0))
    h, factors = 1 - loss, 1 - loss @ mass.T
    cells = min(int(np.searchsorted(t, _NEVER_EMPTY_T)), len(t) - 1)
    result = np.zeros((len(h), len(t)), h.dtype)
    result[:, : cells + 1] = factors[:, _NEAR_POINTS:].prod(axis=1, keepdims=True)
    near = factors[:, :_NEAR_POINTS, None]
    passed = np.cumsum(mass[:_NEAR_POINTS, :cells] * h[:, None, :cells], axis=2)
    result[:, : cells + 1] *= np.concatenate([near, near - passed], axis=2).prod(axis=1)
    return result


@dataclass(frozen=True)
class Ordered(Spacing):
    """A constellation in formation, with freshly launched trains below it.

    `regularity` runs from Poisson (0) through Ginibre (1) to one satellite in each unit of t (2).
    `trains` is the mean number of visible satellites in trains, which take the nearest distances.
    """

    form = "ordered"
    regularity: float
    trains: float

    def __post_init__(self) -> None:
        require(0 <= self.regularity <= 2, "regularity", self.regularity, "from 0 to 2")
        require(0 <= self.trains < math.inf, "trains", self.trains, "0 or more")

    def _in_trains(self, t: Float64) -> Float64:
        """The part of t in trains, whose share of the rate falls as exp(-t / trains)."""
        if self.trains < 1e-9:
            return np.zeros_like(t)
        return np.minimum(-self.trains * np.expm1(-t / self.trains), t)

    def functional(self, t: Float64, loss: Complex) -> Complex:
        t = np.maximum(t, 0)
        in_trains = self._in_trains(t)
        share, strict = min(self.regularity, 1), max(self.regularity - 1, 0)
        return np.asarray(
            _batches(in_trains, loss, TRAIN_SIZE)
            * _batches((1 - share) * (t - in_trains), loss, 1)
            * _ordered(share * (t - in_trains), loss, strict)
        )

    def draw(self, rng: np.random.Generator, count: int, total: float) -> Points:
        t = total * np.linspace(0, 1, 4096) ** 2
        in_trains = self._in_trains(t)
        rest = t - in_trains
        share, strict = min(self.regularity, 1), max(self.regularity - 1, 0)

        train_viewpoint, train_t = _draw_batches(rng, np.full(count, in_trains[-1]), TRAIN_SIZE)
        loose_viewpoint, loose_t = _draw_batches(rng, np.full(count, (1 - share) * rest[-1]), 1)
        k = np.tile(_ranks(share * rest[-1]), (count, 1))
        is_strict = rng.random(k.shape) < strict
        ordered_t = np.where(is_strict, k - rng.random(k.shape), rng.gamma(k))
        inside = ordered_t < share * rest[-1]
        viewpoints = train_viewpoint, loose_viewpoint, np.nonzero(inside)[0]
        places = (
            np.interp(train_t, in_trains, t),
            np.interp(loose_t, (1 - share) * rest, t),
            np.interp(ordered_t[inside], share * rest, t),
        )
        return np.concatenate(viewpoints), np.concatenate(places)


@dataclass(frozen=True)
class Patchy(Spacing):
    """A constellation with planes missing or crowded together.

    A share `gaps` of skies is empty. The others hold Poisson batches of mean size `batch`.
    """

    form = "patchy"
    gaps: float
    batch: float

    def __post_init__(self) -> None:
        require(0 <= self.gaps < 1, "gaps", self.gaps, "from 0 to below 1")
        require(1 <= self.batch < math.inf, "batch", self.batch, "1 or more")

    def functional(self, t: Float64, loss: Complex) -> Complex:
        return self.gaps + (1 - self.gaps) * _batches(t / (1 - self.gaps), loss, self.batch)

    def draw(self, rng: np.random.Generator, count: int, total: float) -> Points:
        totals = (rng.random(count) >= self.gaps) * total / (1 - self.gaps)
        viewpoint, t = _draw_batches(rng, totals, self.batch)
        return viewpoint, t * (1 - self.gaps)


FORMS: dict[str, type[Ordered | Patchy]] = {Ordered.form: Ordered, Patchy.form: Patchy}
