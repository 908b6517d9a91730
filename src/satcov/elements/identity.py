"""Whether two sets that bear one number are of one object.

Real histories hold renames and manoeuvres, and generators reuse numbers, so neither labels nor
orbits can tell alone. The more the labels differ, the more closely the orbits must follow on.
"""

import math
import re
from datetime import timedelta
from typing import NamedTuple

from satcov.elements.sets import NOT_A_PAYLOAD, ElementSet, designator, is_nameless

_J2_KM2 = 1.082616e-3 * 6378.135**2  # WGS72's J2, times the equator's radius squared
_ONE_ORBIT_DAYS = 0.06


class _Leeway(NamedTuple):
    """How far an orbit may change: each as (at once, the scale of its growth with time in days)."""

    inclination_deg: tuple[float, float]
    radius_share: tuple[float, float]
    node_deg: tuple[float, float]
    phase_deg: tuple[float, float]


_ANY_MANOEUVRE = _Leeway((0.1, 3), (1e-3, 0.07), (1, 30), (1, 5000))
_STEADY_FLIGHT = _Leeway((0.01, 0.05), (2e-4, 0.008), (0.1, 1), (0.2, 3))


def plain_name(name: str) -> str:
    """The name without its case and punctuation. A placeholder is blank."""
    return "" if is_nameless(name) else re.sub(r"[\W_]+", " ", name).strip().upper()


def _differ(one: str, other: str) -> bool:
    return bool(one and other and one != other)


def is_renamed(a: ElementSet, b: ElementSet) -> bool:
    return a.name != b.name and _differ(plain_name(a.name), plain_name(b.name))


def _apart_deg(angle_deg: float) -> float:
    return abs((angle_deg + 180) % 360 - 180)


def _drifts_deg_day(s: ElementSet) -> tuple[float, float]:
    """The rates of the node and of the phase from the node, under J2."""
    motion_deg_day, cos = 360 * s.mean_motion_rev_day, math.cos(math.radians(s.inclination_deg))
    scale = 0.75 * motion_deg_day * _J2_KM2 / (s.semi_major_axis_km * (1 - s.eccentricity**2)) ** 2
    return -2 * scale * cos, motion_deg_day + scale * (5 * cos**2 - 1)


def _same_shell(a: ElementSet, b: ElementSet, days: float, leeway: _Leeway) -> bool:
    tilt, radius = leeway.inclination_deg, leeway.radius_share
    # Turning a plane costs so much that more time adds little.
    tilt_deg = tilt[0] + tilt[1] * min(1, math.sqrt(days)) + 0.005 * days
    growth = abs(math.log(a.mean_motion_rev_day / b.mean_motion_rev_day)) * 2 / 3
    return abs(a.inclination_deg - b.inclination_deg) <= tilt_deg and growth <= radius[0] + radius[
        1
    ] * math.sqrt(days)


def _same_place(a: ElementSet, b: ElementSet, leeway: _Leeway) -> bool:
    days = (b.epoch - a.epoch) / timedelta(days=1)
    (node_a, phase_a), (node_b, phase_b) = _drifts_deg_day(a), _drifts_deg_day(b)
    node_deg = (b.node_deg - a.node_deg - days * (node_a + node_b) / 2 + 180) % 360 - 180
    phase_deg = b.perigee_deg + b.anomaly_deg - a.perigee_deg - a.anomaly_deg
    phase_deg -= days * (phase_a + phase_b) / 2
    # Near the equator the node means little, and a change in it is one of phase.
    tilt = math.radians(a.inclination_deg)
    across_deg = abs(node_deg) * math.sin(tilt)
    along_deg = _apart_deg(phase_deg + node_deg * math.cos(tilt))
    node, phase = leeway.node_deg, leeway.phase_deg
    drift = abs(days) + days**2  # an error in a rate, and a change of that rate
    return across_deg <= node[0] + node[1] * drift and along_deg <= phase[0] + phase[1] * drift


def _is_unsettled(s: ElementSet) -> bool:
    """A transfer orbit, or one so high that the Moon turns it."""
    return s.eccentricity > 0.05 or s.mean_motion_rev_day < 0.5


def same_object(a: ElementSet, b: ElementSet, own_number: bool, own_designator: bool) -> bool:
    """`own_number` and `own_designator` say that no other object is known to bear `a`'s."""
    days = abs(b.epoch - a.epoch) / timedelta(days=1)
    ids = ("", "") if a.object_id == b.object_id else tuple(designator(s.object_id) for s in (a, b))
    renamed, relabelled = is_renamed(a, b), _differ(*ids)
    # Only debris is ever given to another launch, name and all.
    if relabelled and (not own_number or (renamed and not NOT_A_PAYLOAD.search(a.name))):
        return False
    if renamed:
        confirmed = own_designator and not relabelled and bool(designator(b.object_id))
        trusted = confirmed and days > _ONE_ORBIT_DAYS
    else:
        trusted = (own_number and not relabelled) or not any(is_nameless(s.name) for s in (a, b))
    if trusted and own_designator and days > _ONE_ORBIT_DAYS and any(map(_is_unsettled, (a, b))):
        return True
    leeway = _ANY_MANOEUVRE if trusted else _STEADY_FLIGHT
    # A set that was given a new epoch by hand keeps its angles.
    redated = a[5:8] == b[5:8] and (trusted or days > _ONE_ORBIT_DAYS)
    return _same_shell(a, b, days, leeway) and (redated or _same_place(a, b, leeway))
