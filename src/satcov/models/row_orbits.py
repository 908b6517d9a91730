"""The orbits that one row of a table of shells stands for."""

import math

import numpy as np

from satcov.geometry.arrays import AnyFloat, Float64
from satcov.geometry.earth import J3_DIP_KM, swell_km
from satcov.geometry.site import EARTH_RADIUS_KM, Site
from satcov.models.circles import Circles
from satcov.models.shell_row import ShellRow

_RINGS = 160  # of each altitude, within the user's reach
_LEVEL_SHARE, _MOST_LEVELS = 0.004, 12  # a band is cut into levels this far apart in altitude


def _shape_km(row: ShellRow) -> tuple[float, float]:
    """The dip and the swell. A row of the first three columns alone is a perfect circle."""
    if len(row.model_dump(exclude_none=True)) == 3:
        return 0.0, 0.0
    tilt_rad = math.radians(row.inclination_deg)
    dip_km = J3_DIP_KM * math.sin(tilt_rad) if row.dip_km is None else row.dip_km
    return dip_km, float(swell_km(EARTH_RADIUS_KM + row.altitude_km, tilt_rad))


def row_rings(row: ShellRow, site: Site) -> Float64:
    """Rows of altitude, latitude and satellites: sin(latitude) = sin(i) sin(u), u uniform."""
    band_km, (dip_km, swell) = row.band_km or 0, _shape_km(row)
    levels = min(1 + int(band_km / (_LEVEL_SHARE * row.altitude_km)), _MOST_LEVELS)
    levels_km = row.altitude_km + band_km * ((np.arange(levels) + 0.5) / levels - 0.5)
    tilt = max(math.sin(math.radians(row.inclination_deg)), 1e-12)
    highest_km = EARTH_RADIUS_KM + levels_km[-1] + abs(dip_km) + swell
    sines = np.sin(site.latitudes_in_reach_rad(highest_km))
    south, north = np.arcsin(np.clip(sines / tilt, -1, 1))
    edges = np.concatenate([[-math.pi / 2], np.linspace(south, north, _RINGS + 1), [math.pi / 2]])
    u = (edges[:-1] + edges[1:]) / 2
    altitudes_km = levels_km[:, None] - dip_km * np.sin(u) + swell * np.cos(2 * u)
    latitudes_deg = np.degrees(np.arcsin(tilt * np.sin(u)))
    counts = row.satellites * np.diff(edges) / math.pi / levels
    return np.reshape(np.broadcast_arrays(altitudes_km, latitudes_deg, counts), (3, -1))


def poisson_circles(row: ShellRow, rng: np.random.Generator) -> Circles:
    node, phase, level = rng.random((3, rng.poisson(row.satellites)))
    radius_km = EARTH_RADIUS_KM + row.altitude_km + (row.band_km or 0) * (level - 0.5)
    angles_rad = math.radians(row.inclination_deg), math.tau * node, math.tau * phase
    return Circles.of(radius_km, *angles_rad, radius_km, *_shape_km(row))


def _places(row: ShellRow, rng: np.random.Generator, draws: int) -> tuple[AnyFloat, ...]:
    """By [draw, slot]: how far across the nodes, the phase, and how far up the band."""
    planes, each, scatter_deg = (
        row.planes or 1,
        row.satellites_per_plane,
        row.scatter_deg or 0,
    )
    shape = draws, planes * each if each else math.ceil(row.satellites)
    start_deg = rng.uniform(0, 360, (draws, 1)) if row.phase_deg is None else row.phase_deg
    if not each:
        across, along, level = rng.random((3, *shape))
        if row.planes:  # in turn, from any
            across = (np.arange(shape[1]) + np.floor(planes * across[:, :1])) % planes / planes
        if row.phase_deg is None:
            return across, start_deg + 360 * (along - 0.5), level
        along = (np.arange(shape[1]) + along) / shape[1]  # a train's satellites keep apart
        return across, start_deg + math.sqrt(12) * scatter_deg * (along - 0.5), level

    plane, slot = np.divmod(np.arange(shape[1]), each)
    phase_deg = start_deg + 360 / each * (slot + (row.phasing or 0) * plane / planes)
    phase_deg = phase_deg + scatter_deg * rng.standard_normal(shape, np.float32)
    if row.phasing is None and planes > 1:  # each plane has its own altitude, and so drifts
        phase_deg += rng.uniform(0, 360, (draws, planes))[:, plane]
        return plane / planes, phase_deg, (plane + 0.5) / planes
    return plane / planes, phase_deg, rng.random(shape)


def row_circles(row: ShellRow, rng: np.random.Generator, draws: int) -> Circles:
    """So many constellations, at the time of `node_deg` and `phase_deg`."""
    across, phase_deg, level = _places(row, rng, draws)
    first_deg = rng.uniform(0, 360, (draws, 1)) if row.node_deg is None else row.node_deg
    node_deg = first_deg + across * (360 if row.spread_deg is None else row.spread_deg)
    mean_km = EARTH_RADIUS_KM + row.altitude_km
    radius_km = mean_km + (row.band_km or 0) * (level - 0.5)
    # Slots hold only if all in a plane keep one pace, and phasing only if all planes do.
    keeps_pace = row.satellites_per_plane and (row.phasing is not None or row.planes == 1)
    pace_km = mean_km if keeps_pace else radius_km
    if row.satellites < (slots := phase_deg.shape[1]):
        # A fraction of a satellite is the chance of one more.
        is_filled = np.arange(slots) < np.floor(row.satellites + rng.random((draws, 1)))
        radius_km = np.where(rng.permuted(is_filled, axis=1), radius_km, np.nan)
    angles_rad = math.radians(row.inclination_deg), np.radians(node_deg), np.radians(phase_deg)
    return Circles.of(radius_km, *angles_rad, pace_km, *_shape_km(row))
