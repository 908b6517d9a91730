"""Analytic coverage of any process, from its generating functional.

The serving link's P[X > x] is written as a sum of exponentials, so coverage is a sum of Laplace
transforms of interference and noise. docs/models.md gives the steps.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from satcov.errors import require
from satcov.geometry import Array
from satcov.models.intensity import Intensity
from satcov.models.process import Process
from satcov.radio.fading import Complex, Gamma, GammaMixture, ShadowedRician
from satcov.radio.link import Link

METHODS = ("exact", "gamma", "alzer")
_ALIASING = 1e-7
_SILENT = 1e-7  # a floor under h, which we divide by: as if one interferer in 10⁷ were off
_STENCIL = np.arange(-3, 5)
_MAX_ALZER_SHAPE = 20  # beyond this, the alternating sum loses its digits
_ENTRIES_AT_ONCE = 30_000


def interferer_law(link: Link, method: str) -> ShadowedRician | Gamma:
    require(method in METHODS, "method", method, "exact, gamma or alzer")
    return link.fading if method == "exact" else link.fading.gamma_fit().with_integer_shape()


def checked_thresholds(thresholds_db: ArrayLike) -> Array:
    thresholds = np.asarray(thresholds_db, dtype=float)
    usable = bool(np.all(np.abs(thresholds) <= 1000))
    require(usable, "thresholds_db", thresholds_db, "numbers from -1000 to 1000")
    return thresholds


def _cauchy_terms(law: GammaMixture) -> tuple[Complex, Complex]:
    """(a, b) with P[X > x] = Re Σ a exp(-b x), to 1e-7.

    Theorem 1's terms (-s)^k L^(k)(s) / k! are the Taylor coefficients of z ↦ L(s (1 - z)), which
    Cauchy's integral on a circle gives for all k at once.
    """
    beyond = np.cumsum(law.weights[::-1])[::-1]  # the weight of the k-th derivative
    if len(beyond) == 1:
        return np.ones(1), np.full(1, 1 / law.scale)
    half = max(6, math.ceil(0.6 * len(beyond)))  # the circle's other half is the conjugate
    z = _ALIASING ** (1 / (2 * half)) * np.exp(1j * math.pi * (np.arange(half) + 0.5) / half)
    return (beyond * z[:, None] ** -np.arange(len(beyond))).sum(axis=1) / half, (1 - z) / law.scale


def _alzer_terms(law: Gamma) -> tuple[Complex, Complex]:
    """Corollary 1: the binomial expansion of Proposition 2's bound."""
    shape = round(law.shape)
    require(shape <= _MAX_ALZER_SHAPE, "α", shape, f"at most {_MAX_ALZER_SHAPE} for alzer")
    k = np.arange(1, shape + 1)
    weights = np.array([math.comb(shape, j) * (-1) ** (j + 1) for j in k.tolist()], float)
    return weights, k * law.alzer_rate


def distance_cells(m: Intensity, count: int, start_km: float = 0) -> tuple[Array, Array]:
    """Edges and centres of mass of cells of distance, finest where the nearest satellite is."""
    fine_km = np.geomspace(max(m.span_km[0], start_km), m.span_km[1], 4096)
    mass = np.maximum.accumulate(m.mean_count(fine_km))
    mass -= mass[0]
    nearness = -np.expm1(-mass / 3)
    effort = np.linspace(0, 1, len(fine_km)) + nearness / max(nearness[-1], 1e-300)
    log_edges = np.interp(np.linspace(0, effort[-1], count + 1), effort, np.log(fine_km))
    edges_km, width = np.exp(log_edges), np.diff(log_edges)
    at_edges = m.mean_count(edges_km)
    inner = m.mean_count(np.exp(log_edges[:-1] + width / 2)) - at_edges[:-1]
    inner_share = np.clip(inner / np.maximum(np.diff(at_edges), 1e-300), 0, 1)
    return edges_km, np.exp(log_edges[:-1] + width * (5 - 4 * inner_share) / 6)  # Simpson's rule


def _lagrange_weights(fraction: Array) -> Array:
    powers = np.vander(fraction.ravel(), len(_STENCIL))
    return np.asarray(powers @ np.linalg.inv(np.vander(_STENCIL))).reshape(*fraction.shape, -1)


def coverage(
    model: Process, link: Link, thresholds_db: ArrayLike, method: str = "exact", cells: int = 300
) -> Array:
    """P[SINR > threshold]. A user who sees no satellite is not covered.

    `method` is `exact` (true Shadowed-Rician fading, any m), `gamma` (Theorem 1) or `alzer`
    (Corollary 1). With 300 `cells` of distance the error is about 1e-5, or 2e-4 for a Cox model
    with crowded orbits. It falls as their square.
    """
    law = interferer_law(link, method)
    thresholds = checked_thresholds(thresholds_db)
    require(cells >= 2, "cells", cells, "2 or more")
    if model.intensity.mean_visible == 0 or thresholds.size == 0:
        return np.zeros(thresholds.shape)
    if method == "alzer" and isinstance(law, Gamma):
        weights, rates = _alzer_terms(law)
    else:
        weights, rates = _cauchy_terms(law.mixture())

    # Steeper path loss and narrower fading make the integrand sharper.
    beta, sharpness = link.path_loss_exponent, max(1, math.sqrt(link.fading.gamma_fit().shape / 3))
    edges_km, r_km = distance_cells(model.intensity, round(cells * max(1, beta / 2) * sharpness))

    # Coverage needs s = τ r^β for each threshold and cell: tabulate over s, and interpolate.
    step_db = 1 / sharpness
    wanted = (thresholds.reshape(-1, 1) + 10 * beta * np.log10(r_km)) / step_db
    below = np.floor(wanted).astype(np.intp)
    grid = np.unique(np.unique(below)[:, None] + _STENCIL)
    table = np.empty((len(grid), len(r_km)))
    rows = max(2, _ENTRIES_AT_ONCE // (len(rates) * len(r_km)))
    for part in np.array_split(np.arange(len(grid)), max(1, len(grid) // rows)):
        s = np.outer(10 ** (grid[part] * step_db / 10), rates).reshape(-1, 1)
        h = _SILENT + (1 - _SILENT) * law.laplace(s * (link.interferer_gain * r_km**-beta))
        # Skies whose nearest satellite is in the cell, less that satellite's own factor.
        served = -np.diff(model.functional(edges_km, h)) / h * np.exp(-s * link.noise)
        table[part] = np.einsum(
            "j,sjr->sr", weights, served.reshape(len(part), len(rates), -1)
        ).real

    at = np.searchsorted(grid, below)[..., None] + _STENCIL
    terms = table[at, np.arange(len(r_km))[:, None]] * _lagrange_weights(wanted - below)
    return np.asarray(np.clip(terms.sum(axis=(1, 2)), 0, 1).reshape(thresholds.shape))


def any_within(model: Process, distance_km: ArrayLike) -> Array:
    """The chance that a visible satellite is within the distance."""
    require(not np.isnan(np.asarray(distance_km)).any(), "distance_km", distance_km, "a number")
    span_km = model.intensity.span_km
    r_km = np.clip(np.asarray(distance_km, dtype=float), *span_km)
    edges_km = np.unique([*span_km, *r_km.ravel()])
    void = model.functional(edges_km, np.ones((1, len(edges_km) - 1)))[0]
    return np.asarray(np.clip(1 - void, 0, 1)[np.searchsorted(edges_km, r_km)])


def visibility_probability(model: Process) -> float:
    """Lemma 1: the chance that at least one satellite is visible; 1 - exp(-m(∞)) if Poisson."""
    return float(any_within(model, math.inf))


def nearest_distance_cdf(model: Process, distance_km: ArrayLike) -> Array:
    """Lemma 2 as a CDF: P[the nearest is within the distance | one is visible]."""
    visible = visibility_probability(model)
    require(visible > 0, "the chance of seeing a satellite", 0, "above 0")
    return any_within(model, distance_km) / visible
