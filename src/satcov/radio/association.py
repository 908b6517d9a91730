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
        # The squared cosine has the order of the zenith angle, at a third of the cost.
        return sightings.sight.east**2 + sightings.sight.north**2


@dataclass(frozen=True)
class Strongest(Association):
    """It sees any `gain_db`, and all of the fading."""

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
    """At random with weight r^-w.

    Of independent exponential variables, each is the least with a chance in proportion to its
    rate. So the rank is E r^w, with E exponential of mean 1; in logarithms, which stay in range.
    """

    weight_exponent: float

    def __post_init__(self) -> None:
        require_number("weight_exponent", self.weight_exponent, -100, 100)

    def rank(self, sightings: Sightings, power: AnyFloat, rng: np.random.Generator) -> AnyFloat:
        with np.errstate(divide="ignore"):
            log_draw = np.log(rng.standard_exponential(len(power), np.float32))
        return np.asarray(log_draw + self.weight_exponent * np.log(sightings.distance_km))


@dataclass(frozen=True)
class OwnRule(Association):
    """The user's function of place gives the rank."""

    function: Callable[[Place], ArrayLike]

    def rank(self, sightings: Sightings, power: AnyFloat, rng: np.random.Generator) -> AnyFloat:
        place = Place(sightings)
        rank = values_of("association", self.function, place, place.describe)
        return rank.astype(float, copy=False)


RULES = {
    "nearest": Nearest(),
    "highest": Highest(),
    "strongest": Strongest(),
    "strongest-mean": StrongestMean(),
    "random": Weighted(0),
}
