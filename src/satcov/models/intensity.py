"""Where satellites are on average, as one user sees them: the function m(r)."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np

from satcov.geometry.arrays import Float64, Indices
from satcov.geometry.ring import GOLDEN
from satcov.geometry.sightings import Sightings
from satcov.geometry.site import User

_CLOUD_POINTS = 2**17


class Cloud(NamedTuple):
    """The intensity as weighted points, for rules that need more than distance."""

    points: Sightings
    mass: Float64  # the mean number of satellites that each stands for


class Picks(NamedTuple):
    """Indices chosen by importance sampling, with the weights that undo its bias."""

    picked: Indices
    weight: Float64


class Intensity(ABC):
    """The intensity measure of a point process, seen from one user."""

    satellites: float  # in all, on average

    @property
    @abstractmethod
    def view(self) -> tuple[float | None, float]:
        """The user's latitude, if it is known, and mask."""

    @property
    @abstractmethod
    def user(self) -> User:
        """Where the user stands."""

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
    def _cloud_from_cube(self, cube: Float64) -> Cloud:
        """Map points of the unit cube, [axis, point], to the visible sky. Mass has any scale."""

    @cached_property
    def cloud(self) -> Cloud:
        """From a Kronecker sequence, which fills the cube evenly. The nearest point is first."""
        if self.mean_visible == 0:
            one_empty_sky = self.scatter(np.random.default_rng(0), np.zeros(1, np.intp))
            return Cloud(one_empty_sky, np.zeros(0))
        index = np.arange(_CLOUD_POINTS) + 0.5
        steps = np.array([[1 / _CLOUD_POINTS], [GOLDEN], [math.sqrt(2) - 1]])
        points, mass = self._cloud_from_cube(steps * index % 1)
        order = np.argsort(points.distance_km)
        return Cloud(points.take(order), mass[order] * (self.mean_visible / mass.sum()))

    def mean_count_per_km(self, r_km: Float64) -> Float64:
        """m'(r), as a central difference over 1 km."""
        return self.mean_count(r_km + 0.5) - self.mean_count(r_km - 0.5)

    @property
    def mean_visible(self) -> float:
        farthest_km = self.span_km[1]
        return float(self.mean_count(np.array([farthest_km]))[0])

    @property
    @abstractmethod
    def parameters(self) -> str:
        """As for a model."""

    @property
    def in_view(self) -> str:
        """How many are visible, and from where, in words."""
        latitude_deg, mask_deg = self.view
        at = "" if latitude_deg is None else f" at latitude {latitude_deg:g}°"
        return f"{self.mean_visible:.3g} above {mask_deg:g}°{at}"


def pick(weights: Float64, shares: Float64) -> Indices:
    """The index at which the running sum of the weights passes each share of their total."""
    running = np.cumsum(weights)
    return np.asarray(np.searchsorted(running[:-1], shares * running[-1]))


def pick_favouring_near(mass: Float64, closest_km: Float64, shares: Float64) -> Picks:
    """As `pick`, but favouring the few that come closest.

    Those make the upper tail of SINR, and by their mass alone would hardly be picked. So half of
    the picks go by the fourth root of the share of the mass that comes closer.
    """
    order = np.argsort(closest_km)
    chance = mass / mass.sum()
    chance[order] += np.diff(np.cumsum(chance[order]) ** 0.25, prepend=0)
    picked = pick(chance, shares)
    return Picks(picked, mass[picked] / chance[picked])
