"""Rules for which visible satellite serves. Each ranks the satellites, and the least rank wins."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from satcov.errors import require_number
from satcov.geometry.arrays import AnyFloat
from satcov.geometry.place import Place
from satcov.geometry.sightings import Sightings
from satcov.radio.own_parts import values_of


class Association(ABC):
    @abstractmethod
    def rank(self, sightings: Sightings, power: AnyFloat, rng: np.random.Generator) -> AnyFloat:
        """An infinite rank never serves. `power` has as much of the fading as the rule sees."""

    def laws_seen(self, laws: int) -> int:
        """How many of a product of fading laws it sees, from the first."""
        return 0


@dataclass(frozen=True)
class Nearest(Association):
    def rank(self, sightings: Sightings, power: AnyFloat, rng: np.random.Generator) -> AnyFloat:
        return sightings.distance_km


@dataclass(frozen=True)
class Highest(Association):
    def rank(self, sightings: Sightings, power: AnyFloat, rng: np.random.Generator) -> AnyFloat:
        east, north, *_ = sightings.sight
        return east**2 + north**2  # the order of the elevation, at a third of the cost


@dataclass(frozen=True)
class Strongest(Association):
    def rank(self, sightings: Sightings, power: AnyFloat, rng: np.random.Generator) -> AnyFloat:
        return -power

    def laws_seen(self, laws: int) -> int:
        return laws


@dataclass(frozen=True)
class StrongestMean(Strongest):
    """The last law fades too fast for a choice to follow it."""

    def laws_seen(self, laws: int) -> int:
        return laws - 1


@dataclass(frozen=True)
class Weighted(Association):
    """At random with weight r^-w, which is the least E r^w for exponential draws E."""

    weight_exponent: float

    def __post_init__(self) -> None:
        require_number("weight_exponent", self.weight_exponent, -100, 100)

    def rank(self, sightings: Sightings, power: AnyFloat, rng: np.random.Generator) -> AnyFloat:
        with np.errstate(divide="ignore"):
            luck = np.log(rng.standard_exponential(len(power), np.float32))
        return np.asarray(luck + self.weight_exponent * np.log(sightings.distance_km))


@dataclass(frozen=True)
class OwnRule(Association):
    function: Callable[[Place], ArrayLike]

    def rank(self, sightings: Sightings, power: AnyFloat, rng: np.random.Generator) -> AnyFloat:
        place = Place(sightings)
        return values_of("association", self.function, place, place.describe)


RULES = {
    "nearest": Nearest(),
    "highest": Highest(),
    "strongest": Strongest(),
    "strongest-mean": StrongestMean(),
    "random": Weighted(0),
}
