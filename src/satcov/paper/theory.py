"""The paper's checks of its own analysis, which need no tracked orbit."""

from dataclasses import replace

import numpy as np
import pandas as pd

from satcov.analysis.engine import METHODS, analytic_law
from satcov.analysis.lemmas import nearest_distance_pdf
from satcov.analysis.sampling import simulated_law
from satcov.analysis.sinr_law import threshold_grid_db
from satcov.geometry.site import EARTH_RADIUS_KM
from satcov.models.heights import UniformHeights
from satcov.models.poisson import rhm
from satcov.radio.fading import SHADOWING
from satcov.radio.link import Link
from satcov.scoring.nearest import nearest_distance_cdf

SATELLITES = 8245
HEIGHTS = UniformHeights(550, 650)
SKIES = 100_000
PAPER_THRESHOLD_DB = 3.0
# The paper's sketch of the two processes; the heights are spread widely so that they show.
SKETCH_SATELLITES = 300
SKETCH_HEIGHTS = UniformHeights(550, 3000)


def accuracy_table(link: Link, mask_deg: float, seed: int) -> pd.DataFrame:
    """Theorem 1, Corollary 1, the exact curve and a simulation, under each shadowing."""
    model = rhm(SATELLITES, HEIGHTS, mask_deg)
    links = {name: replace(link, fading=fading) for name, fading in SHADOWING.items()}
    laws = {
        (name, method): analytic_law(model, each, method)
        if method in METHODS
        else simulated_law(model, each, seed, SKIES)
        for name, each in links.items()
        for method in (*METHODS, "simulation")
    }
    low_db, high_db = np.array([laws[name, "exact"].fall_db for name in links]).T
    # A decade of outage takes 10 dB, and under 1e-4 there is nothing to see.
    thresholds_db = threshold_grid_db(
        min(low_db.min() + 30, PAPER_THRESHOLD_DB), max(high_db.max(), PAPER_THRESHOLD_DB)
    )
    parts = []
    for (name, method), law in laws.items():
        columns = {"threshold_db": thresholds_db, "coverage": law.coverage(thresholds_db)}
        columns["standard_error"] = law.errors(thresholds_db)[0]
        parts.append(pd.DataFrame({"shadowing": name, "method": method, **columns}))
    return pd.concat(parts)


def lemma2_table(mask_deg: float, seed: int) -> pd.DataFrame:
    model, rng = rhm(SATELLITES, HEIGHTS, mask_deg), np.random.default_rng(seed)
    nearest_km = np.concatenate([model.draw(rng, SKIES // 10).nearest_km() for _ in range(10)])
    nearest_km = np.sort(nearest_km[np.isfinite(nearest_km)])
    half_km = 2.5
    r_km = np.arange(HEIGHTS.low_km - half_km, nearest_km[-1] + half_km, 2 * half_km)
    below = np.searchsorted(nearest_km, [r_km - half_km, r_km, r_km + half_km]) / len(nearest_km)
    return pd.DataFrame(
        {
            "distance_km": r_km,
            "pdf_per_km": nearest_distance_pdf(model, r_km),
            "simulated_pdf_per_km": (below[2] - below[0]) / (2 * half_km),
            "cdf": nearest_distance_cdf(model, r_km),
            "simulated_cdf": below[1],
        }
    )


def fading_table() -> pd.DataFrame:
    parts = []
    for name, fading in SHADOWING.items():
        gamma, power = fading.gamma_fit().with_integer_shape(), np.linspace(0, 5, 251) * fading.mean
        cdfs = {"shadowed_rician_cdf": fading.cdf(power), "gamma_cdf": gamma.cdf(power)}
        parts.append(
            pd.DataFrame({"shadowing": name, "alpha": gamma.shape, "power": power, **cdfs})
        )
    return pd.concat(parts)


def sketch_table(seed: int) -> pd.DataFrame:
    """One Poisson draw on a shell, and the same points displaced by random heights."""
    rng = np.random.default_rng(seed)
    directions = rng.standard_normal((rng.poisson(SKETCH_SATELLITES), 3))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    altitudes_km = {
        "ppp": np.full(len(directions), float(SKETCH_HEIGHTS.low_km)),
        "rhm": SKETCH_HEIGHTS.draw(rng, len(directions)),
    }
    return pd.concat(
        pd.DataFrame(
            directions * (EARTH_RADIUS_KM + altitude_km[:, None]), columns=["x_km", "y_km", "z_km"]
        ).assign(altitude_km=altitude_km, model=name)
        for name, altitude_km in altitudes_km.items()
    )
