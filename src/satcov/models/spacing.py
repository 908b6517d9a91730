"""Regular or clustered spacing, laid on any m(r).

Measured by t = m(r), a Poisson sky is a Poisson process of rate 1. Each spacing is another process
of rate 1 in t, so it changes how satellites keep apart and leaves their mean density alone.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from satcov.geometry.arrays import Complex, Float64, Indices


class Points(NamedTuple):
    """Satellites of many skies, on the axis of t."""

    viewpoint: Indices
    t: Float64

    @classmethod
    def joined(cls, parts: Sequence["Points"]) -> "Points":
        viewpoint = np.concatenate([part.viewpoint for part in parts])
        return cls(viewpoint, np.concatenate([part.t for part in parts]))


class Spacing(ABC):
    """A point process of rate 1 in t."""

    form: ClassVar[str]  # its name in a stored fit

    @abstractmethod
    def functional(self, t: Float64, loss: Complex) -> Complex:
        """As a `Process`'s, by [argument, edge], from t by edge and 1 - h by [argument, cell]."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, count: int, total: float) -> Points:
        """Points of `count` skies, for t from 0 to `total`."""
