"""What every model is: a point process of distances, with a functional and a sampler."""

from abc import ABC, abstractmethod

import numpy as np

from satcov.geometry import Array, Skies
from satcov.models.intensity import Intensity
from satcov.radio.fading import Complex


class Process(ABC):
    """A random sky. SINR depends on it only through the visible satellites' distances."""

    intensity: Intensity

    @abstractmethod
    def functional(self, edges_km: Array, h: Complex) -> Complex:
        """The generating functional with a hole, as [row, edge].

        `edges_km` cut the whole range of distances into cells, and h is [row, cell]. Entry i is
        the mean of the product of h over the visible satellites, counting 0 for any sky that has
        one nearer than edge i.
        """

    @abstractmethod
    def draw(self, rng: np.random.Generator, count: int) -> Skies:
        """Simulate `count` independent skies, with no use of the functional."""


def lost_mass(mass: Array, h: Complex) -> Complex:
    """∫ (1 - h) dm as [..., edge], where h counts as 0 before the edge. `mass` is per cell."""
    weighted = mass * h
    kept = np.zeros((*weighted.shape[:-1], weighted.shape[-1] + 1), weighted.dtype)
    np.cumsum(weighted[..., ::-1], axis=-1, out=kept[..., -2::-1])
    return np.asarray(mass.sum(axis=-1, keepdims=True) - kept)
