"""What the headline site sees: its nearest satellite's distance, and its sky at one instant."""

import math

import numpy as np

from satcov.geometry import EARTH_RADIUS_KM, Array, Site
from satcov.models.engine import any_within
from satcov.models.fit import Fit
from satcov.models.registry import MODELS
from satcov.orbits.snapshots import Positions

SEOUL_LONGITUDE_DEG = 126.98  # only the picture of one user's sky needs a longitude
COLUMNS = {
    "nearest": ["constellation", "latitude_deg", "model", "density", "distance_km", "cdf"],
    "positions": [
        *("constellation", "x_km", "y_km", "z_km", "altitude_km"),
        *("azimuth_deg", "elevation_deg", "visible"),
    ],
}


def nearest_rows(
    fit: Fit, latitude_deg: float, r_km: Array, empty_share: Array
) -> list[list[object]]:
    """The nearest satellite's distance given that one is visible: real, and by each model."""
    if fit.sites[latitude_deg].mean_visible == 0:
        return []
    real = (1 - empty_share) / (1 - empty_share[-1])
    models = {
        (name, density): fit.model(name, latitude_deg, density)
        for name, entry in MODELS.items()
        for density in entry.densities
    }
    spans_km = np.array([model.intensity.span_km for model in models.values()])
    grid_km = np.geomspace(spans_km.min(), spans_km.max(), 400).round(1)
    cdfs = {("real", ""): np.interp(grid_km, r_km, real)}
    for key, model in models.items():
        within = any_within(model, [*grid_km, math.inf])
        cdfs[key] = within[:-1] / max(within[-1], 1e-300)
    return [
        [fit.constellation, latitude_deg, *key, *point]
        for key, cdf in cdfs.items()
        for point in zip(grid_km.tolist(), cdf.tolist(), strict=True)
    ]


def position_rows(constellation: str, positions: Positions, site: Site) -> list[list[object]]:
    """Each satellite at the first instant, Earth-fixed and as seen from Seoul's longitude."""
    present = np.isfinite(positions.radius_km[0])
    radius_km, latitude, longitude = (part[0, present].astype(float) for part in positions[1:])
    axis_km, z_km = radius_km * np.cos(latitude), radius_km * np.sin(latitude)
    east_rad = longitude - math.radians(SEOUL_LONGITUDE_DEG)
    (site_axis_km, site_z_km), (cos, sin) = site.position_km, site.up
    north_km = (z_km - site_z_km) * cos - (axis_km * np.cos(east_rad) - site_axis_km) * sin
    elevation_deg = site.elevation_deg(axis_km, z_km, east_rad)
    columns = [
        *(axis_km * np.cos(longitude), axis_km * np.sin(longitude), z_km),
        radius_km - EARTH_RADIUS_KM,
        np.degrees(np.arctan2(axis_km * np.sin(east_rad), north_km)) % 360,
        elevation_deg,
    ]
    rows = zip(np.round(columns, 2).T.tolist(), elevation_deg >= site.mask_deg, strict=True)
    return [[constellation, *row, bool(visible)] for row, visible in rows]
