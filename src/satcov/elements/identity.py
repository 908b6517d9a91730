"""Whether two sets that bear one number are of one object.

Real histories hold renames and manoeuvres, and generators reuse numbers, so neither labels nor
orbits can tell alone. The more the labels differ, the more closely the orbits must follow on.
"""

import math
import re
from datetime import timedelta
from typing import NamedTuple

from satcov.elements.sets import NOT_A_PAYLOAD, ElementSet, designator, is_nameless
from satcov.geometry.earth import J2_KM2

_ONE_ORBIT_DAYS = 0.06  # of the lowest satellite; sets that are closer in time are of one instant
_TURNING_DEG_DAY = 0.005  # a little more than the Sun and Moon turn a high orbit's plane
_TRANSFER_ECCENTRICITY = 0.05  # above it, one burn may change the whole orbit
_LUNAR_REV_DAY = 0.5  # below it, so may the Moon


class _Allowance(NamedTuple):
    at_once: float  # the scatter between two fits of one orbit
    with_time: float

    def covers(self, change: float, growth: float) -> bool:
        return abs(change) <= self.at_once + self.with_time * growth


class _Leeway(NamedTuple):
    """How far an orbit may change and still be one object's."""

    inclination_deg: _Allowance
    radius_share: _Allowance
    across_track_deg: _Allowance
    along_track_deg: _Allowance


# Where the labels vouch for the object, it may have used its engine, and after an hour may be
# anywhere along its orbit. Where they do not, it must have coasted.
_ANY_MANOEUVRE = _Leeway(
    inclination_deg=_Allowance(at_once=0.1, with_time=3),
    radius_share=_Allowance(at_once=1e-3, with_time=0.07),
    across_track_deg=_Allowance(at_once=1, with_time=30),
    along_track_deg=_Allowance(at_once=1, with_time=5000),
)
_STEADY_FLIGHT = _Leeway(
    inclination_deg=_Allowance(at_once=0.01, with_time=0.05),
    radius_share=_Allowance(at_once=2e-4, with_time=0.008),
    across_track_deg=_Allowance(at_once=0.1, with_time=1),
    along_track_deg=_Allowance(at_once=0.2, with_time=3),
)


def plain_name(name: str) -> str:
    """The name without its case and punctuation. A placeholder is blank."""
    return "" if is_nameless(name) else re.sub(r"[\W_]+", " ", name).strip().upper()


def _differ(one: str, other: str) -> bool:
    return bool(one and other and one != other)


def is_renamed(a: ElementSet, b: ElementSet) -> bool:
    return a.name != b.name and _differ(plain_name(a.name), plain_name(b.name))


def _is_relabelled(a: ElementSet, b: ElementSet) -> bool:
    return a.object_id != b.object_id and _differ(designator(a.object_id), designator(b.object_id))


def _wrapped_deg(angle_deg: float) -> float:
    return (angle_deg + 180) % 360 - 180


class _Rates(NamedTuple):
    raan_deg_day: float
    argument_of_latitude_deg_day: float


def _secular_rates(s: ElementSet) -> _Rates:
    """The first-order secular rates of the RAAN and of the argument of perigee under J2.

    See Vallado, Fundamentals of Astrodynamics and Applications. The mean anomaly's own J2 term is
    already part of an element set's mean motion.
    """
    motion_deg_day = 360 * s.mean_motion_rev_day
    cosine = math.cos(math.radians(s.inclination_deg))
    semi_latus_rectum_km = s.semi_major_axis_km * (1 - s.eccentricity**2)
    scale_deg_day = 0.75 * motion_deg_day * J2_KM2 / semi_latus_rectum_km**2
    perigee_deg_day = scale_deg_day * (5 * cosine**2 - 1)
    return _Rates(-2 * scale_deg_day * cosine, motion_deg_day + perigee_deg_day)


def _same_shell(a: ElementSet, b: ElementSet, days: float, leeway: _Leeway) -> bool:
    """Whether the inclination and the size of one orbit could have become the other's."""
    turn_deg = max(0, abs(a.inclination_deg - b.inclination_deg) - _TURNING_DEG_DAY * days)
    rise = math.log(a.semi_major_axis_km / b.semi_major_axis_km)
    # Turning a plane costs so much that more than a day adds nothing.
    same_inclination = leeway.inclination_deg.covers(turn_deg, min(1, math.sqrt(days)))
    return same_inclination and leeway.radius_share.covers(rise, math.sqrt(days))


def _same_place(a: ElementSet, b: ElementSet, leeway: _Leeway) -> bool:
    """Whether `a`, carried on to the epoch of `b`, comes to the plane and the place of `b`."""
    days = (b.epoch - a.epoch) / timedelta(days=1)
    rates_a = _secular_rates(a)
    rates_b = _secular_rates(b)
    raan_rate = (rates_a.raan_deg_day + rates_b.raan_deg_day) / 2
    argument_rate = (
        rates_a.argument_of_latitude_deg_day + rates_b.argument_of_latitude_deg_day
    ) / 2
    raan_miss_deg = _wrapped_deg(b.node_deg - a.node_deg - days * raan_rate)
    argument_change_deg = b.perigee_deg + b.anomaly_deg - a.perigee_deg - a.anomaly_deg
    argument_miss_deg = argument_change_deg - days * argument_rate
    # Near the equator the RAAN means little, and a change in it is a move along the track.
    inclination_rad = math.radians(a.inclination_deg)
    across_deg = raan_miss_deg * math.sin(inclination_rad)
    along_deg = _wrapped_deg(argument_miss_deg + raan_miss_deg * math.cos(inclination_rad))
    growth = abs(days) + days**2  # an error in a rate, and a change of that rate
    same_plane = leeway.across_track_deg.covers(across_deg, growth)
    return same_plane and leeway.along_track_deg.covers(along_deg, growth)


def _is_unsettled(s: ElementSet) -> bool:
    return s.eccentricity > _TRANSFER_ECCENTRICITY or s.mean_motion_rev_day < _LUNAR_REV_DAY


def _angles_deg(s: ElementSet) -> tuple[float, float, float]:
    return s.node_deg, s.perigee_deg, s.anomaly_deg


def same_object(a: ElementSet, b: ElementSet, own_number: bool, own_designator: bool) -> bool:
    """Whether `b` may be a set of the object of `a`, whose number it bears.

    `own_number` and `own_designator` say that no other object is known to bear those of `a`.
    """
    days = abs(b.epoch - a.epoch) / timedelta(days=1)
    time_passed = days > _ONE_ORBIT_DAYS
    renamed = is_renamed(a, b)
    relabelled = _is_relabelled(a, b)

    # 1. The labels may rule it out. Only debris is ever given to another launch, name and all.
    if relabelled and (not own_number or (renamed and not NOT_A_PAYLOAD.search(a.name))):
        return False

    # 2. They may vouch for it: a new name by the designator, and else the name or the number.
    if renamed:
        same_designator = own_designator and not relabelled and bool(designator(b.object_id))
        vouched = same_designator and time_passed
    else:
        both_named = not (is_nameless(a.name) or is_nameless(b.name))
        vouched = both_named or (own_number and not relabelled)

    # 3. An orbit that can change beyond recognition cannot gainsay them.
    if vouched and own_designator and time_passed and (_is_unsettled(a) or _is_unsettled(b)):
        return True

    # 4. Otherwise the orbits decide. A set that was given a new epoch by hand keeps its angles.
    leeway = _ANY_MANOEUVRE if vouched else _STEADY_FLIGHT
    redated = _angles_deg(a) == _angles_deg(b) and (vouched or time_passed)
    return _same_shell(a, b, days, leeway) and (redated or _same_place(a, b, leeway))
