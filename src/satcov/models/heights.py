"""Laws of altitude, the paper's f_H. Altitude is geocentric radius minus 6371 km."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import ArrayLike

from satcov.errors import require
from satcov.geometry.arrays import Float64
from satcov.geometry.site import EARTH_RADIUS_KM, horizon_km
from satcov.schema.public import public

LOWEST_KM = 100.0  # fitted laws are cut off here, where nothing stays in orbit
_SHELLS = 4000
_TAIL_SIGMAS = 6.0


def _running(values: Float64) -> Float64:
    """The sum of the first k values, from k = 0."""
    return np.append(0, np.cumsum(values))


class Heights(ABC):
    """A law of altitude."""

    @property
    @abstractmethod
    def shells(self) -> "EmpiricalHeights":
        """The law as thin shells."""

    @abstractmethod
    def cdf(self, altitude_km: ArrayLike) -> Float64: ...

    @abstractmethod
    def draw(self, rng: np.random.Generator, count: int) -> Float64: ...

    @property
    def span_km(self) -> tuple[float, float]:
        return float(self.shells.altitudes_km[0]), float(self.shells.altitudes_km[-1])

    @property
    def mean_km(self) -> float:
        return float(self.shells.altitudes_km @ self.shells.weights)

    @property
    def std_km(self) -> float:
        return math.sqrt((self.shells.altitudes_km - self.mean_km) ** 2 @ self.shells.weights)

    @property
    def in_words(self) -> str:
        spread = f" ± {self.std_km:.0f}" if self.std_km >= 0.5 else ""
        return f"{self.mean_km:.0f}{spread} km"

    def above(self, floor_km: float) -> tuple[float, "Heights"]:
        """The share that is at the floor or higher, and its law."""
        weights = self.shells.weights * (self.shells.altitudes_km >= floor_km)
        share = float(weights.sum())
        return share, EmpiricalHeights(self.shells.altitudes_km, weights) if share else self

    def share_within(
        self, r_km: Float64, ground_km: float, mask_deg: float
    ) -> tuple[Float64, Float64]:
        """The chance that one satellite is visible and within r, and its derivative per km.

        A shell of radius ρ gives (clip(r, ρ - g, R(h))² - (ρ - g)²) / (4 ρ g).
        """
        radius_km = EARTH_RADIUS_KM + self.shells.altitudes_km
        per_km2 = self.shells.weights / (4 * radius_km * ground_km)

        def beyond(start_km: Float64) -> tuple[Float64, Float64]:
            passed = np.searchsorted(start_km, r_km, side="right")
            weight = _running(per_km2)[passed]
            return weight * r_km**2 - _running(per_km2 * start_km**2)[passed], weight

        entered, entered_per_km2 = beyond(radius_km - ground_km)
        left, left_per_km2 = beyond(horizon_km(radius_km, ground_km, mask_deg))
        return entered - left, 2 * r_km * (entered_per_km2 - left_per_km2)


@public("altitudes_km weights from_quantiles")
@dataclass(frozen=True, eq=False, init=False)
class EmpiricalHeights(Heights):
    """Thin shells at the given altitudes, with equal or given weights: samples, or a histogram.

    >>> satcov.EmpiricalHeights([550, 550, 550, 1200]).weights
    array([0.75, 0.25])
    """

    altitudes_km: Float64
    weights: Float64

    def __init__(self, altitudes_km: ArrayLike, weights: ArrayLike | None = None) -> None:
        altitudes = np.asarray(altitudes_km, dtype=float).ravel()
        mass = np.ones_like(altitudes) if weights is None else np.asarray(weights, float).ravel()
        usable = len(altitudes) > 0 and bool(np.all(np.isfinite(altitudes) & (altitudes > 0)))
        require(usable, "altitudes_km", altitudes, "one or more numbers above 0")
        usable = mass.shape == altitudes.shape and mass.min() >= 0 and 0 < mass.sum() < math.inf
        require(usable, "weights", mass, "one for each altitude, none negative and not all 0")
        altitudes, shell = np.unique(altitudes[mass > 0], return_inverse=True)
        shares = np.bincount(shell, mass[mass > 0]) / mass.sum()
        altitudes.flags.writeable = shares.flags.writeable = False
        vars(self).update(altitudes_km=altitudes, weights=shares)

    @classmethod
    def from_quantiles(cls, quantile_km: Callable[[Float64], ArrayLike]) -> "EmpiricalHeights":
        """Any law, from its inverse CDF, such as the `ppf` of a scipy.stats distribution."""
        return cls(quantile_km((np.arange(_SHELLS) + 0.5) / _SHELLS))

    @property
    def shells(self) -> "EmpiricalHeights":
        return self

    def cdf(self, altitude_km: ArrayLike) -> Float64:
        below = np.searchsorted(self.altitudes_km, np.asarray(altitude_km, float), side="right")
        return np.asarray(_running(self.weights)[below])

    def quantile_km(self, share: float) -> float:
        require(0 <= share <= 1, "share", share, "from 0 to 1")
        return float(self.altitudes_km[np.searchsorted(np.cumsum(self.weights)[:-1], share)])

    def draw(self, rng: np.random.Generator, count: int) -> Float64:
        return rng.choice(self.altitudes_km, count, p=self.weights)


def one_shell(altitude_km: float | None) -> EmpiricalHeights:
    require(altitude_km is not None, "altitude_km", altitude_km, "given")
    return EmpiricalHeights(np.asarray(altitude_km))


@public("low_km high_km")
@dataclass(frozen=True)
class UniformHeights(Heights):
    """Uniform altitudes. The paper's h_S is `low_km`, and its h_max is `high_km - low_km`.

    >>> satcov.rhm(8245, satcov.UniformHeights(550, 650), mask_deg=25)
    <Poisson model: 8245 satellites at 550 to 650 km; 51.6 above 25°>
    """

    low_km: float
    high_km: float

    def __post_init__(self) -> None:
        require(0 < self.low_km < math.inf, "low_km", self.low_km, "above 0")
        require(self.low_km <= self.high_km < math.inf, "high_km", self.high_km, "low_km or more")

    @cached_property
    def shells(self) -> EmpiricalHeights:
        return EmpiricalHeights.from_quantiles(
            lambda q: self.low_km + q * (self.high_km - self.low_km)
        )

    @property
    def span_km(self) -> tuple[float, float]:
        return self.low_km, self.high_km

    @property
    def in_words(self) -> str:
        return f"{self.low_km:.0f} to {self.high_km:.0f} km"

    def cdf(self, altitude_km: ArrayLike) -> Float64:
        if self.low_km == self.high_km:
            return self.shells.cdf(altitude_km)
        return np.asarray(np.interp(np.asarray(altitude_km, float), self.span_km, [0, 1]))

    def draw(self, rng: np.random.Generator, count: int) -> Float64:
        return rng.uniform(self.low_km, self.high_km, count)

    def above(self, floor_km: float) -> tuple[float, Heights]:
        if self.low_km < floor_km < self.high_km:
            return 1 - float(self.cdf(floor_km)), UniformHeights(floor_km, self.high_km)
        return float(floor_km <= self.low_km), self

    def share_within(
        self, r_km: Float64, ground_km: float, mask_deg: float
    ) -> tuple[Float64, Float64]:
        """The integrals of Lemmas 1 and 2 in closed form, with each cap stopped at R(h)."""
        low, high, g = EARTH_RADIUS_KM + self.low_km, EARTH_RADIUS_KM + self.high_km, ground_km
        if high - low < 0.1:  # the closed form would cancel to nothing
            return super().share_within(r_km, ground_km, mask_deg)
        a, b = g * math.cos(math.radians(mask_deg)), g * math.sin(math.radians(mask_deg))

        def whole_cap(rho: Float64 | float) -> Float64:
            """An antiderivative of (R(h)² - (ρ - g)²) / ρ."""
            root = np.sqrt(np.square(rho) - a**2) - a * np.arccos(a / rho)
            return np.asarray(2 * g * rho - 2 * a**2 * np.log(rho / low) - 2 * b * root)

        # Shells below `filled` are within r up to their horizon; those above `reached` not at all.
        filled = np.clip(np.hypot(r_km + b, a), low, high)
        reached = np.clip(g + r_km, low, high)
        log_ratio = np.log(reached / filled)
        part_caps = (r_km**2 - g**2) * log_ratio + (reached - filled) * (
            2 * g - (reached + filled) / 2
        )
        scale = 4 * g * (high - low)
        share = (whole_cap(filled) - whole_cap(low) + part_caps) / scale
        return np.maximum(share, 0), 2 * r_km * log_ratio / scale


@public("weights means_km stds_km")
@dataclass(frozen=True)
class MixtureHeights(Heights):
    """A mixture of normal laws. What lies below 100 km is placed at 100 km.

    >>> two_shells = satcov.MixtureHeights((0.9, 0.1), means_km=(550, 350), stds_km=(10, 20))
    >>> satcov.rhm(8245, two_shells, mask_deg=25)
    <Poisson model: 8245 satellites at 530 ± 61 km; 42.5 above 25°>
    """

    weights: tuple[float, ...]
    means_km: tuple[float, ...]
    stds_km: tuple[float, ...]

    def __post_init__(self) -> None:
        count = len(self.weights)
        # Weights quoted in a paper are rounded, so they need only nearly add up.
        adds_up = count > 0 and min(self.weights) >= 0 and abs(sum(self.weights) - 1) < 0.02
        require(adds_up, "weights", self.weights, "shares that add up to 1")
        for name, values in (("means_km", self.means_km), ("stds_km", self.stds_km)):
            usable = len(values) == count and all(0 < value < math.inf for value in values)
            require(usable, name, values, "one number above 0 for each weight")

    @cached_property
    def shells(self) -> EmpiricalHeights:
        z = np.linspace(-_TAIL_SIGMAS, _TAIL_SIGMAS, 801)
        altitudes_km = np.array(self.means_km)[:, None] + np.outer(self.stds_km, z)
        weights = np.outer(self.weights, np.exp(-(z**2) / 2))
        return EmpiricalHeights(np.maximum(altitudes_km, LOWEST_KM), weights)

    def cdf(self, altitude_km: ArrayLike) -> Float64:
        altitude = np.asarray(altitude_km, dtype=float)
        below = (
            scipy.special.ndtr((altitude[..., None] - self.means_km) / self.stds_km) @ self.weights
        )
        return np.asarray(np.where(altitude < LOWEST_KM, 0, below / sum(self.weights)))

    def draw(self, rng: np.random.Generator, count: int) -> Float64:
        part = rng.choice(len(self.weights), count, p=np.divide(self.weights, sum(self.weights)))
        z = np.clip(rng.standard_normal(count), -_TAIL_SIGMAS, _TAIL_SIGMAS)
        altitudes_km = np.take(self.means_km, part) + z * np.take(self.stds_km, part)
        return np.asarray(np.maximum(altitudes_km, LOWEST_KM))
