"""Satellites on circular orbits: how a model moves."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from satcov.geometry.arrays import AnyFloat, Float32, Float64
from satcov.geometry.earth import EARTH_TURN_RAD_S, orbit_rates_rad_s


class Circles(NamedTuple):
    """Each field is by [constellation, satellite]. A radius of NaN marks an empty slot.

    At the phase u from its node, a satellite's radius is radius - dip sin u + swell cos 2u.
    """

    radius_km: AnyFloat
    inclination_rad: AnyFloat
    node_rad: AnyFloat
    phase_rad: AnyFloat
    pace_km: AnyFloat  # the radius whose speed it keeps, so that a formation holds together
    dip_km: AnyFloat
    swell_km: AnyFloat

    @classmethod
    def of(cls, *fields: AnyFloat | float) -> "Circles":
        """They are broadcast only when they must be, since most are one number for a whole row."""
        return cls._make(map(np.atleast_2d, fields))

    def full(self) -> "Circles":
        return Circles._make(np.broadcast_arrays(*self))

    @classmethod
    def joined(cls, parts: Sequence["Circles"]) -> "Circles":
        return cls._make(np.hstack(field) for field in zip(*(x.full() for x in parts), strict=True))

    @classmethod
    def at_random(cls, rng: np.random.Generator, radius_km: Float64) -> "Circles":
        """One constellation, with no direction preferred."""
        inclination_rad = np.arccos(rng.uniform(-1, 1, len(radius_km)))
        node_rad, phase_rad = rng.uniform(0, math.tau, (2, len(radius_km)))
        return cls.of(radius_km, inclination_rad, node_rad, phase_rad, radius_km, 0, 0)

    @property
    def satellites(self) -> int:
        return int(self.phase_rad.shape[1])

    def after(self, seconds: Float64) -> "Circles":
        """The times are broadcast against the constellations."""
        node_rate, phase_rate = orbit_rates_rad_s(self.pace_km, self.inclination_rad)
        node_rad = self.node_rad + (node_rate - EARTH_TURN_RAD_S) * seconds[..., None]
        return self._replace(
            node_rad=node_rad, phase_rad=self.phase_rad + phase_rate * seconds[..., None]
        )

    def xyz_km(self, seconds: Float64) -> Float32:
        """Earth-fixed, by [axis, instant, satellite]."""
        moved = self.after(seconds)
        # Single precision places a satellite within 50 m, a day on.
        radius_km, tilt, node, phase, _, dip_km, swell_km = (
            np.asarray(x, np.float32) for x in moved
        )
        along, across = np.cos(phase), np.sin(phase)
        radius_km = radius_km - dip_km * across + swell_km * (along**2 - across**2)
        along, across = along * radius_km, across * radius_km
        flat, cos, sin = across * np.cos(tilt), np.cos(node), np.sin(node)
        return np.stack([along * cos - flat * sin, along * sin + flat * cos, across * np.sin(tilt)])
