"""Fits a spacing's two parameters to how often the sky near a user is empty.

This is minimum-contrast estimation on the empty-space function. It sees positions alone: no link
budget, no fading and no coverage.
"""

from collections.abc import Callable
from itertools import product

import numpy as np
import scipy

from satcov.geometry.arrays import Float64
from satcov.models.intensity import Intensity
from satcov.models.spacing import Ordered, Patchy, Spacing

SMOOTHING = 0.2  # in ln r: two parameters should follow the trend, not the ripple of single shells
_CELLS = 120
_STARTS = list(product((0.1, 0.35, 0.6, 0.85), (0.05, 0.3, 0.6, 0.85)))

# Each form over the unit square, with Poisson at the origin.
_FORMS: tuple[Callable[[float, float], Spacing], ...] = (
    lambda x, y: Ordered(regularity=2 * x, trains=8 * y**2),
    lambda x, y: Patchy(gaps=0.95 * y**2, batch=1 / (1 - 0.98 * x)),
)


def fit_spacing(intensity: Intensity, r_km: Float64, empty_share: Float64) -> Spacing:
    """The best spacing, given the share of real skies with no satellite within each `r_km`."""
    if intensity.mean_visible == 0:
        return Ordered(0, 0)
    edges_km = np.geomspace(*intensity.span_km, _CELLS + 1)
    t, no_loss = intensity.mean_count(edges_km), np.zeros((1, _CELLS))
    observed = np.append(np.interp(edges_km[:-1], r_km, empty_share), empty_share[-1])

    # The last value holds for all greater distances, which gives empty skies their due weight.
    log_r = np.log(edges_km)
    centres = np.arange(log_r[0] - 2.5 * SMOOTHING, log_r[-1] + 3.5 * SMOOTHING, SMOOTHING / 4)
    bounds = np.concatenate([[-np.inf], (log_r[:-1] + log_r[1:]) / 2, [np.inf]])
    smooth = np.diff(scipy.special.ndtr((bounds - centres[:, None]) / SMOOTHING))

    def best(form: Callable[[float, float], Spacing]) -> tuple[float, Spacing]:
        def misfit(point: Float64) -> Float64:
            return np.asarray(smooth @ (form(*point).functional(t, no_loss)[0] - observed))

        start = min(map(np.array, _STARTS), key=lambda point: float(np.sum(misfit(point) ** 2)))
        found = scipy.optimize.least_squares(
            misfit, start, bounds=(0, 1), ftol=1e-5, xtol=1e-5, gtol=1e-12
        )
        return found.cost, form(*found.x.tolist())

    return min(map(best, _FORMS), key=lambda fit: fit[0])[1]
