"""Where satellites are from a user, as the user's own functions are told it."""

from functools import cached_property

import numpy as np

from satcov.geometry.arrays import AnyFloat, Float64
from satcov.geometry.sightings import Sightings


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
        (east, north, up, _), user = self._sightings.sight, self._sightings.user
        # The user's radius vector, along the line of sight and across it.
        along_km = user.north_km * north + user.up_km * up
        across_km2 = (user.up_km * north - user.north_km * up) ** 2
        across_km2 += (user.up_km**2 + user.north_km**2) * east**2
        nadir_rad = np.arctan2(np.sqrt(across_km2), along_km + self._sightings.distance_km)
        return _read_only(np.degrees(nadir_rad))

    def describe(self, row: int) -> str:
        return f"at {self.distance_km[row]:.0f} km and {self.elevation_deg[row]:.1f}° of elevation"
