"""Rules for which visible satellite serves. Each ranks the satellites, and the least rank wins."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from satcov.errors import require_number
from satcov.geometry.arrays import AnyFloat, Indices
from satcov.geometry.sightings import Sightings


class Association(ABC):
    # A rule that looks at the fading leaves the serving link with another law than the rest.
    sees_fading = False

    @abstractmethod
    def serving(self, sightings: Sightings, power: AnyFloat, rng: np.random.Generator) -> Indices:
        """Each sky's serving row, or -1. `power` is each satellite's X r^-β."""


class ByPlace(Association):
    """A rule that ranks each satellite by its own place, which keeps Poisson models analytic."""

    @abstractmethod
    def rank(self, sightings: Sightings) -> AnyFloat:
        """Above 0."""

    def serving(self, sightings: Sightings, power: AnyFloat, rng: np.random.Generator) -> Indices:
        return sightings.first_by(self.rank(sightings))


@dataclass(frozen=True)
class Nearest(ByPlace):
    def rank(self, sightings: Sightings) -> AnyFloat:
        return sightings.distance_km

    def serving(self, sightings: Sightings, power: AnyFloat, rng: np.random.Generator) -> Indices:
        return sightings.nearest  # which the table keeps for the next link


@dataclass(frozen=True)
class Highest(ByPlace):
    def rank(self, sightings: Sightings) -> AnyFloat:
        return 180 - sightings.sight.elevation_deg

    def serving(self, sightings: Sightings, power: AnyFloat, rng: np.random.Generator) -> Indices:
        east, north, *_ = sightings.sight
        return sightings.first_by(east**2 + north**2)  # the same order, at a third of the cost


@dataclass(frozen=True)
class Strongest(Association):
    sees_fading = True

    def serving(self, sightings: Sightings, power: AnyFloat, rng: np.random.Generator) -> Indices:
        return sightings.first_by(-power)


@dataclass(frozen=True)
class Weighted(Association):
    """At random with weight r^-w, which is the least E r^w for exponential draws E."""

    weight_exponent: float

    def __post_init__(self) -> None:
        require_number("weight_exponent", self.weight_exponent, -100, 100)

    def serving(self, sightings: Sightings, power: AnyFloat, rng: np.random.Generator) -> Indices:
        with np.errstate(divide="ignore"):
            luck = np.log(rng.standard_exponential(len(power), np.float32))
        return sightings.first_by(luck + self.weight_exponent * np.log(sightings.distance_km))


RULES = {
    "nearest": Nearest(),
    "highest": Highest(),
    "strongest": Strongest(),
    "random": Weighted(0),
}
