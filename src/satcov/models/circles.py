"""Satellites on near-circular orbits: how a model moves."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from satcov.geometry.arrays import AnyFloat, Float32, Float64
from satcov.geometry.earth import EARTH_TURN_RAD_S, orbit_rates_rad_s


class Circles(NamedTuple):
    """Each field is by [constellation, satellite]. A radius of NaN marks an empty slot.

    At the argument of latitude u, a satellite's radius is
    radius_km - dip_km sin u + equatorial_rise_km cos 2u.
    """

    radius_km: AnyFloat
    inclination_rad: AnyFloat
    node_rad: AnyFloat  # the longitude of the ascending node
    phase_rad: AnyFloat  # the argument of latitude
    # It moves at the rates of an orbit of this radius. Satellites that keep formation share one.
    rate_radius_km: AnyFloat
    dip_km: AnyFloat
    equatorial_rise_km: AnyFloat

    @classmethod
    def of(
        cls,
        *,
        radius_km: AnyFloat | float,
        inclination_rad: AnyFloat | float,
        node_rad: AnyFloat | float,
        phase_rad: AnyFloat,
        rate_radius_km: AnyFloat | float,
        dip_km: float = 0,
        equatorial_rise_km: float = 0,
    ) -> "Circles":
        """Fields are broadcast only when they must be, since most are one number for a row."""
        return cls(
            np.atleast_2d(radius_km),
            np.atleast_2d(inclination_rad),
            np.atleast_2d(node_rad),
            np.atleast_2d(phase_rad),
            np.atleast_2d(rate_radius_km),
            np.atleast_2d(dip_km),
            np.atleast_2d(equatorial_rise_km),
        )

    def full(self) -> "Circles":
        """With every field broadcast to [constellation, satellite]."""
        return Circles._make(np.broadcast_arrays(*self))

    @classmethod
    def joined(cls, parts: Sequence["Circles"]) -> "Circles":
        """The satellites of all the parts, in the same constellations."""
        by_field = zip(*(part.full() for part in parts), strict=True)
        return cls._make(np.hstack(field) for field in by_field)

    @classmethod
    def at_random(cls, rng: np.random.Generator, radius_km: Float64) -> "Circles":
        """One constellation, with no direction preferred."""
        count = len(radius_km)
        return cls.of(
            radius_km=radius_km,
            inclination_rad=np.arccos(rng.uniform(-1, 1, count)),
            node_rad=rng.uniform(0, math.tau, count),
            phase_rad=rng.uniform(0, math.tau, count),
            rate_radius_km=radius_km,
        )

    @property
    def satellites(self) -> int:
        return int(self.phase_rad.shape[1])

    def after(self, seconds: Float64) -> "Circles":
        """The same satellites later on. The times are broadcast against the constellations."""
        rates = orbit_rates_rad_s(self.rate_radius_km, self.inclination_rad)
        elapsed_s = seconds[..., None]
        return self._replace(
            node_rad=self.node_rad + (rates.raan - EARTH_TURN_RAD_S) * elapsed_s,
            phase_rad=self.phase_rad + rates.argument_of_latitude * elapsed_s,
        )

    def xyz_km(self, seconds: Float64) -> Float32:
        """Earth-fixed positions at those times, by [axis, instant, satellite]."""
        return self.after(seconds).positions_km()

    def positions_km(self) -> Float32:
        """Earth-fixed positions now, by [axis, constellation, satellite]."""
        # Single precision places a satellite within 50 m, a day on.
        orbit = Circles._make(np.asarray(field, np.float32) for field in self)
        cos_u = np.cos(orbit.phase_rad)
        sin_u = np.sin(orbit.phase_rad)
        cos_2u = cos_u**2 - sin_u**2
        radius_km = orbit.radius_km - orbit.dip_km * sin_u + orbit.equatorial_rise_km * cos_2u

        # In the orbit's plane, then tilted by the inclination, then turned to the node.
        towards_node_km = radius_km * cos_u
        towards_apex_km = radius_km * sin_u
        east_of_node_km = towards_apex_km * np.cos(orbit.inclination_rad)
        z_km = towards_apex_km * np.sin(orbit.inclination_rad)
        cos_node = np.cos(orbit.node_rad)
        sin_node = np.sin(orbit.node_rad)
        x_km = towards_node_km * cos_node - east_of_node_km * sin_node
        y_km = towards_node_km * sin_node + east_of_node_km * cos_node
        return np.stack([x_km, y_km, z_km])
