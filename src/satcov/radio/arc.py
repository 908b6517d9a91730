"""How far from the geostationary arc a user sees a satellite."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from satcov.geometry.arrays import Float32
from satcov.geometry.site import Sight, Site

GEOSTATIONARY_KM = 42_164.17
_ARC_POINTS = 360
_CELLS = 192  # of the map, from the zenith to the horizon
_CELL_REACH_DEG = math.degrees(math.sqrt(2) / _CELLS)
_AT_ONCE = 4096


@lru_cache(maxsize=32)
def _arc(latitude_deg: float) -> Float32:
    """Unit vectors, [axis, point], along the eastern half of the arc's part above the horizon."""
    site = Site(latitude_deg, 0)
    radius_km, z_km = np.array([GEOSTATIONARY_KM]), np.zeros(1)
    half_rad = float(site.visible_half_width_rad(radius_km, z_km)[0])
    east_rad = np.linspace(0, half_rad, _ARC_POINTS if half_rad else 0)
    return np.array(site.sight(radius_km + 0 * east_rad, 0 * east_rad, east_rad)[:3])


def separation_deg(sight: Sight, latitude_deg: float) -> Float32:
    """The angle to the nearest visible point of the arc; 180° where none of it is visible."""
    points = np.stack([np.abs(sight.east), sight.north, sight.up], axis=1)
    parts = np.array_split(points, 1 + len(points) // _AT_ONCE)
    cosine = np.concatenate([(p @ _arc(latitude_deg)).max(axis=1, initial=-1) for p in parts])
    return np.asarray(np.degrees(np.arccos(np.minimum(cosine, 1))))


@lru_cache(maxsize=32)
def _map_deg(latitude_deg: float) -> Float32:
    """The separation over a stereographic map of the sky's eastern half."""
    x, y = np.meshgrid(*(np.arange(low, _CELLS + 1) / _CELLS for low in (0, -_CELLS)))
    x, y = x.ravel(), y.ravel()
    return separation_deg(Sight.along(2 * x, 2 * y, 1 - x**2 - y**2, x), latitude_deg)


def clear_of_arc(sight: Sight, latitude_deg: float, angle_deg: float) -> NDArray[np.bool_]:
    """The map settles most satellites, and those near the limit are measured one by one."""
    scale = _CELLS / (1 + np.maximum(sight.up, 0))
    column = (np.abs(sight.east) * scale + 0.5).astype(np.int32)
    row = (sight.north * scale + (_CELLS + 0.5)).astype(np.int32)
    apart_deg = _map_deg(latitude_deg).take(row * (_CELLS + 1) + column)
    close = np.flatnonzero(np.abs(apart_deg - angle_deg) < _CELL_REACH_DEG)
    apart_deg[close] = separation_deg(sight.take(close), latitude_deg)
    return np.asarray(apart_deg >= angle_deg)
