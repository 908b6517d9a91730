"""A sky of independent parts, each with its own mean density and its own spacing."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from satcov.geometry.arrays import Complex, Float32, Indices
from satcov.geometry.sightings import Sightings
from satcov.geometry.site import Sight
from satcov.models.intensity import Intensity, pick
from satcov.models.process import Functional, Partition, Process, Recipe
from satcov.models.spacing import Spacing

_STEPS = 2**17  # of t, at which the sampler tabulates the inverse of m(r)
_DISTANCES = 4096  # from which it does so
_NEIGHBOURS = 32  # steps to either side, among which a satellite takes its direction


class _Steps(NamedTuple):
    """At equal steps of t."""

    distance_km: Float32
    point: Indices  # one of the cloud that is about as far


@dataclass(frozen=True)
class Part:
    """Given its distance, a satellite's direction is independent of the others'."""

    intensity: Intensity
    spacing: Spacing

    @cached_property
    def _steps(self) -> _Steps:
        intensity = self.intensity
        shares = np.linspace(0, 1, _STEPS + 1)
        r_km = np.geomspace(*intensity.span_km, _DISTANCES)
        distance_km = np.interp(shares * intensity.mean_visible, intensity.mean_count(r_km), r_km)
        return _Steps(distance_km.astype(np.float32), pick(intensity.cloud.mass, shares))

    def draw(self, rng: np.random.Generator, count: int) -> Sightings:
        intensity = self.intensity
        if intensity.mean_visible == 0:
            return intensity.scatter(rng, np.zeros(count, np.intp))
        points = self.spacing.draw(rng, count, intensity.mean_visible)
        step = (points.t * (_STEPS / intensity.mean_visible) + 0.5).astype(np.intp).clip(0, _STEPS)
        neighbour = step + rng.integers(-_NEIGHBOURS, _NEIGHBOURS, len(step), np.int8)

        def look() -> Sight:
            reflected_at_ends = _STEPS - np.abs(_STEPS - np.abs(neighbour))
            return intensity.cloud.points.sight.take(self._steps.point[reflected_at_ends])

        distance_km = self._steps.distance_km[step]
        return Sightings(count, points.viewpoint, distance_km, look, intensity.user)


@dataclass(frozen=True, repr=False)
class Spaced(Process):
    """The parts' intensities add up to `intensity`, and their functionals multiply."""

    intensity: Intensity
    spaced: tuple[Part, ...]

    @property
    def parts(self) -> tuple[Intensity, ...]:
        return tuple(part.intensity for part in self.spaced)

    @property
    def parameters(self) -> str:
        return f"{self.intensity.parameters}, spaced as seen from this site"

    def functional(self, partition: Partition) -> Functional:
        def product(loss: Complex) -> Complex:
            by_part = zip(self.spaced, partition.t, strict=True)
            factors = [part.spacing.functional(t, loss) for part, t in by_part]
            return np.asarray(np.prod(factors, axis=0))

        return product

    def draw(self, rng: np.random.Generator, count: int) -> Sightings:
        return Sightings.joined([part.draw(rng, count) for part in self.spaced])

    def _recipe(self) -> Recipe:
        from satcov.models.tabulated import tabulated_recipe  # which imports this module

        return tabulated_recipe(self.parts, [part.spacing for part in self.spaced])
