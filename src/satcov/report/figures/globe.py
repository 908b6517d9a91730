"""Points in space round the Earth."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from satcov.geometry.arrays import Float64
from satcov.geometry.site import EARTH_RADIUS_KM

_TILT = math.radians(25)


def _project(x_km: Float64, y_km: Float64, z_km: Float64) -> tuple[Float64, Float64, Float64]:
    """Right, up, and towards a distant viewer at 25° N."""
    cos, sin = math.cos(_TILT), math.sin(_TILT)
    return y_km, z_km * cos - x_km * sin, x_km * cos + z_km * sin


def draw_earth(axes: Axes, reach_km: float) -> None:
    axes.add_patch(Circle((0, 0), EARTH_RADIUS_KM, facecolor="#eef2f6", edgecolor="#9aa7b4"))
    turn = np.linspace(0, math.tau, 181)
    parallels = [(np.full_like(turn, at), turn) for at in np.radians(np.arange(-60, 61, 30))]
    meridians = [(turn, np.full_like(turn, at)) for at in np.radians(np.arange(15, 180, 30))]
    for latitude, longitude in parallels + meridians:
        right, up, towards = _project(
            EARTH_RADIUS_KM * np.cos(latitude) * np.cos(longitude),
            EARTH_RADIUS_KM * np.cos(latitude) * np.sin(longitude),
            EARTH_RADIUS_KM * np.sin(latitude),
        )
        axes.plot(right, np.where(towards >= 0, up, np.nan), color="#c3ccd6", lw=0.5, zorder=1)
    axes.set(xlim=(-reach_km, reach_km), ylim=(-reach_km, reach_km), aspect="equal")
    axes.set_axis_off()


def in_sight(points: pd.DataFrame) -> pd.DataFrame:
    """The points that the Earth does not hide, with `right_km` and `up_km`, the farthest first."""
    right, up, towards = _project(*(points[key].to_numpy() for key in ("x_km", "y_km", "z_km")))
    placed = points.assign(right_km=right, up_km=up, towards_km=towards)
    return placed[(towards > 0) | (np.hypot(right, up) > EARTH_RADIUS_KM)].sort_values("towards_km")
