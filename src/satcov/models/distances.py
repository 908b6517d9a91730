"""Lemmas 1 and 2, for any process: whether a satellite is visible, and how far the nearest is."""

import math

import numpy as np
from numpy.typing import ArrayLike

from satcov.errors import require
from satcov.geometry import Array
from satcov.models.process import Process, require_process


def any_within(model: Process, distance_km: ArrayLike) -> Array:
    """The chance that a visible satellite is within the distance."""
    require_process(model)
    is_usable = np.asarray(distance_km).dtype.kind in "fiu" and not np.isnan(distance_km).any()
    require(is_usable, "distance_km", distance_km, "a number")
    span_km = model.intensity.span_km
    r_km = np.clip(np.asarray(distance_km, dtype=float), *span_km)
    edges_km = np.unique([*span_km, *r_km.ravel()])
    t = np.array([part.mean_count(edges_km) for part in model.parts])
    void = model.functional(t, np.zeros((1, len(edges_km) - 1)))[0]
    return np.asarray(np.clip(1 - void, 0, 1)[np.searchsorted(edges_km, r_km)])


def visibility_probability(model: Process) -> float:
    """Lemma 1: the chance that at least one satellite is visible; 1 - exp(-m(∞)) if Poisson."""
    return float(any_within(model, math.inf))


def nearest_distance_cdf(model: Process, distance_km: ArrayLike) -> Array:
    """Lemma 2 as a CDF: P[the nearest is within the distance | one is visible]."""
    visible = visibility_probability(model)
    require(visible > 0, "the chance of seeing a satellite", 0, "above 0")
    return any_within(model, distance_km) / visible
