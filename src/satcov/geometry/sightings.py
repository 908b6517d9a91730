"""The table that joins the parts: the satellites visible from many viewpoints."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from satcov.geometry.arrays import AnyFloat, Indices
from satcov.geometry.site import Sight


@dataclass(frozen=True, eq=False)
class Sightings:
    """A row for each visible satellite: from which of `count` viewpoints it is seen, and where.

    The real sky and every model's sampler make it, and a link turns it into SINR. Most links need
    only distances, so directions are worked out by `look` when first asked for.
    """

    count: int
    viewpoint: Indices
    distance_km: AnyFloat
    look: Callable[[], Sight]
    latitude_deg: float | None = None  # of the user; an isotropic model may not know it

    @classmethod
    def joined(cls, parts: Sequence["Sightings"]) -> "Sightings":
        """The satellites of all the tables, in the same viewpoints."""

        def look() -> Sight:
            return Sight(*map(np.concatenate, zip(*(part.sight for part in parts), strict=True)))

        viewpoint, distance_km = map(
            np.concatenate, zip(*((p.viewpoint, p.distance_km) for p in parts), strict=True)
        )
        return cls(parts[0].count, viewpoint, distance_km, look, parts[0].latitude_deg)

    @cached_property
    def sight(self) -> Sight:
        return self.look()

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """`look` is a closure, which another process could not be sent."""
        look = partial(Sight, *self.sight)
        return Sightings, (self.count, self.viewpoint, self.distance_km, look, self.latitude_deg)

    @cached_property
    def nearest(self) -> Indices:
        return self.first_by(self.distance_km)

    def take(self, rows: Indices) -> "Sightings":
        return Sightings(
            self.count,
            self.viewpoint[rows],
            self.distance_km[rows],
            lambda: self.sight.take(rows),
            self.latitude_deg,
        )

    def least(self, values: AnyFloat) -> AnyFloat:
        """Each viewpoint's least value; infinite for an empty sky."""
        least = np.full(self.count, np.inf, values.dtype)
        np.minimum.at(least, self.viewpoint, values)
        return least

    def nearest_km(self) -> AnyFloat:
        return self.least(self.distance_km)

    def first_by(self, rank: AnyFloat) -> Indices:
        """The row of least rank at each viewpoint, one of them in a tie; -1 for an empty sky."""
        rows = np.flatnonzero(rank == self.least(rank)[self.viewpoint])
        first = np.full(self.count, -1)
        first[self.viewpoint[rows]] = rows
        return first
