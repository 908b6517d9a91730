"""What the headline site sees: its nearest satellite's distance, and its sky at one instant."""

import math
from datetime import datetime

import numpy as np

from satcov.analysis.lemmas import any_within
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
_DISTANCES = 400  # enough for a smooth line


def _analytic_models(sky: Sky) -> dict[tuple[str, str], Process]:
    """By name and density."""
    models = {}
    for name, kind in MODELS.items():
        for density in kind.densities:
            model = sky.model(name, density)
            if isinstance(model, Process):
                models[name, density] = model
    return models


def nearest_rows(sky: Sky) -> list[list[object]]:
    """The nearest satellite's distance given that one is visible: real, and by analysis."""
    if sky.mean_visible == 0:
        return []
    models = _analytic_models(sky)
    spans_km = np.array([model.intensity.span_km for model in models.values()])
    grid_km = np.geomspace(spans_km.min(), spans_km.max(), _DISTANCES).round(1)

    observed = sky.ingredients.observed.whole
    real_within = 1 - observed.empty_share
    cdfs = {("real", ""): np.interp(grid_km, observed.r_km, real_within / real_within[-1])}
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
    observation = sky.observation
    xyz_km = fly(observation.orbits.sets, when, np.zeros(1))[:, 0].astype(float)
    x_km, y_km, z_km = xyz_km[:, np.isfinite(xyz_km[0])]
    east_rad = np.arctan2(y_km, x_km) - math.radians(SEOUL_LONGITUDE_DEG)
    sight = observation.ring.site.sight(np.hypot(x_km, y_km), z_km, east_rad)
    columns = [x_km, y_km, z_km, sight.altitude_km, sight.azimuth_deg, sight.elevation_deg]
    places = np.round(columns, 2).T.tolist()
    are_visible = (sight.elevation_deg >= sky.mask_deg).tolist()
    return [
        [observation.name, *place, is_visible]
        for place, is_visible in zip(places, are_visible, strict=True)
    ]
