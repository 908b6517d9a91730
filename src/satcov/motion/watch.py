"""A watch: what one user sees of moving satellites for some hours.

Time is cut into legs of three minutes. Only the legs in which a satellite comes near the mask are
kept, so that work and memory follow what is in view, and not the whole fleet. Each is kept as the
cubic through four positions, which gives the position at any time between them.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from satcov.geometry.arrays import AnyFloat, Float32, Float64, Indices
from satcov.geometry.earth import DAY_S
from satcov.geometry.sightings import Sightings
from satcov.geometry.site import Sight, User
from satcov.motion.limits import require_fleet

LEG_S = 180  # a cubic through four points of a low orbit is then within 6 m of it
_LEGS_A_DAY = DAY_S // LEG_S
_POINTS_A_LEG = 3  # its start and its two thirds; the fourth point starts the next leg
# This matrix turns a cubic's values at those four points into its coefficients.
_VALUES_TO_CUBIC = np.linalg.inv(np.vander(np.linspace(0, 1, 4), increasing=True))
# Between two points, 60 s apart, a satellite can rise this far over both, and come this far nearer.
_MOST_RISE_KM = 10.0
_MOST_APPROACH_KM = 330.0
# These two bound the memory in use, to some tens of megabytes.
_POSITIONS_AT_ONCE = 1_000_000
_ROWS_AT_ONCE = 400_000
_ROUNDING_STEPS = 1e-9  # which must not add a step at the very end of a watch


class Fleet(Protocol):
    """Real `Orbits`, or a model's `Circles`."""

    @property
    def satellites(self) -> int: ...

    def xyz_km(self, seconds: Float64) -> Float32:
        """Earth-fixed, by [axis, instant, satellite], at rising times within one day."""


class Steps(NamedTuple):
    """The sky at consecutive steps of time, each of which is a viewpoint of the sightings.

    The rows are in order of satellite, and then of time.
    """

    first: int  # the number of the first step, counted from the start of the watch
    sightings: Sightings
    satellite: Indices  # of each row


class _Legs(NamedTuple):
    """A row for each leg of each satellite in which it comes near the mask."""

    satellite: Indices
    number: Indices  # of the leg, in time
    cubic: Float32  # [power, axis, row]: km east, north and up, against the share of the leg gone

    def take(self, rows: Indices) -> "_Legs":
        return _Legs(self.satellite[rows], self.number[rows], self.cubic[:, :, rows])


def _local_axes(user: User, longitude_deg: float) -> Float64:
    """East, north and up, as rows. A user of no latitude is put at the pole, and so is at rest."""
    latitude_rad = math.radians(90 if user.latitude_deg is None else user.latitude_deg)
    longitude_rad = math.radians(longitude_deg)
    pole = np.array([0, 0, 1])
    outwards = np.array([math.cos(longitude_rad), math.sin(longitude_rad), 0])
    east = np.array([-math.sin(longitude_rad), math.cos(longitude_rad), 0])
    north = pole * math.cos(latitude_rad) - outwards * math.sin(latitude_rad)
    up = outwards * math.cos(latitude_rad) + pole * math.sin(latitude_rad)
    return np.array([east, north, up])


def _legs_near_mask(xyz_km: Float32, axes: Float64, user: User, mask_deg: float) -> _Legs:
    """From a fleet's positions at the points of consecutive legs, which it numbers from 0."""
    # One product for each position rules out most legs: those that stay below the horizon.
    up_km = np.tensordot(axes[2].astype(np.float32), xyz_km, 1)
    is_up = up_km > user.up_km - _MOST_RISE_KM
    is_up_in_leg = is_up[:-1:3] | is_up[1::3] | is_up[2::3] | is_up[3::3]
    number, satellite = np.nonzero(is_up_in_leg)

    # The rest are put in the user's own frame, by [axis, point, row].
    instants = _POINTS_A_LEG * number + np.arange(4)[:, None]
    points_km = np.tensordot(axes, xyz_km[:, instants, satellite], 1)
    points_km -= np.array([0, user.north_km, user.up_km])[:, None, None]

    # A satellite is in view if its height is above its distance times the sine of the mask. Each
    # gets the benefit of what can happen between two points. A position of NaN fails the test.
    least_distance_km = np.sqrt((points_km**2).sum(axis=0)) - _MOST_APPROACH_KM
    most_height_km = points_km[2] + _MOST_RISE_KM
    clearance_km = most_height_km - math.sin(math.radians(mask_deg)) * least_distance_km
    near = np.flatnonzero(clearance_km.max(axis=0, initial=-np.inf) > 0)

    cubic = (_VALUES_TO_CUBIC @ points_km[:, :, near]).swapaxes(0, 1)
    return _Legs(satellite[near], number[near], cubic.astype(np.float32))


def _polynomial(coefficients: Float32, x: AnyFloat) -> AnyFloat:
    """By Horner's rule, from the lowest power's coefficient. It works in place, unlike numpy's."""
    value = coefficients[-1] * x
    for coefficient in coefficients[-2:0:-1]:
        value += coefficient
        value *= x
    value += coefficients[0]
    return np.asarray(value)


def step_count(seconds: float, step_s: float) -> int:
    """How many steps, from time 0, fall before the end of so many seconds."""
    return max(1, math.ceil(seconds / step_s - _ROUNDING_STEPS))


@dataclass(frozen=True)
class Watch:
    """Times are in seconds from its start. The legs are in order of satellite, and then of time."""

    user: User
    mask_deg: float
    seconds: float
    fleet_size: int
    legs: _Legs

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
        require_fleet(fleet.satellites)
        start_s, end_s = span_s
        first_leg = start_s // LEG_S
        end_leg = math.ceil(end_s / LEG_S)
        legs_at_once = max(1, _POSITIONS_AT_ONCE // (_POINTS_A_LEG * max(1, fleet.satellites)))
        axes = _local_axes(user, longitude_deg)

        parts = []
        leg = first_leg
        while leg < end_leg:
            left_in_day = _LEGS_A_DAY - leg % _LEGS_A_DAY
            count = min(legs_at_once, end_leg - leg, left_in_day)
            points = np.arange(_POINTS_A_LEG * count + 1)
            xyz_km = fleet.xyz_km(LEG_S * (leg + points / _POINTS_A_LEG))
            part = _legs_near_mask(xyz_km, axes, user, mask_deg)
            parts.append(part._replace(number=part.number + leg - first_leg))
            leg += count

        in_time = _Legs._make(np.concatenate(column, -1) for column in zip(*parts, strict=True))
        by_satellite = in_time.take(np.argsort(in_time.satellite, kind="stable"))
        return cls(user, mask_deg, end_s - start_s, fleet.satellites, by_satellite)

    @property
    def mean_near(self) -> float:
        """The mean number of satellites that are in view or nearly so, which sets a step's cost."""
        return len(self.legs.number) * LEG_S / max(self.seconds, LEG_S)

    @property
    def positions_computed(self) -> int:
        """What it cost to make."""
        return self.fleet_size * _POINTS_A_LEG * self._leg_count

    @property
    def _leg_count(self) -> int:
        return math.ceil(self.seconds / LEG_S)

    def _key(self, satellite: Indices, leg: Indices) -> Indices:
        """One number for a satellite and a leg, which rises with the rows."""
        return satellite * self._leg_count + leg

    @cached_property
    def _keys(self) -> Indices:
        return self._key(self.legs.satellite, self.legs.number)

    def _cubics_at(self, satellite: Indices, seconds: AnyFloat) -> tuple[Float32, Float64]:
        """Each one's cubic, which is NaN far out of view, and the share of its leg gone."""
        leg = np.minimum(seconds // LEG_S, self._leg_count - 1).astype(np.intp)
        wanted = self._key(satellite, leg)
        row = np.searchsorted(self._keys, wanted).clip(max=len(self._keys) - 1)
        cubic = np.where(self._keys[row] == wanted, self.legs.cubic[:, :, row], np.nan)
        return cubic, seconds / LEG_S - leg

    def elevation_deg(self, satellite: Indices, seconds: AnyFloat) -> Float64:
        """Of each satellite at its own time; NaN if it is far out of view."""
        cubic, share = self._cubics_at(satellite, seconds)
        east_km, north_km, up_km = _polynomial(cubic, share)
        return np.asarray(np.degrees(np.arctan2(up_km, np.hypot(east_km, north_km))))

    def range_rate_km_s(self, satellite: Indices, seconds: AnyFloat) -> Float64:
        """How fast each one's distance grows: its velocity along the line of sight."""
        cubic, share = self._cubics_at(satellite, seconds)
        position_km = _polynomial(cubic, share)
        derivative = cubic[1:] * np.arange(1, 4)[:, None, None]
        velocity_km_s = _polynomial(derivative, share) / LEG_S
        distance_km = np.linalg.norm(position_km, axis=0)
        return np.asarray((position_km * velocity_km_s).sum(axis=0) / distance_km)

    def steps(self, step_s: float) -> Iterator[Steps]:
        """The sky at every step from time 0, in pieces of bounded size."""
        count = step_count(self.seconds, step_s)
        steps_at_once = math.ceil(_ROWS_AT_ONCE / (1 + self.mean_near))
        in_time = np.argsort(self.legs.number, kind="stable")
        numbers = self.legs.number[in_time]
        for first in range(0, count, steps_at_once):
            end = min(first + steps_at_once, count)
            # The legs that can hold these steps, with one more on each side for rounding.
            bounds = first * step_s // LEG_S - 1, end * step_s // LEG_S + 2
            low, high = np.searchsorted(numbers, np.array(bounds, np.intp))
            yield self._steps(np.sort(in_time[low:high]), first, end, step_s)

    def _steps(self, rows: Indices, first: int, end: int, step_s: float) -> Steps:
        """The steps from `first` to before `end`, from these rows of the legs."""
        # Each leg holds `held` of the steps, from its `first_held`.
        number = self.legs.number[rows]
        first_held = np.ceil(number * LEG_S / step_s).clip(first, end)
        held = np.ceil((number + 1) * LEG_S / step_s).clip(first, end) - first_held
        legs = self.legs.take(rows[held > 0])
        first_held = first_held[held > 0]
        held = held[held > 0]

        # Evaluate all the cubics on one grid of [leg, nth step], as wide as the fullest leg.
        nth = np.arange(held.max(initial=0), dtype=np.float32)
        first_share = (first_held * step_s / LEG_S - legs.number).astype(np.float32)
        share = first_share[:, None] + nth * np.float32(step_s / LEG_S)
        position_km = _polynomial(legs.cubic[..., None], share)
        distance_km = np.sqrt(np.einsum("xls,xls->ls", position_km, position_km))

        # Keep the cells that are above the mask, and within their leg.
        mask_sine = np.float32(math.sin(math.radians(self.mask_deg)))
        is_seen = position_km[2] >= distance_km * mask_sine
        is_seen &= nth < held[:, None]
        cells = np.flatnonzero(is_seen)
        cells_a_leg = is_seen.sum(axis=1)

        # A cell's step is as far from its leg's first step as the cell is from its leg's first.
        first_viewpoint = first_held.astype(np.intp) - first
        first_cell = len(nth) * np.arange(len(held))
        viewpoint = cells + np.repeat(first_viewpoint - first_cell, cells_a_leg)

        def look() -> Sight:
            east_km, north_km, up_km = position_km.reshape(3, -1).take(cells, axis=1)
            radius_km = np.sqrt(
                east_km**2 + (north_km + self.user.north_km) ** 2 + (up_km + self.user.up_km) ** 2
            )
            return Sight.along(east_km, north_km, up_km, radius_km)

        sightings = Sightings(end - first, viewpoint, distance_km.take(cells), look, self.user)
        return Steps(first, sightings, np.repeat(legs.satellite, cells_a_leg))
