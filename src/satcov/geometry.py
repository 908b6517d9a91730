"""Geometry that the real sky and the models share. Lengths are in km."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

EARTH_RADIUS_KM = 6371.0  # altitude is geocentric radius minus this
_WGS84_EQUATOR_KM = 6378.137
_WGS84_POLE_KM = _WGS84_EQUATOR_KM * (1 - 1 / 298.257223563)


class Skies(NamedTuple):
    """The visible satellites of `count` viewpoints: whose sky each one is in, and how far it is."""

    count: int  # type: ignore[assignment]
    sky: Indices
    distance_km: Array

    def nearest_km(self) -> Array:
        """Each viewpoint's distance to its nearest satellite; infinite for an empty sky."""
        nearest = np.full(self.count, np.inf)
        np.minimum.at(nearest, self.sky, self.distance_km)
        return nearest


def horizon_km(shell_km: Array | float, ground_km: float, mask_deg: float) -> Array:
    """Distance to the farthest visible point of a shell of radius `shell_km`: the paper's R(h)."""
    mask = math.radians(mask_deg)
    reach = np.sqrt(np.square(shell_km) - (ground_km * math.cos(mask)) ** 2)
    return np.asarray(reach - ground_km * math.sin(mask))


def cap_angle_rad(shell_km: float, ground_km: float, mask_deg: float) -> float:
    """The angle at the Earth's centre between the user and the edge of a shell's visible cap."""
    mask = math.radians(mask_deg)
    return math.acos(min(1.0, ground_km * math.cos(mask) / shell_km)) - mask


@dataclass(frozen=True)
class Site:
    """A user on the WGS84 ellipsoid at a geodetic latitude, who sees down to `mask_deg`.

    A satellite is given by its distance from the Earth's axis, its height above the equator's
    plane, and the cosine of its longitude east or west of the user.
    """

    latitude_deg: float
    mask_deg: float

    @cached_property
    def up(self) -> tuple[float, float]:
        """The ellipsoid's normal: its parts away from the axis and along it."""
        latitude = math.radians(self.latitude_deg)
        return math.cos(latitude), math.sin(latitude)  # never exactly 0 at a pole

    @cached_property
    def position_km(self) -> tuple[float, float]:
        cos, sin = self.up
        norm = math.hypot(_WGS84_EQUATOR_KM * cos, _WGS84_POLE_KM * sin)
        return _WGS84_EQUATOR_KM**2 * cos / norm, _WGS84_POLE_KM**2 * sin / norm

    @property
    def ground_km(self) -> float:
        """Geocentric radius."""
        return math.hypot(*self.position_km)

    def distance_terms_km2(self, axis_km: Array, z_km: Array) -> tuple[Array, Array]:
        """(a, b) such that the squared distance is a + b (1 - cos longitude)."""
        axis, z = self.position_km
        return (axis_km - axis) ** 2 + (z_km - z) ** 2, 2 * axis * axis_km

    def elevation_deg(self, axis_km: Array, z_km: Array, longitude_rad: Array) -> Array:
        a, b = self.distance_terms_km2(axis_km, z_km)
        (axis, z), (cos, sin) = self.position_km, self.up
        rise_km = (axis_km * np.cos(longitude_rad) - axis) * cos + (z_km - z) * sin
        distance_km = np.sqrt(a + b * (1 - np.cos(longitude_rad)))
        return np.asarray(np.degrees(np.arcsin(np.clip(rise_km / distance_km, -1, 1))))

    def visible_half_width_rad(self, axis_km: Array, z_km: Array) -> Array:
        """How far east or west of the user a satellite can be, and still clear the mask.

        Its rise above the user's horizon plane is linear in the squared distance d², so
        rise = d sin(mask) is a quadratic in d.
        """
        a, b = self.distance_terms_km2(axis_km, z_km)
        (axis, z), (cos, sin) = self.position_km, self.up
        slope = cos / (2 * axis)
        rise_km = np.maximum((axis_km - axis) * cos + (z_km - z) * sin + slope * a, 0)
        sine = math.sin(math.radians(self.mask_deg))
        limit_km = (np.sqrt(sine**2 + 4 * slope * rise_km) - sine) / (2 * slope)
        return half_width_rad(a, b, limit_km)


def half_width_rad(a_km2: Array, b_km2: Array, distance_km: Array) -> Array:
    """The longitude at which a + b (1 - cos longitude) reaches distance², between 0 and π."""
    versine = (distance_km**2 - a_km2) / np.maximum(b_km2, 1e-300)
    return np.asarray(np.arccos(1 - np.clip(versine, 0, 2)))


def run_positions(counts: Indices) -> Indices:
    """0, 1, ..., n - 1 for each n in `counts`, end to end."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
