"""Geometry that the real sky and the models share. Lengths are in km."""

import math
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import NamedTuple

import numpy as np

from satcov.errors import SatcovError, require, require_number
from satcov.geometry.arrays import AnyFloat, Float32, Float64, Indices

EARTH_RADIUS_KM = 6371.0  # altitude is geocentric radius minus this
HIGHEST_KM = 150_000.0  # a stated altitude above this is in metres, where no orbit is so low
_NORMAL_TILT_RAD = math.radians(0.5)  # covers geodetic against geocentric, at most 0.19° twice
_WGS84_EQUATOR_KM = 6378.137
_WGS84_POLE_KM = _WGS84_EQUATOR_KM * (1 - 1 / 298.257223563)


class Sight(NamedTuple):
    """Where satellites are from a user: a unit vector, and the altitude."""

    east: Float32
    north: Float32
    up: Float32
    altitude_km: Float32

    @classmethod
    def along(
        cls, east_km: AnyFloat, north_km: AnyFloat, up_km: AnyFloat, radius_km: AnyFloat
    ) -> "Sight":
        distance_km = np.sqrt(east_km**2 + north_km**2 + up_km**2)
        return cls(
            east=np.asarray(east_km / distance_km, np.float32),
            north=np.asarray(north_km / distance_km, np.float32),
            up=np.asarray(up_km / distance_km, np.float32),
            altitude_km=np.asarray(radius_km - EARTH_RADIUS_KM, np.float32),
        )

    def take(self, index: Indices) -> "Sight":
        return Sight(*(part[index] for part in self))

    @property
    def elevation_deg(self) -> Float32:
        return np.asarray(np.degrees(np.arctan2(self.up, np.sqrt(self.east**2 + self.north**2))))

    @property
    def azimuth_deg(self) -> Float32:
        """From north through east."""
        return np.asarray(np.degrees(np.arctan2(self.east, self.north)) % 360)


class User(NamedTuple):
    """Where a user is from the Earth's centre, along their own north and up."""

    latitude_deg: float | None = None  # an isotropic model may not know it
    north_km: float = 0.0  # on the ellipsoid, up is not quite along the radius
    up_km: float = EARTH_RADIUS_KM


def horizon_km(shell_km: Float64 | float, ground_km: float, mask_deg: float) -> Float64:
    """Distance to the farthest visible point of a shell of radius `shell_km`: the paper's R(h)."""
    mask_rad = math.radians(mask_deg)
    half_chord_km = np.sqrt(np.square(shell_km) - (ground_km * math.cos(mask_rad)) ** 2)
    return np.asarray(half_chord_km - ground_km * math.sin(mask_rad))


def cap_angle_rad(shell_km: float, ground_km: float, mask_deg: float) -> float:
    """The angle at the Earth's centre between the user and the edge of a shell's visible cap."""
    mask_rad = math.radians(mask_deg)
    return math.acos(min(1.0, ground_km * math.cos(mask_rad) / shell_km)) - mask_rad


def latitude_text(latitude_deg: float) -> str:
    if latitude_deg == 0:
        return "0°"
    hemisphere = "N" if latitude_deg > 0 else "S"
    return f"{abs(latitude_deg):g}° {hemisphere}"


def require_mask(mask_deg: float) -> None:
    usable = isinstance(mask_deg, Real) and 0 <= mask_deg < 90
    require(usable, "mask_deg", mask_deg, "from 0 to below 90")


def require_altitude(name: str, altitude_km: float) -> None:
    wanted = f"above 0 and at most {HIGHEST_KM:.0f} km. Is it in metres?"
    if altitude_km > HIGHEST_KM:
        raise SatcovError(f"{name} is {altitude_km:g}, but must be {wanted}")


@dataclass(frozen=True)
class Site:
    """A user on the WGS84 ellipsoid at a geodetic latitude, who sees down to `mask_deg`.

    A satellite is given by its distance from the Earth's axis, its height above the equator's
    plane, and its longitude east of the user.
    """

    latitude_deg: float
    mask_deg: float

    def __post_init__(self) -> None:
        require_number("latitude_deg", self.latitude_deg, -90, 90)
        require_mask(self.mask_deg)

    @cached_property
    def up(self) -> tuple[float, float]:
        """The ellipsoid's normal: its parts away from the axis and along it."""
        latitude = math.radians(self.latitude_deg)
        return math.cos(latitude), math.sin(latitude)  # never exactly 0 at a pole

    @cached_property
    def position_km(self) -> tuple[float, float]:
        """From the axis and above the equator: the point of the meridian's ellipse with this up."""
        cos, sin = self.up
        norm = math.hypot(_WGS84_EQUATOR_KM * cos, _WGS84_POLE_KM * sin)
        return _WGS84_EQUATOR_KM**2 * cos / norm, _WGS84_POLE_KM**2 * sin / norm

    @property
    def ground_km(self) -> float:
        """Geocentric radius."""
        return math.hypot(*self.position_km)

    @property
    def user(self) -> User:
        axis_km, z_km = self.position_km
        cos, sin = self.up
        return User(self.latitude_deg, z_km * cos - axis_km * sin, axis_km * cos + z_km * sin)

    def latitudes_in_reach_rad(self, radius_km: float) -> Float64:
        """Bounds on the geocentric latitude of a visible satellite that is no farther out."""
        reach_rad = cap_angle_rad(radius_km, self.ground_km, self.mask_deg) + _NORMAL_TILT_RAD
        ends_rad = math.radians(self.latitude_deg) + np.array([-reach_rad, reach_rad])
        return np.asarray(np.clip(ends_rad, -math.pi / 2, math.pi / 2))

    def distance_terms_km2(self, axis_km: AnyFloat, z_km: AnyFloat) -> tuple[AnyFloat, AnyFloat]:
        """(a, b) such that, by the law of cosines, distance² = a + b (1 - cos longitude)."""
        user_axis_km, user_z_km = self.position_km
        a_km2 = (axis_km - user_axis_km) ** 2 + (z_km - user_z_km) ** 2
        b_km2 = 2 * user_axis_km * axis_km
        return a_km2, b_km2

    def sight(self, axis_km: AnyFloat, z_km: AnyFloat, east_rad: AnyFloat) -> Sight:
        """Of satellites whose longitude is `east_rad` more than the user's."""
        user_axis_km, user_z_km = self.position_km
        cos, sin = self.up
        # From the user, in the plane of the user's meridian: away from the axis, and along it.
        out_km = axis_km * np.cos(east_rad) - user_axis_km
        along_km = z_km - user_z_km
        return Sight.along(
            east_km=axis_km * np.sin(east_rad),
            north_km=along_km * cos - out_km * sin,
            up_km=out_km * cos + along_km * sin,
            radius_km=np.sqrt(axis_km**2 + z_km**2),
        )

    def visible_half_width_rad(self, axis_km: AnyFloat, z_km: AnyFloat) -> AnyFloat:
        """How far east or west of the user a satellite can be, and still clear the mask.

        As a satellite moves round the axis, its height above the user's horizon plane is linear in
        the squared distance: `rise - slope d²`. At the mask that height is `d sin(mask)`, which is
        a quadratic in d. No step subtracts nearly equal numbers, so single precision will do.
        """
        a_km2, b_km2 = self.distance_terms_km2(axis_km, z_km)
        user_axis_km, user_z_km = self.position_km
        cos, sin = self.up
        slope_per_km = cos / (2 * user_axis_km)
        on_the_meridian_km = (axis_km - user_axis_km) * cos + (z_km - user_z_km) * sin
        tiny = 1e-20  # keeps 0 / 0 away: at the horizon under no mask, and on the axis
        rise_km = np.maximum(on_the_meridian_km + slope_per_km * a_km2, tiny)
        sine = math.sin(math.radians(self.mask_deg))
        farthest_km = 2 * rise_km / (np.sqrt(sine**2 + 4 * slope_per_km * rise_km) + sine)
        haversine = (farthest_km**2 - a_km2) / np.maximum(2 * b_km2, tiny)
        return np.asarray(2 * np.arcsin(np.sqrt(np.clip(haversine, 0, 1))))
