"""What users round one latitude, or at one site, see of satellites at given positions."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from satcov.geometry.arrays import Float32, Float64, Indices
from satcov.geometry.sightings import Sightings
from satcov.geometry.site import Sight, Site

_MIN_SHARE_OF_USERS = 1 / 8
GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True, eq=False)
class Positions:
    """Earth-fixed positions by [axis, instant, satellite]. NaN marks an absent satellite."""

    first_instant: int
    xyz_km: Float32

    @cached_property
    def radius_km(self) -> Float32:
        return np.asarray(np.sqrt(np.einsum("xts,xts->ts", self.xyz_km, self.xyz_km)))

    @cached_property
    def latitude_sine(self) -> Float32:
        return np.asarray(self.xyz_km[2] / self.radius_km)

    @cached_property
    def highest_km(self) -> float:
        return float(np.fmax.reduce(self.radius_km, axis=None, initial=0))

    @property
    def instants(self) -> Indices:
        return self.first_instant + np.arange(self.xyz_km.shape[1])


class Arcs(NamedTuple):
    """Each satellite near the ring, and the run of neighbouring users, perhaps none, who see it."""

    instant: Indices  # counted within the positions
    satellite: Indices
    axis_km: Float32
    z_km: Float32
    first_user: Indices
    users: Indices
    offset: Float32  # how far east of the first user it is, in steps between users

    def unwrapped(self, ring_users: int) -> "Arcs":
        """A run that passes the ring's last user is cut in two."""
        users = np.minimum(self.users, ring_users - self.first_user)
        cut = np.flatnonzero(users < self.users)
        rest = Arcs._make(column[cut] for column in self)
        offset = rest.offset - users[cut].astype(np.float32)
        rest = rest._replace(first_user=0 * cut, users=rest.users - users[cut], offset=offset)
        whole = self._replace(users=users)
        return Arcs._make(np.concatenate([whole[k], rest[k]]) for k in range(len(self)))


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

    def longitudes_deg(self, instant: Indices, user: Indices) -> Float64:
        return np.asarray(((self._turn(instant) + user) * 360 / self.users + 180) % 360 - 180)

    def _turn(self, instant: Indices) -> Float64:
        if self.longitude_deg is None:
            return np.asarray(instant * GOLDEN % 1)
        return np.full(np.shape(instant), self.longitude_deg / 360 * self.users)

    def arcs(self, positions: Positions) -> Arcs:
        site, sine = self.site, positions.latitude_sine
        highest_km = max(positions.highest_km, site.ground_km)
        south, north = np.sin(site.latitudes_in_reach_rad(highest_km)).tolist()
        near = np.flatnonzero((sine >= south - 1e-6) & (sine <= north + 1e-6))
        x_km, y_km, z_km = (axis.take(near) for axis in positions.xyz_km)
        axis_km = np.sqrt(x_km**2 + y_km**2)
        instant = near // max(1, sine.shape[1])
        satellite = near - instant * sine.shape[1]

        users_per_rad = self.users / math.tau
        centre = np.arctan2(y_km, x_km).astype(float) * users_per_rad
        centre -= self._turn(positions.instants)[instant]
        half = (
            site.visible_half_width_rad(axis_km.astype(float), z_km.astype(float)) * users_per_rad
        )
        first = np.ceil(centre - half)
        users = np.clip(np.ceil(centre + half) - first, 0, self.users).astype(np.intp)
        first_user, offset = first.astype(np.intp) % self.users, (centre - first).astype(np.float32)
        arcs = Arcs(instant, satellite, axis_km, z_km, first_user, users, offset)
        return arcs.unwrapped(self.users)

    def sightings(self, positions: Positions) -> Sightings:
        return self.sightings_of(self.arcs(positions), len(positions.instants))

    def sightings_of(self, arcs: Arcs, instants: int) -> Sightings:
        """Viewpoint `instant * users + user`. Only pairs that see each other are ever formed."""
        site, (axis_km, z_km, _, users, _) = self.site, arcs[2:]
        first_viewpoint = arcs.instant * self.users + arcs.first_user
        viewpoint = np.repeat(first_viewpoint - (np.cumsum(users) - users), users)
        viewpoint += np.arange(len(viewpoint))
        east_rad = np.empty(len(viewpoint), np.float32)
        np.subtract(np.repeat(arcs.offset + first_viewpoint, users), viewpoint, out=east_rad)
        east_rad *= math.tau / self.users
        a_km2, b_km2 = site.distance_terms_km2(axis_km, z_km)
        terms_km2 = np.repeat(a_km2 + 2j * b_km2, users)  # one repeat costs half of two
        distance_km = np.sqrt(terms_km2.real + terms_km2.imag * np.sin(east_rad / 2) ** 2)

        def look() -> Sight:
            return site.sight(np.repeat(axis_km, users), np.repeat(z_km, users), east_rad)

        return Sightings(instants * self.users, viewpoint, distance_km, look, site.user)
