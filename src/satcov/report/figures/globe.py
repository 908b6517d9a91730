"""Points in space round the Earth, in orthographic projection."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle

from satcov.geometry.arrays import Float64
from satcov.geometry.site import EARTH_RADIUS_KM

_VIEWER_LATITUDE_RAD = math.radians(25)  # enough to show the north pole


class _Projected(NamedTuple):
    right_km: Float64
    up_km: Float64
    towards_km: Float64  # the viewer, who is far away


def _project(x_km: Float64, y_km: Float64, z_km: Float64) -> _Projected:
    cosine = math.cos(_VIEWER_LATITUDE_RAD)
    sine = math.sin(_VIEWER_LATITUDE_RAD)
    return _Projected(
        right_km=y_km, up_km=z_km * cosine - x_km * sine, towards_km=x_km * cosine + z_km * sine
    )


def _near_side(latitude_rad: Float64, longitude_rad: Float64) -> Float64:
    """A line on the ground as [point, right and up], which is broken where the Earth hides it."""
    line = _project(
        EARTH_RADIUS_KM * np.cos(latitude_rad) * np.cos(longitude_rad),
        EARTH_RADIUS_KM * np.cos(latitude_rad) * np.sin(longitude_rad),
        EARTH_RADIUS_KM * np.sin(latitude_rad),
    )
    return np.column_stack([line.right_km, np.where(line.towards_km >= 0, line.up_km, np.nan)])


def draw_earth(axes: Axes, highest_km: float) -> None:
    """Draw the Earth with its graticule, and leave room for satellites up to this altitude."""
    axes.add_patch(Circle((0, 0), EARTH_RADIUS_KM, facecolor="#eef2f6", edgecolor="#9aa7b4"))
    turn_rad = np.linspace(0, math.tau, 181)
    graticule = []
    for latitude_rad in np.radians(np.arange(-60, 61, 30)):
        graticule.append(_near_side(np.full_like(turn_rad, latitude_rad), turn_rad))
    for longitude_rad in np.radians(np.arange(15, 180, 30)):
        graticule.append(_near_side(turn_rad, np.full_like(turn_rad, longitude_rad)))
    axes.add_collection(LineCollection(graticule, color="#c3ccd6", linewidth=0.5, zorder=1))
    reach_km = 1.02 * (EARTH_RADIUS_KM + highest_km)
    axes.set(xlim=(-reach_km, reach_km), ylim=(-reach_km, reach_km), aspect="equal")
    axes.set_axis_off()


def in_sight(points: pd.DataFrame) -> pd.DataFrame:
    """The points that the Earth does not hide, with `right_km` and `up_km`, the farthest first."""
    seen = _project(points.x_km.to_numpy(), points.y_km.to_numpy(), points.z_km.to_numpy())
    is_in_front = seen.towards_km > 0
    is_beside = np.hypot(seen.right_km, seen.up_km) > EARTH_RADIUS_KM
    return points.assign(**seen._asdict())[is_in_front | is_beside].sort_values("towards_km")
