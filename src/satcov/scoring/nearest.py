"""Lemmas 1 and 2, for an analytic model or for a real sky."""

import math

import numpy as np
from numpy.typing import ArrayLike

from satcov.analysis.lemmas import any_within
from satcov.errors import require
from satcov.geometry.arrays import Float64
from satcov.models.process import Process
from satcov.real.sky import Sky
from satcov.scoring.distribution import numbers


def _any_within(model: Process | Sky, distance_km: ArrayLike) -> Float64:
    if not isinstance(model, Sky):
        return any_within(model, distance_km)
    r_km = np.minimum(numbers("distance_km", distance_km), 1e30)  # an empty sky's is infinite
    with model._observation.batches() as batches:
        each = (np.sort(batch.sightings.nearest_km()) for batch in batches)
        within = sum(np.searchsorted(nearest_km, r_km, side="right") for nearest_km in each)
    return np.asarray(within / model.viewpoints)


def visibility_probability(model: Process | Sky) -> float:
    """Lemma 1: the chance that at least one satellite is visible; 1 - exp(-m(∞)) if Poisson.

    `model` may be a real sky.

    >>> model = satcov.ppp(100, altitude_km=550, mask_deg=25)
    >>> round(satcov.visibility_probability(model), 3)
    0.42
    """
    return float(_any_within(model, math.inf))


def nearest_distance_cdf(model: Process | Sky, distance_km: ArrayLike) -> Float64:
    """Lemma 2 as a CDF: P[the nearest is within the distance | one is visible].

    `model` may be a real sky.

    >>> model = satcov.ppp(100, altitude_km=550, mask_deg=25)
    >>> satcov.nearest_distance_cdf(model, [550, 800, 1200]).round(3)
    array([0.   , 0.415, 1.   ])
    """
    visible = visibility_probability(model)
    require(visible > 0, "the chance of seeing a satellite", 0, "above 0")
    return _any_within(model, distance_km) / visible
