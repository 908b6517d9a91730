"""Where satellites are on average, as one user sees them: the function m(r)."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from satcov.errors import require
from satcov.geometry import EARTH_RADIUS_KM, Array, Indices, Skies, cap_angle_rad, horizon_km
from satcov.models.heights import Heights

_DEEPEST_KM = 6300.0  # less is surely a height above the sea, given by mistake


class Intensity(ABC):
    satellites: float

    @property
    @abstractmethod
    def span_km(self) -> tuple[float, float]:
        """Bounds on the distance of a visible satellite."""

    @abstractmethod
    def mean_count(self, r_km: Array) -> Array:
        """m(r): the mean number of visible satellites within r."""

    @property
    @abstractmethod
    def share_near(self) -> float:
        """The share of all satellites in a region that holds everything visible."""

    @abstractmethod
    def scatter(self, rng: np.random.Generator, near: Indices) -> Skies:
        """Place near[k] independent satellites in that region for sky k; keep the visible ones."""

    def mean_count_per_km(self, r_km: Array) -> Array:
        """m'(r)."""
        return self.mean_count(r_km + 0.5) - self.mean_count(r_km - 0.5)

    @property
    def mean_visible(self) -> float:
        return float(self.mean_count(np.array([self.span_km[1]]))[0])


@dataclass(frozen=True)
class Isotropic(Intensity):
    """Directions uniform on the sphere, with independent altitudes. The user is at `ground_km`."""

    satellites: float
    heights: Heights
    mask_deg: float
    ground_km: float = EARTH_RADIUS_KM

    def __post_init__(self) -> None:
        require(0 <= self.satellites < math.inf, "satellites", self.satellites, "0 or more")
        wanted = "a law, such as UniformHeights(550, 650) or EmpiricalHeights(altitudes_km)"
        require(isinstance(self.heights, Heights), "heights", self.heights, wanted)
        require(0 <= self.mask_deg < 90, "mask_deg", self.mask_deg, "from 0 to below 90")
        below = _DEEPEST_KM < self.ground_km < EARTH_RADIUS_KM + self.heights.span_km[0]
        require(
            below,
            "ground_km",
            self.ground_km,
            "a geocentric radius, such as 6371, below the lowest satellite's",
        )

    def matched(self, mean_visible: float) -> "Isotropic":
        """The same law, with as many satellites as it takes to see `mean_visible` of them."""
        each = replace(self, satellites=1).mean_visible
        return replace(self, satellites=mean_visible / each)

    @property
    def span_km(self) -> tuple[float, float]:
        low_km, high_km = (EARTH_RADIUS_KM + altitude for altitude in self.heights.span_km)
        return low_km - self.ground_km, float(horizon_km(high_km, self.ground_km, self.mask_deg))

    def mean_count(self, r_km: Array) -> Array:
        return self._within(r_km)[0]

    def mean_count_per_km(self, r_km: Array) -> Array:
        return self._within(r_km)[1]

    def _within(self, r_km: Array) -> tuple[Array, Array]:
        r_km = np.clip(r_km, 0, 2 * self.span_km[1])
        share, per_km = self.heights.share_within(r_km, self.ground_km, self.mask_deg)
        return self.satellites * share, self.satellites * per_km

    @property
    def cap_rad(self) -> float:
        """The angle of the widest visible cap."""
        highest_km = EARTH_RADIUS_KM + self.heights.span_km[1]
        return cap_angle_rad(highest_km, self.ground_km, self.mask_deg)

    @property
    def share_near(self) -> float:
        return (1 - math.cos(self.cap_rad)) / 2

    def scatter(self, rng: np.random.Generator, near: Indices) -> Skies:
        sky = np.repeat(np.arange(len(near)), near)
        return self.observe(rng, len(near), sky, rng.uniform(math.cos(self.cap_rad), 1, len(sky)))

    def observe(self, rng: np.random.Generator, count: int, sky: Indices, cosine: Array) -> Skies:
        """Give heights to directions at `cosine` from the zenith, and test each one's elevation."""
        radius_km = EARTH_RADIUS_KM + self.heights.draw(rng, len(sky))
        rise_km = radius_km * cosine - self.ground_km
        distance_km = np.hypot(rise_km, radius_km * np.sqrt(1 - cosine**2))
        visible = rise_km >= distance_km * math.sin(math.radians(self.mask_deg))
        return Skies(count, sky[visible], distance_km[visible])
