"""A sky of independent parts, each with its own mean density and its own spacing."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from satcov.geometry.arrays import Complex, Float64, Indices
from satcov.geometry.sightings import Sightings
from satcov.geometry.site import Sight
from satcov.models.intensity import Intensity, pick
from satcov.models.process import Functional, Partition, Process
from satcov.models.spacing import Spacing

_STRATA = 2**17
_NEIGHBOURS = 32


@dataclass(frozen=True)
class Part:
    """Given its distance, a satellite's direction is independent of the others'."""

    intensity: Intensity
    spacing: Spacing

    @cached_property
    def _by_share(self) -> tuple[Float64, Indices]:
        """At equal steps of t: the distance, and a point of the cloud that is about as far."""
        m, shares = self.intensity, np.linspace(0, 1, _STRATA + 1)
        r_km = np.geomspace(*m.span_km, 4096)
        distance_km = np.interp(shares * m.mean_visible, m.mean_count(r_km), r_km)
        return distance_km.astype(np.float32), pick(m.cloud.mass, shares)

    def draw(self, rng: np.random.Generator, count: int) -> Sightings:
        m = self.intensity
        if m.mean_visible == 0:
            return m.scatter(rng, np.zeros(count, np.intp))
        viewpoint, t = self.spacing.draw(rng, count, m.mean_visible)
        distance_km, point = self._by_share
        step = (t * (_STRATA / m.mean_visible) + 0.5).astype(np.intp).clip(0, _STRATA)
        beside = step + rng.integers(-_NEIGHBOURS, _NEIGHBOURS, len(step), np.int8)

        def look() -> Sight:
            return m.cloud.points.sight.take(point[_STRATA - np.abs(_STRATA - np.abs(beside))])

        return Sightings(count, viewpoint, distance_km[step], look, m.cloud.points.user)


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
        return partial(self._functional, partition.t)

    def _functional(self, t: Float64, loss: Complex) -> Complex:
        each = [
            part.spacing.functional(own, loss) for part, own in zip(self.spaced, t, strict=True)
        ]
        return np.asarray(np.prod(each, axis=0))

    def draw(self, rng: np.random.Generator, count: int) -> Sightings:
        return Sightings.joined([part.draw(rng, count) for part in self.spaced])
