"""What one user sees of moving satellites for some hours.

Time is cut into legs of three minutes. Only the legs in which a satellite comes near the mask are
kept, each as a cubic, so that work and memory follow what is in sight and not the whole fleet.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from satcov.geometry.arrays import AnyFloat, Float32, Float64, Indices
from satcov.geometry.earth import DAY_S
from satcov.geometry.sightings import Sightings
from satcov.geometry.site import Sight, User

LEG_S = 180  # a cubic through four points of a low orbit is then within 6 m of it
_LEGS_A_DAY = DAY_S // LEG_S
_CUBIC = np.linalg.inv(np.vander(np.linspace(0, 1, 4), increasing=True))
# Between two points, 60 s apart, a satellite can rise this far over both, and come this far nearer.
_BEND_KM, _STRIDE_KM = 10.0, 330.0
_STATES_AT_ONCE = 1_000_000
_ROWS_AT_ONCE = 400_000


class Fleet(Protocol):
    """Real `Orbits`, or a model's `Circles`."""

    @property
    def satellites(self) -> int: ...

    def xyz_km(self, seconds: Float64) -> Float32: ...


class Steps(NamedTuple):
    """The sky at a run of steps, each a viewpoint. A satellite's rows are consecutive."""

    first: int
    sightings: Sightings
    satellite: Indices  # of each row


def _axes(user: User, longitude_deg: float) -> Float64:
    """East, north and up, as rows. A user of no latitude is put at the pole, and so is at rest."""
    latitude = math.radians(90 if user.latitude_deg is None else user.latitude_deg)
    cos, sin = math.cos(math.radians(longitude_deg)), math.sin(math.radians(longitude_deg))
    out, axis = np.array([cos, sin, 0]), np.array([0, 0, 1])
    north = axis * math.cos(latitude) - out * math.sin(latitude)
    return np.array([[-sin, cos, 0], north, out * math.cos(latitude) + axis * math.sin(latitude)])


def _near_legs(
    xyz_km: Float32, axes: Float64, user: User, mask_deg: float
) -> tuple[Indices, Indices, Float32]:
    """(satellite, leg, cubic) from positions at the ends and thirds of a run of legs."""
    is_up = np.tensordot(axes[2].astype(np.float32), xyz_km, 1) > user.up_km - _BEND_KM
    leg, satellite = np.nonzero(is_up[:-1:3] | is_up[1::3] | is_up[2::3] | is_up[3::3])
    points_km = np.tensordot(axes, xyz_km[:, 3 * leg + np.arange(4)[:, None], satellite], 1)
    points_km -= np.array([0, user.north_km, user.up_km])[:, None, None]  # [axis, point, leg]
    reach_km = np.sqrt((points_km**2).sum(axis=0)) - _STRIDE_KM
    height_km = points_km[2] + _BEND_KM - math.sin(math.radians(mask_deg)) * reach_km
    near = np.flatnonzero(height_km.max(axis=0, initial=-np.inf) > 0)  # never true of a NaN
    cubic = (_CUBIC @ points_km[:, :, near]).swapaxes(0, 1).astype(np.float32)
    return satellite[near], leg[near], cubic


def _polynomial(coefficients: Float32, x: AnyFloat) -> AnyFloat:
    value = coefficients[-1] * x
    for coefficient in coefficients[-2:0:-1]:
        value += coefficient
        value *= x
    return np.asarray(value + coefficients[0])


@dataclass(frozen=True)
class Watch:
    """Times are in seconds from its start. The legs are in order of satellite, and then of time."""

    user: User
    mask_deg: float
    seconds: float
    satellite: Indices
    leg: Indices
    cubic: Float32  # [power, axis, leg]: km east, north and up, against the share of the leg gone

    @classmethod
    def of(
        cls,
        fleet: Fleet,
        user: User,
        longitude_deg: float,
        mask_deg: float,
        span_s: tuple[int, float],
    ) -> "Watch":
        """`span_s` is its start in the fleet's own time, at the start of a leg, and its end."""
        first, end = span_s[0] // LEG_S, math.ceil(span_s[1] / LEG_S)
        most = max(1, _STATES_AT_ONCE // (3 * max(1, fleet.satellites)))
        axes, parts, leg = _axes(user, longitude_deg), [], first
        while leg < end:
            legs = min(most, end - leg, _LEGS_A_DAY - leg % _LEGS_A_DAY)
            xyz_km = fleet.xyz_km(LEG_S * (leg + np.arange(3 * legs + 1) / 3))
            satellite, within, cubic = _near_legs(xyz_km, axes, user, mask_deg)
            parts.append((satellite, leg - first + within, cubic))
            leg += legs
        satellite, each, cubic = (np.concatenate(x, axis=-1) for x in zip(*parts, strict=True))
        order = np.argsort(satellite, kind="stable")
        seconds = span_s[1] - span_s[0]
        return cls(user, mask_deg, seconds, satellite[order], each[order], cubic[:, :, order])

    def _legs_at(self, satellite: Indices, seconds: AnyFloat) -> tuple[Float32, Float64]:
        """Each one's cubic, which is NaN far out of sight, and the share of its leg gone."""
        legs = math.ceil(self.seconds / LEG_S)
        leg = np.minimum(seconds // LEG_S, legs - 1).astype(np.intp)
        keys, wanted = self.satellite * legs + self.leg, satellite * legs + leg
        row = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        return np.where(keys[row] == wanted, self.cubic[:, :, row], np.nan), seconds / LEG_S - leg

    def elevation_deg(self, satellite: Indices, seconds: AnyFloat) -> Float64:
        east_km, north_km, up_km = _polynomial(*self._legs_at(satellite, seconds))
        return np.asarray(np.degrees(np.arctan2(up_km, np.hypot(east_km, north_km))))

    def closing_km_s(self, satellite: Indices, seconds: AnyFloat) -> Float64:
        """How fast each one's distance falls."""
        cubic, share = self._legs_at(satellite, seconds)
        at_km = _polynomial(cubic, share)
        km_s = _polynomial(cubic[1:] * np.arange(1, 4)[:, None, None], share) / LEG_S
        return np.asarray(-(at_km * km_s).sum(axis=0) / np.linalg.norm(at_km, axis=0))

    def step_count(self, step_s: float) -> int:
        return max(1, math.ceil(self.seconds / step_s - 1e-9))

    def steps(self, step_s: float) -> Iterator[Steps]:
        """All of them, from time 0, in runs of bounded size."""
        count, crowd = self.step_count(step_s), 1 + len(self.leg) * LEG_S / max(self.seconds, LEG_S)
        most = math.ceil(_ROWS_AT_ONCE / crowd)
        for first in range(0, count, most):
            yield self._steps(first, min(first + most, count), step_s)

    def _steps(self, first: int, end: int, step_s: float) -> Steps:
        starts, ends = (np.ceil((self.leg + k) * LEG_S / step_s).clip(first, end) for k in (0, 1))
        legs = np.flatnonzero(ends > starts)
        starts, counts = starts[legs], (ends - starts)[legs]
        nth = np.arange(counts.max(initial=0), dtype=np.float32)
        share = (starts * step_s / LEG_S - self.leg[legs]).astype(np.float32)[:, None]
        at_km = _polynomial(self.cubic[:, :, legs, None], share + nth * np.float32(step_s / LEG_S))
        distance_km = np.sqrt(np.einsum("xls,xls->ls", at_km, at_km))
        is_seen = at_km[2] >= distance_km * np.float32(math.sin(math.radians(self.mask_deg)))
        is_seen &= nth < counts[:, None]
        seen, each = np.flatnonzero(is_seen), is_seen.sum(axis=1)
        viewpoint = seen + np.repeat(
            starts.astype(np.intp) - first - len(nth) * np.arange(len(legs)), each
        )

        def look() -> Sight:
            east_km, north_km, up_km = at_km.reshape(3, -1).take(seen, axis=1)
            from_centre = east_km, north_km + self.user.north_km, up_km + self.user.up_km
            return Sight.along(east_km, north_km, up_km, np.sqrt(sum(x**2 for x in from_centre)))

        sightings = Sightings(end - first, viewpoint, distance_km.take(seen), look, self.user)
        return Steps(first, sightings, np.repeat(self.satellite[legs], each))
