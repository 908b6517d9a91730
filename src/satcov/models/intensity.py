"""Where satellites are on average, as one user sees them: the function m(r)."""

import math
import warnings
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from satcov.errors import SatcovError, SatcovWarning, hold_numbers, require, require_number
from satcov.geometry.arrays import Float64, Indices
from satcov.geometry.ring import GOLDEN
from satcov.geometry.sightings import Sightings
from satcov.geometry.site import (
    EARTH_RADIUS_KM,
    Sight,
    User,
    cap_angle_rad,
    horizon_km,
    require_altitude,
    require_mask,
)
from satcov.models.circles import Circles
from satcov.models.heights import Heights

_DEEPEST_KM = 6300.0  # less is surely a height above the sea, given by mistake
_CLOUD_POINTS = 2**17


class Cloud(NamedTuple):
    """The intensity as weighted points, nearest first, for rules that need more than distance."""

    points: Sightings
    mass: Float64


class Intensity(ABC):
    satellites: float

    @property
    @abstractmethod
    def view(self) -> tuple[float | None, float]:
        """The user's latitude, if it is known, and mask."""

    @property
    @abstractmethod
    def user(self) -> User: ...

    def circles(self, rng: np.random.Generator, count: int) -> Circles | None:
        """So many independent satellites in motion, if it is known how they move."""
        return None

    @property
    @abstractmethod
    def span_km(self) -> tuple[float, float]:
        """Bounds on the distance of a visible satellite."""

    @abstractmethod
    def mean_count(self, r_km: Float64) -> Float64:
        """m(r): the mean number of visible satellites within r."""

    @property
    @abstractmethod
    def share_near(self) -> float:
        """The share of all satellites in a region that holds everything visible."""

    @abstractmethod
    def scatter(self, rng: np.random.Generator, near: Indices) -> Sightings:
        """Place near[k] independent satellites in that region for sky k; keep the visible ones."""

    @abstractmethod
    def above(self, floor_km: float) -> "Intensity":
        """Without the satellites that fly lower."""

    @abstractmethod
    def _spread(self, cube: Float64) -> Cloud:
        """Map points of the unit cube, [axis, point], to the visible sky. Mass has any scale."""

    @cached_property
    def cloud(self) -> Cloud:
        if self.mean_visible == 0:
            nothing = self.scatter(np.random.default_rng(0), np.zeros(1, np.intp))
            return Cloud(nothing, np.zeros(0))
        k = np.arange(_CLOUD_POINTS) + 0.5
        steps = np.array([[1 / _CLOUD_POINTS], [GOLDEN], [math.sqrt(2) - 1]])
        points, mass = self._spread(steps * k % 1)
        order = np.argsort(points.distance_km)
        return Cloud(points.take(order), mass[order] * (self.mean_visible / mass.sum()))

    def mean_count_per_km(self, r_km: Float64) -> Float64:
        """m'(r)."""
        return self.mean_count(r_km + 0.5) - self.mean_count(r_km - 0.5)

    @property
    def mean_visible(self) -> float:
        return float(self.mean_count(np.array([self.span_km[1]]))[0])

    @property
    @abstractmethod
    def parameters(self) -> str:
        """As for a model."""

    @property
    def in_view(self) -> str:
        latitude_deg, mask_deg = self.view
        at = "" if latitude_deg is None else f" at latitude {latitude_deg:g}°"
        return f"{self.mean_visible:.3g} above {mask_deg:g}°{at}"


def pick(weights: Float64, shares: Float64) -> Indices:
    """The index at which the running sum of the weights passes each share of their total."""
    running = np.cumsum(weights)
    return np.asarray(np.searchsorted(running[:-1], shares * running[-1]))


def favouring_near(mass: Float64, closest_km: Float64, shares: Float64) -> tuple[Indices, Float64]:
    """As `pick`, with weights that make up for favouring the few that come closest.

    Those make the upper tail of SINR, and by their mass alone would hardly be picked.
    """
    order, chance = np.argsort(closest_km), mass / mass.sum()
    chance[order] += np.diff(np.cumsum(chance[order]) ** 0.25, prepend=0)
    picked = pick(chance, shares)
    return picked, mass[picked] / chance[picked]


@dataclass(frozen=True, repr=False)
class Isotropic(Intensity):
    """Directions uniform on the sphere, with independent altitudes. The user is at `ground_km`."""

    satellites: float
    heights: Heights
    mask_deg: float
    ground_km: float = EARTH_RADIUS_KM
    latitude_deg: float | None = None  # matters only to where the geostationary arc is

    def __post_init__(self) -> None:
        hold_numbers(self, "satellites", "mask_deg", "ground_km")
        require(0 <= self.satellites < math.inf, "satellites", self.satellites, "0 or more")
        wanted = "a law, such as UniformHeights(550, 650) or EmpiricalHeights(altitudes_km)"
        require(isinstance(self.heights, Heights), "heights", self.heights, wanted)
        require_mask(self.mask_deg)
        require_number("latitude_deg", self.latitude_deg or 0, -90, 90)
        below = _DEEPEST_KM < self.ground_km < EARTH_RADIUS_KM + self.heights.span_km[0]
        wanted = "a geocentric radius, such as 6371, below the lowest satellite's"
        require(below, "ground_km", self.ground_km, wanted)

    @classmethod
    def stated(
        cls, satellites: float | None, density_per_km2: float | None, heights: Any, *view: Any
    ) -> "Isotropic":
        """From a user's arguments, with a count or else a density on the lowest shell."""
        if (satellites is None) == (density_per_km2 is None):
            raise SatcovError("Give either satellites, their number in all, or density_per_km2.")
        stated = cls(0 if satellites is None else satellites, heights, *view)
        require_altitude("altitude_km", lowest_km := heights.span_km[0])
        if 0 < stated.satellites < 1:
            warnings.warn(
                f"satellites is {stated.satellites:g}, and is taken as their mean number in all. "
                "If it is a density, give it as density_per_km2=.",
                SatcovWarning,
                stacklevel=3,
            )
        if density_per_km2 is None:
            return stated
        require_number("density_per_km2", density_per_km2, 0, 1)
        area_km2 = 4 * math.pi * (EARTH_RADIUS_KM + lowest_km) ** 2
        return replace(stated, satellites=density_per_km2 * area_km2)

    @property
    def parameters(self) -> str:
        return f"{self.satellites:.5g} satellites at {self.heights.in_words}"

    def above(self, floor_km: float) -> "Isotropic":
        share, heights = self.heights.above(floor_km)
        return replace(self, satellites=share * self.satellites, heights=heights)

    def matched(self, mean_visible: float) -> "Isotropic":
        """The same law, with as many satellites as it takes to see `mean_visible` of them."""
        each = replace(self, satellites=1).mean_visible
        return replace(self, satellites=mean_visible / each)

    @property
    def view(self) -> tuple[float | None, float]:
        return self.latitude_deg, self.mask_deg

    @property
    def span_km(self) -> tuple[float, float]:
        low_km, high_km = (EARTH_RADIUS_KM + altitude for altitude in self.heights.span_km)
        return low_km - self.ground_km, float(horizon_km(high_km, self.ground_km, self.mask_deg))

    def mean_count(self, r_km: Float64) -> Float64:
        return self._within(r_km)[0]

    def mean_count_per_km(self, r_km: Float64) -> Float64:
        return self._within(r_km)[1]

    def _within(self, r_km: Float64) -> tuple[Float64, Float64]:
        r_km = np.clip(r_km, 0, 2 * self.span_km[1])
        share, per_km = self.heights.share_within(r_km, self.ground_km, self.mask_deg)
        return self.satellites * share, self.satellites * per_km

    @property
    def user(self) -> User:
        return User(self.latitude_deg, 0.0, self.ground_km)

    def circles(self, rng: np.random.Generator, count: int) -> Circles:
        return Circles.at_random(rng, EARTH_RADIUS_KM + self.heights.draw(rng, count))

    @property
    def cap_rad(self) -> float:
        """The angle of the widest visible cap."""
        highest_km = EARTH_RADIUS_KM + self.heights.span_km[1]
        return cap_angle_rad(highest_km, self.ground_km, self.mask_deg)

    @property
    def share_near(self) -> float:
        return (1 - math.cos(self.cap_rad)) / 2

    def scatter(self, rng: np.random.Generator, near: Indices) -> Sightings:
        viewpoint = np.repeat(np.arange(len(near)), near)
        cosine = rng.uniform(math.cos(self.cap_rad), 1, len(viewpoint))
        return self.observe(
            rng, len(near), viewpoint, cosine, rng.uniform(0, math.tau, len(viewpoint))
        )

    def observe(
        self,
        rng: np.random.Generator,
        count: int,
        viewpoint: Indices,
        cosine: Float64,
        azimuth_rad: Float64,
    ) -> Sightings:
        """Give heights to directions at `cosine` from the zenith, and test each one's elevation."""
        radius_km = EARTH_RADIUS_KM + self.heights.draw(rng, len(viewpoint))
        placed = self._placed(count, viewpoint, radius_km, cosine, azimuth_rad)
        rise_km = radius_km * cosine - self.ground_km
        sine = math.sin(math.radians(self.mask_deg))
        return placed.take(np.flatnonzero(rise_km >= placed.distance_km * sine))

    def _placed(
        self,
        count: int,
        viewpoint: Indices,
        radius_km: Float64,
        cosine: Float64,
        azimuth_rad: Float64,
    ) -> Sightings:
        rise_km, out_km = radius_km * cosine - self.ground_km, radius_km * np.sqrt(1 - cosine**2)

        def look() -> Sight:
            out, turn, *rest = (
                x.astype(np.float32) for x in (out_km, azimuth_rad, rise_km, radius_km)
            )
            return Sight.along(out * np.sin(turn), out * np.cos(turn), *rest)

        return Sightings(count, viewpoint, np.sqrt(rise_km**2 + out_km**2), look, self.user)

    def _spread(self, cube: Float64) -> Cloud:
        shells, g = self.heights.shells, self.ground_km
        radius_km = EARTH_RADIUS_KM + shells.altitudes_km
        reach_km = horizon_km(radius_km, g, self.mask_deg)
        versine = (reach_km**2 - (radius_km - g) ** 2) / (2 * radius_km * g)
        shell, weight = favouring_near(shells.weights * versine, radius_km, cube[1])
        # Points crowd towards the zenith, where the serving satellite is.
        cosine = 1 - versine[shell] * cube[0] ** 3
        viewpoint = np.zeros(len(shell), np.intp)
        return Cloud(
            self._placed(1, viewpoint, radius_km[shell], cosine, math.tau * cube[2]),
            weight * cube[0] ** 2,
        )
