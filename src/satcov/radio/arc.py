"""How far from the geostationary arc a user sees a satellite."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from satcov.geometry.arrays import Float32
from satcov.geometry.site import Sight, Site

GEOSTATIONARY_KM = 42_164.17  # from the Earth's centre
_ARC_POINTS = 360  # on half of the visible arc, and so about a quarter of a degree apart
_CELLS = 192  # of the map, from the zenith to the horizon
# No direction is farther than this from the centre of its cell: half a diagonal, which the
# stereographic projection at most doubles.
_CELL_REACH_DEG = math.degrees(math.sqrt(2) / _CELLS)
_DIRECTIONS_AT_ONCE = 4096  # so that a table by [direction, point of the arc] stays small


@lru_cache(maxsize=32)
def _arc(latitude_deg: float) -> Float32:
    """Unit vectors, [axis, point], along the eastern half of the arc's part above the horizon."""
    site = Site(latitude_deg, mask_deg=0)
    half_width_rad = site.visible_half_width_rad(np.array([GEOSTATIONARY_KM]), np.zeros(1))[0]
    points = _ARC_POINTS if half_width_rad > 0 else 0
    east_rad = np.linspace(0, half_width_rad, points)
    sight = site.sight(np.full(points, GEOSTATIONARY_KM), np.zeros(points), east_rad)
    return np.array([sight.east, sight.north, sight.up])


def separation_deg(sight: Sight, latitude_deg: float) -> Float32:
    """The angle to the nearest visible point of the arc; 180° where none of it is visible."""
    # The arc is symmetric about the meridian, so every direction is mirrored into the east.
    directions = np.stack([np.abs(sight.east), sight.north, sight.up], axis=1)
    cosines = []
    for part in np.array_split(directions, 1 + len(directions) // _DIRECTIONS_AT_ONCE):
        cosines.append((part @ _arc(latitude_deg)).max(axis=1, initial=-1))
    return np.asarray(np.degrees(np.arccos(np.minimum(np.concatenate(cosines), 1))))


@lru_cache(maxsize=32)
def _map_deg(latitude_deg: float) -> Float32:
    """The separation over a stereographic map of the sky's eastern half, row after row.

    A direction is at x = east / (1 + up) and y = north / (1 + up).
    """
    x_grid, y_grid = np.meshgrid(np.arange(_CELLS + 1), np.arange(-_CELLS, _CELLS + 1))
    x = x_grid.ravel() / _CELLS
    y = y_grid.ravel() / _CELLS
    unused_radius_km = np.zeros(len(x))
    sight = Sight.along(2 * x, 2 * y, 1 - x**2 - y**2, unused_radius_km)
    return separation_deg(sight, latitude_deg)


def clear_of_arc(sight: Sight, latitude_deg: float, angle_deg: float) -> NDArray[np.bool_]:
    """Whether each satellite is seen at least so far from the arc.

    The map settles most satellites, and those near the limit are measured one by one.
    """
    scale = _CELLS / (1 + np.maximum(sight.up, 0))
    column = (np.abs(sight.east) * scale + 0.5).astype(np.int32)
    row = (sight.north * scale + (_CELLS + 0.5)).astype(np.int32)
    apart_deg = _map_deg(latitude_deg).take(row * (_CELLS + 1) + column)
    in_doubt = np.flatnonzero(np.abs(apart_deg - angle_deg) < _CELL_REACH_DEG)
    apart_deg[in_doubt] = separation_deg(sight.take(in_doubt), latitude_deg)
    return np.asarray(apart_deg >= angle_deg)
