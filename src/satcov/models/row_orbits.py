"""The orbits that one row of a table of shells stands for."""

import math
from typing import NamedTuple

import numpy as np

from satcov.geometry.arrays import AnyFloat, Float64
from satcov.geometry.earth import J3_DIP_KM, equatorial_rise_km
from satcov.geometry.site import EARTH_RADIUS_KM, Site
from satcov.models.circles import Circles
from satcov.models.shell_row import ShellRow

_RINGS = 160  # of each altitude, within the user's reach
# A band is cut into levels this share of the altitude apart, which is 0.035 dB of path loss.
_LEVEL_SHARE = 0.004
_BASIC_COLUMNS = 3  # altitude_km, inclination_deg and satellites


class _Shape(NamedTuple):
    """How an orbit departs from a circle, as in `Circles`."""

    dip_km: float
    equatorial_rise_km: float


class Places(NamedTuple):
    """Where satellites are in their row. The three fields are broadcast against each other."""

    node_rad: AnyFloat
    phase_rad: AnyFloat
    level: AnyFloat  # from 0 at the foot of the band of altitude to 1 at its top


def _shape(row: ShellRow) -> _Shape:
    """A row of the basic columns alone flies perfect circles. Any other flies as in SGP4."""
    if len(row.model_dump(exclude_none=True)) == _BASIC_COLUMNS:
        return _Shape(0.0, 0.0)
    inclination_rad = math.radians(row.inclination_deg)
    dip_km = J3_DIP_KM * math.sin(inclination_rad) if row.dip_km is None else row.dip_km
    rise_km = equatorial_rise_km(EARTH_RADIUS_KM + row.altitude_km, inclination_rad)
    return _Shape(dip_km, float(rise_km))


def slot_count(row: ShellRow) -> int:
    """The places that a satellite may fill. A row with no slots has one for each satellite."""
    if row.planes and row.satellites_per_plane:
        return row.planes * row.satellites_per_plane
    return math.ceil(row.satellites)


def spread_rad(row: ShellRow) -> float:
    """The arc over which the row's nodes are spread."""
    return math.tau if row.spread_deg is None else math.radians(row.spread_deg)


def goes_all_round(row: ShellRow) -> bool:
    """Whether the row's nodes are spread over exactly one turn."""
    return row.spread_deg in (None, 360)


def planes_drift(row: ShellRow) -> bool:
    """Whether each plane keeps its slots, but at a phase and an altitude of its own."""
    return bool(row.satellites_per_plane) and row.phasing is None and row.planes != 1


def is_rigid(row: ShellRow) -> bool:
    """Whether all the row's slots keep their places relative to each other."""
    return bool(row.satellites_per_plane) and not planes_drift(row)


def highest_radius_km(row: ShellRow) -> float:
    """No satellite of the row is ever farther from the Earth's centre."""
    shape = _shape(row)
    top_km = EARTH_RADIUS_KM + row.altitude_km + (row.band_km or 0) / 2
    return top_km + abs(shape.dip_km) + shape.equatorial_rise_km


def circles_at(row: ShellRow, places: Places) -> Circles:
    """Satellites of the row at those places, each moving at the rates of its own altitude."""
    shape = _shape(row)
    radius_km = EARTH_RADIUS_KM + row.altitude_km + (row.band_km or 0) * (places.level - 0.5)
    return Circles.of(
        radius_km=radius_km,
        inclination_rad=math.radians(row.inclination_deg),
        node_rad=places.node_rad,
        phase_rad=places.phase_rad,
        rate_radius_km=radius_km,
        dip_km=shape.dip_km,
        equatorial_rise_km=shape.equatorial_rise_km,
    )


def row_rings(row: ShellRow, site: Site, most_levels: int) -> Float64:
    """The row's mean density, as three lines: each ring's altitude, latitude and satellites.

    The argument of latitude u is uniform, and sin(latitude) = sin(i) sin(u).
    """
    band_km = row.band_km or 0
    levels = min(1 + int(band_km / (_LEVEL_SHARE * row.altitude_km)), most_levels)
    levels_km = row.altitude_km + band_km * ((np.arange(levels) + 0.5) / levels - 0.5)

    # Rings are narrow within the user's reach. One more on each side holds all the rest.
    sin_i = max(math.sin(math.radians(row.inclination_deg)), 1e-12)
    reach_sines = np.sin(site.latitudes_in_reach_rad(highest_radius_km(row)))
    south_u, north_u = np.arcsin(np.clip(reach_sines / sin_i, -1, 1))
    edges_u = np.linspace(south_u, north_u, _RINGS + 1)
    edges_u = np.concatenate([[-math.pi / 2], edges_u, [math.pi / 2]])
    u = (edges_u[:-1] + edges_u[1:]) / 2

    shape = _shape(row)
    off_mean_km = shape.equatorial_rise_km * np.cos(2 * u) - shape.dip_km * np.sin(u)
    altitudes_km = levels_km[:, None] + off_mean_km
    latitudes_deg = np.degrees(np.arcsin(sin_i * np.sin(u)))
    satellites = row.satellites * np.diff(edges_u) / math.pi / levels
    return np.reshape(np.broadcast_arrays(altitudes_km, latitudes_deg, satellites), (3, -1))


def poisson_circles(row: ShellRow, rng: np.random.Generator) -> Circles:
    """One constellation, with a Poisson number of satellites anywhere on the row's orbits."""
    node, phase, level = rng.random((3, rng.poisson(row.satellites)))
    return circles_at(row, Places(math.tau * node, math.tau * phase, level))


def _places_without_slots(row: ShellRow, rng: np.random.Generator, draws: int) -> Places:
    """By [draw, satellite], from the row's first node and its own phase."""
    count = slot_count(row)
    satellite = np.arange(count)
    across, along, level = rng.random((3, draws, count))
    if row.planes:
        # Satellites are dealt to the planes in turn, starting from any.
        first_plane = np.floor(row.planes * across[:, :1])
        across = (satellite + first_plane) % row.planes / row.planes
    if row.phase_deg is None:
        arc_rad = math.tau
    else:
        # A train. A uniform arc is √12 standard deviations long, and each has its own share of it.
        arc_rad = math.sqrt(12) * math.radians(row.scatter_deg or 0)
        along = (satellite + along) / count
    return Places(across * spread_rad(row), arc_rad * (along - 0.5), level)


def _places_in_slots(row: ShellRow, rng: np.random.Generator, draws: int) -> Places:
    """By [draw, slot], from the row's first node and its own phase."""
    planes = row.planes or 1
    per_plane = row.satellites_per_plane or 1
    shape = draws, planes * per_plane
    plane, slot = np.divmod(np.arange(planes * per_plane), per_plane)
    node_rad = plane / planes * spread_rad(row)
    # Walker's pattern: each plane leads the one before by phasing / planes of a slot.
    phase_rad = math.tau / per_plane * (slot + (row.phasing or 0) * plane / planes)
    scatter_rad = math.radians(row.scatter_deg or 0)
    phase_rad = phase_rad + scatter_rad * rng.standard_normal(shape, np.float32)
    if planes_drift(row):
        phase_rad += rng.uniform(0, math.tau, (draws, planes))[:, plane]
        return Places(node_rad, phase_rad, level=(plane + 0.5) / planes)
    return Places(node_rad, phase_rad, level=rng.random(shape))


def _stated_or_random_rad(
    angle_deg: float | None, rng: np.random.Generator, draws: int
) -> Float64 | float:
    if angle_deg is None:
        return rng.uniform(0, math.tau, (draws, 1))
    return math.radians(angle_deg)


def row_circles(row: ShellRow, rng: np.random.Generator, draws: int) -> Circles:
    """So many constellations, at the time of `node_deg` and `phase_deg`."""
    first_phase_rad = _stated_or_random_rad(row.phase_deg, rng, draws)
    if row.satellites_per_plane:
        places = _places_in_slots(row, rng, draws)
    else:
        places = _places_without_slots(row, rng, draws)
    first_node_rad = _stated_or_random_rad(row.node_deg, rng, draws)
    places = places._replace(
        node_rad=first_node_rad + places.node_rad, phase_rad=first_phase_rad + places.phase_rad
    )
    circles = circles_at(row, places)

    if is_rigid(row):
        # Slots and phasing hold only if all the satellites move at one rate.
        circles = circles._replace(rate_radius_km=np.atleast_2d(EARTH_RADIUS_KM + row.altitude_km))
    slots = slot_count(row)
    if row.satellites < slots:
        # A fraction of a satellite is the chance of one more.
        filled = np.floor(row.satellites + rng.random((draws, 1)))
        is_filled = rng.permuted(np.arange(slots) < filled, axis=1)
        circles = circles._replace(radius_km=np.where(is_filled, circles.radius_km, np.nan))
    return circles
