"""The table that joins the parts: the satellites visible from many viewpoints."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from satcov.geometry import Indices, Reals, Sight


@dataclass(frozen=True, eq=False)
class Skies:
    """A row for each visible satellite: which of `count` skies it is in, and where.

    The real sky and every model's sampler make it, and a link turns it into SINR. Most links need
    only distances, so directions are worked out by `look` when first asked for.
    """

    count: int
    sky: Indices
    distance_km: Reals
    look: Callable[[], Sight]
    latitude_deg: float | None = None  # of the user; an isotropic model may not know it

    @classmethod
    def joined(cls, parts: Sequence["Skies"]) -> "Skies":
        """The satellites of all the tables, in the same skies."""

        def look() -> Sight:
            return Sight(*map(np.concatenate, zip(*(part.sight for part in parts), strict=True)))

        sky, distance_km = map(
            np.concatenate, zip(*((p.sky, p.distance_km) for p in parts), strict=True)
        )
        return cls(parts[0].count, sky, distance_km, look, parts[0].latitude_deg)

    @cached_property
    def sight(self) -> Sight:
        return self.look()

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """`look` is a closure, which another process could not be sent."""
        look = partial(Sight, *self.sight)
        return Skies, (self.count, self.sky, self.distance_km, look, self.latitude_deg)

    @cached_property
    def nearest(self) -> Indices:
        return self.first_by(self.distance_km)

    def take(self, rows: Indices) -> "Skies":
        return Skies(
            self.count,
            self.sky[rows],
            self.distance_km[rows],
            lambda: self.sight.take(rows),
            self.latitude_deg,
        )

    def least(self, values: Reals) -> Reals:
        """Each sky's least value; infinite for an empty sky."""
        least = np.full(self.count, np.inf, values.dtype)
        np.minimum.at(least, self.sky, values)
        return least

    def nearest_km(self) -> Reals:
        return self.least(self.distance_km)

    def first_by(self, rank: Reals) -> Indices:
        """The row of least rank in each sky, one of them in a tie; -1 for an empty sky."""
        rows = np.flatnonzero(rank == self.least(rank)[self.sky])
        first = np.full(self.count, -1)
        first[self.sky[rows]] = rows
        return first
