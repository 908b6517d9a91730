"""What the headline site sees: its nearest satellite's distance, and its sky at one instant."""

import math
from datetime import datetime

import numpy as np

from satcov.analysis.lemmas import any_within
from satcov.fitting.fit import Fit
from satcov.fitting.registry import MODELS
from satcov.models.process import Process
from satcov.orbits.propagate import fly
from satcov.real.sky import Sky

SEOUL_LONGITUDE_DEG = 126.98  # only the picture of one user's sky needs a longitude
COLUMNS = {
    "nearest": ["constellation", "latitude_deg", "model", "density", "distance_km", "cdf"],
    "positions": [
        *("constellation", "x_km", "y_km", "z_km", "altitude_km"),
        *("azimuth_deg", "elevation_deg", "visible"),
    ],
}


def nearest_rows(sky: Sky, fit: Fit | None = None) -> list[list[object]]:
    """The nearest satellite's distance given that one is visible: real, and by analysis."""
    if sky.mean_visible == 0:
        return []
    seen = sky.ingredients.observed.whole
    real = (1 - seen.empty_share) / (1 - seen.empty_share[-1])
    models: dict[tuple[str, str], Process] = {}
    for name, kind in MODELS.items():
        for density in kind.densities:
            model = sky.model(name, density)
            if isinstance(model, Process):
                models[name, density] = model
    spans_km = np.array([model.intensity.span_km for model in models.values()])
    grid_km = np.geomspace(spans_km.min(), spans_km.max(), 400).round(1)
    cdfs = {("real", ""): np.interp(grid_km, seen.r_km, real)}
    for key, model in models.items():
        within = any_within(model, [*grid_km, math.inf])
        cdfs[key] = within[:-1] / max(within[-1], 1e-300)
    return [
        [sky.observation.name, sky.latitude_deg, *key, *point]
        for key, cdf in cdfs.items()
        for point in zip(grid_km.tolist(), cdf.tolist(), strict=True)
    ]


def position_rows(sky: Sky, when: datetime) -> list[list[object]]:
    """Each satellite at one instant, Earth-fixed and as seen from Seoul's longitude."""
    xyz_km = fly(sky.observation.orbits.sets, when, np.zeros(1))[:, 0].astype(float)
    x_km, y_km, z_km = xyz_km[:, np.isfinite(xyz_km[0])]
    east_rad = np.arctan2(y_km, x_km) - math.radians(SEOUL_LONGITUDE_DEG)
    sight = sky.observation.ring.site.sight(np.hypot(x_km, y_km), z_km, east_rad)
    columns = [x_km, y_km, z_km, sight.altitude_km, sight.azimuth_deg, sight.elevation_deg]
    rows = zip(np.round(columns, 2).T.tolist(), sight.elevation_deg >= sky.mask_deg, strict=True)
    return [[sky.observation.name, *row, bool(visible)] for row, visible in rows]
