"""What a ring of users round one latitude sees."""

import math
from dataclasses import dataclass

import numpy as np

from satcov.geometry import Array, Site, Skies, cap_angle_rad, run_positions
from satcov.orbits.snapshots import Positions

_MIN_SHARE_OF_USERS = 1 / 8
_GOLDEN = (math.sqrt(5) - 1) / 2
_NORMAL_TILT_RAD = math.radians(0.5)  # covers geodetic against geocentric, at most 0.19° twice


@dataclass(frozen=True)
class Ring:
    """Evenly spaced users. The ring turns between instants, so no longitude is favoured."""

    site: Site
    users: int

    @classmethod
    def at(cls, site: Site, users_at_equator: int) -> "Ring":
        """A ring with the same ground spacing at any latitude, short of the poles."""
        return cls(site, math.ceil(users_at_equator * max(site.up[0], _MIN_SHARE_OF_USERS)))

    def longitude_rad(self, instant: int, user: int) -> float:
        return float(self._turn(np.array(instant)) + user) * math.tau / self.users

    @staticmethod
    def _turn(instant: np.ndarray) -> Array:
        return np.asarray(instant * _GOLDEN % 1)

    def skies(self, positions: Positions) -> Skies:
        """All that is visible; sky number `instant * users + user`, counted within the piece.

        Each satellite is seen by one arc of the ring, so only visible pairs are ever formed.
        """
        site, (instants, satellites) = self.site, positions.radius_km.shape
        highest_km = float(np.fmax.reduce(positions.radius_km, axis=None, initial=site.ground_km))
        reach_rad = cap_angle_rad(highest_km, site.ground_km, site.mask_deg) + _NORMAL_TILT_RAD
        offset_rad = positions.latitude_rad - math.radians(site.latitude_deg)
        near = np.flatnonzero(np.abs(offset_rad) <= reach_rad)
        instant = near // max(1, satellites)
        radius_km, latitude_rad, longitude_rad = (part.ravel()[near] for part in positions[1:])
        axis_km = np.abs(radius_km * np.cos(latitude_rad)).astype(float)
        z_km = (radius_km * np.sin(latitude_rad)).astype(float)

        users_per_rad = self.users / math.tau
        turn = self._turn(positions.first_instant + np.arange(instants))
        centre = longitude_rad.astype(float) * users_per_rad - turn[instant]
        half = site.visible_half_width_rad(axis_km, z_km) * users_per_rad
        first = np.ceil(centre - half)
        counts = np.clip(np.ceil(centre + half) - first, 0, self.users).astype(np.intp)

        step = run_positions(counts)
        apart = np.repeat((first - centre).astype(np.float32), counts) + step.astype(np.float32)
        a_km2, b_km2 = site.distance_terms_km2(axis_km, z_km)
        haversine = np.sin(apart * np.float32(0.5 / users_per_rad)) ** 2
        distance_km = np.sqrt(np.repeat(a_km2, counts) + np.repeat(2 * b_km2, counts) * haversine)
        # An arc may pass the last user, so count two laps and fold them.
        start = instant * 2 * self.users + first.astype(np.intp) % self.users
        fold = np.tile(np.arange(instants * self.users).reshape(instants, self.users), 2).ravel()
        return Skies(instants * self.users, fold[np.repeat(start, counts) + step], distance_km)
