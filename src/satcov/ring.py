"""What users round one latitude, or at one site, see of satellites at given positions."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from satcov.geometry import Array, Floats, Indices, Reals, Sight, Site
from satcov.skies import Skies

_MIN_SHARE_OF_USERS = 1 / 8
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True, eq=False)
class Positions:
    """Earth-fixed positions by [axis, instant, satellite]. NaN marks an absent satellite."""

    first_instant: int
    xyz_km: Floats

    @cached_property
    def radius_km(self) -> Floats:
        return np.asarray(np.sqrt(np.einsum("xts,xts->ts", self.xyz_km, self.xyz_km)))

    @property
    def instants(self) -> Indices:
        return self.first_instant + np.arange(self.xyz_km.shape[1])


class Arcs(NamedTuple):
    """Each satellite that some users see, and the run of neighbouring users who do."""

    instant: Indices  # counted within the positions
    satellite: Indices
    axis_km: Floats
    z_km: Floats
    first_user: Indices
    users: Indices
    offset: Floats  # how far east of the first user it is, in steps between users


@dataclass(frozen=True)
class Ring:
    """Evenly spaced users. Unless `longitude_deg` pins it, the ring turns between instants."""

    site: Site
    users: int
    longitude_deg: float | None = None

    @classmethod
    def at(cls, site: Site, users_at_equator: int) -> "Ring":
        """A ring with the same ground spacing at any latitude, short of the poles."""
        return cls(site, math.ceil(users_at_equator * max(site.up[0], _MIN_SHARE_OF_USERS)))

    def longitudes_deg(self, instant: Indices, user: Indices) -> Array:
        return np.asarray(((self._turn(instant) + user) * 360 / self.users + 180) % 360 - 180)

    def _turn(self, instant: Indices) -> Array:
        if self.longitude_deg is None:
            return np.asarray(instant * _GOLDEN % 1)
        return np.full(np.shape(instant), self.longitude_deg / 360 * self.users)

    def arcs(self, positions: Positions) -> Arcs:
        site, radius_km = self.site, positions.radius_km
        highest_km = float(np.fmax.reduce(radius_km, axis=None, initial=site.ground_km))
        south, north = np.sin(site.latitudes_in_reach_rad(highest_km)).tolist()
        sine = positions.xyz_km[2] / radius_km
        near = np.flatnonzero((sine >= south - 1e-6) & (sine <= north + 1e-6))
        x_km, y_km, z_km = (axis.ravel()[near] for axis in positions.xyz_km)
        axis_km = np.sqrt(x_km**2 + y_km**2)
        instant, satellite = np.divmod(near, max(1, radius_km.shape[1]))

        users_per_rad = self.users / math.tau
        centre = np.arctan2(y_km, x_km).astype(float) * users_per_rad
        centre -= self._turn(positions.instants)[instant]
        half = (
            site.visible_half_width_rad(axis_km.astype(float), z_km.astype(float)) * users_per_rad
        )
        first = np.ceil(centre - half)
        users = np.clip(np.ceil(centre + half) - first, 0, self.users).astype(np.intp)
        first_user, offset = first.astype(np.intp) % self.users, (centre - first).astype(np.float32)
        seen = np.flatnonzero(users)
        return Arcs._make(
            x[seen] for x in (instant, satellite, axis_km, z_km, first_user, users, offset)
        )

    def skies(self, positions: Positions) -> Skies:
        return self.skies_of(self.arcs(positions), len(positions.instants))

    def skies_of(self, arcs: Arcs, instants: int) -> Skies:
        """Sky number `instant * users + user`. Only pairs that see each other are ever formed."""
        site, users = self.site, arcs.users
        first_row = np.cumsum(users) - users
        rows = np.arange(users.sum(), dtype=np.int32)

        def each(values: Reals, kind: type = np.float32) -> Reals:
            return np.repeat(values.astype(kind, copy=False), users)

        # An arc may pass the last user, so count two laps and fold them.
        fold = np.tile(np.arange(instants * self.users).reshape(instants, self.users), 2).ravel()
        start = arcs.instant * 2 * self.users + arcs.first_user
        sky = fold.take(each(start - first_row, np.int32) + rows)
        east_rad = each(arcs.offset + first_row, float)
        east_rad -= rows
        east_rad = east_rad.astype(np.float32) * (math.tau / self.users)
        a_km2, b_km2 = site.distance_terms_km2(arcs.axis_km, arcs.z_km)
        distance_km = np.sqrt(each(a_km2) + each(2 * b_km2) * np.sin(east_rad / 2) ** 2)
        axis_km, z_km = arcs.axis_km, arcs.z_km

        def look() -> Sight:
            return site.sight(each(axis_km), each(z_km), east_rad)

        return Skies(instants * self.users, sky, distance_km, look, site.latitude_deg)
