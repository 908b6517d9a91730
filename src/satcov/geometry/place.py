"""Where satellites are from a user, as the user's own functions are told it."""

from functools import cached_property

import numpy as np

from satcov.errors import require
from satcov.geometry.arrays import AnyFloat, Float64
from satcov.geometry.sightings import Sightings

QUANTITIES = ("distance_km", "elevation_deg", "azimuth_deg", "altitude_km", "nadir_deg")


def _read_only(values: AnyFloat) -> Float64:
    """A copy, so that no function can change what the next one is told."""
    copy = np.array(values, float)
    copy.flags.writeable = False
    return copy


class Place:
    """An array of each quantity, with a value for each satellite. Only those asked for are made."""

    def __init__(self, sightings: Sightings) -> None:
        self._sightings = sightings

    def __len__(self) -> int:
        return len(self._sightings.viewpoint)

    def __getitem__(self, name: str) -> Float64:
        """`place["elevation_deg"]` is `place.elevation_deg`, as in a table."""
        is_known = isinstance(name, str) and name in QUANTITIES
        require(is_known, "the key of place", name, f"one of {', '.join(QUANTITIES)}")
        return np.asarray(getattr(self, name))

    @cached_property
    def distance_km(self) -> Float64:
        return _read_only(self._sightings.distance_km)

    @cached_property
    def elevation_deg(self) -> Float64:
        return _read_only(self._sightings.sight.elevation_deg)

    @cached_property
    def azimuth_deg(self) -> Float64:
        return _read_only(self._sightings.sight.azimuth_deg)

    @cached_property
    def altitude_km(self) -> Float64:
        return _read_only(self._sightings.sight.altitude_km)

    @cached_property
    def nadir_deg(self) -> Float64:
        """At the satellite, between the Earth's centre and the user."""
        sight = self._sightings.sight
        user = self._sightings.user
        # The user's radius vector, along the line of sight and across it.
        along_km = user.north_km * sight.north + user.up_km * sight.up
        across_km2 = (user.up_km * sight.north - user.north_km * sight.up) ** 2
        across_km2 += (user.up_km**2 + user.north_km**2) * sight.east**2
        nadir_rad = np.arctan2(np.sqrt(across_km2), along_km + self._sightings.distance_km)
        return _read_only(np.degrees(nadir_rad))

    def describe(self, row: int) -> str:
        return f"at {self.distance_km[row]:.0f} km and {self.elevation_deg[row]:.1f}° of elevation"
