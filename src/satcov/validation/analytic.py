"""Every model's analytic curve, for each case of a run."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from satcov.geometry import Array
from satcov.models.engine import coverage, distance_cells
from satcov.models.fit import Fit
from satcov.models.process import Process
from satcov.models.registry import MODELS
from satcov.radio.link import Link
from satcov.validation.curves import Case, Curve, threshold_grid_db

CELLS = 120  # good to about 0.005 pp, far below the real curve's noise
_TAIL = 1e-4


def whole_fall_db(model: Process, link: Link) -> Array:
    """Thresholds beyond which the curve is within 0.01 pp of flat."""
    m, beta = model.intensity, link.path_loss_exponent
    power = link.fading.mean * np.geomspace(1e-7, 1e3, 201)
    weak, strong = np.interp([_TAIL, 1 - _TAIL], link.fading.cdf(power), power)
    edges_km, r_km = distance_cells(m, 32)
    mean_power = link.fading.mean * float(np.diff(m.mean_count(edges_km)) @ r_km**-beta)
    lowest = weak * m.span_km[1] ** -beta / (link.noise + link.interferer_gain * mean_power)
    highest = strong * m.span_km[0] ** -beta / link.noise
    return threshold_grid_db(10 * math.log10(lowest), 10 * math.log10(highest))


def model_curves(
    fit: Fit, cases: Sequence[Case], progress: Callable[[float], None] = lambda share: None
) -> list[Curve]:
    """No curves are made for a site from which the real constellation is never visible."""
    curves = []
    for done, case in enumerate(cases):
        if fit.sites[case.latitude_deg].mean_visible == 0:
            continue
        for name, entry in MODELS.items():
            for density in entry.densities[: 1 if case.reading else None]:
                model = fit.model(name, case.latitude_deg, density)
                thresholds_db = whole_fall_db(model, case.link)
                values = coverage(model, case.link, thresholds_db, cells=CELLS)
                labels = case.latitude_deg, case.reading, name, density
                no_noise = np.zeros_like(values)
                curves.append(Curve(*labels, thresholds_db, values, no_noise, no_noise))
        progress(done / len(cases))
    return curves
