"""Fits a spacing to each layer of a constellation, from distances and counts alone."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from satcov.geometry.arrays import Float64
from satcov.models.intensity import Intensity
from satcov.models.nearest_first import MAX_QUANTILES, POISSON, NearestFirst, quantile_levels

GOOD_ENOUGH = 0.005  # the gap in the chance of an empty sky at which no quantile is added
_POINTS = 401
_ROUNDS = 2
_MOST_DISPERSION = 50.0
_TRUSTED = 0.1  # where other layers are empty less often, the whole sky says little of this one


class Observed(NamedTuple):
    """What real users saw, of one layer or of all together."""

    mean_visible: float
    variance_visible: float
    r_km: Float64
    empty_share: Float64  # of skies with no satellite within each r_km


def _fit_nearest(t: Float64, empty: Float64, weight: Float64) -> NearestFirst:
    """Poisson if that will do, else with the fewest quantiles that will.

    A gap matters only in skies that the other layers leave empty, which is the `weight`. That at
    the horizon is the floor of the outage, and so must be small beside the floor itself.
    """
    candidates = [POISSON]
    for count in range(MAX_QUANTILES + 1):
        quantiles = np.interp(quantile_levels(count) * (1 - empty[-1]), 1 - empty, t)
        candidates.append(NearestFirst(float(empty[-1]), tuple(quantiles.round(4).tolist()), 0))

    def misfit(spacing: NearestFirst) -> float:
        gap = np.abs(1 - spacing.within(t) - empty) * weight
        floor = gap[-1] / (1e-4 + 0.1 * empty[-1] * weight[-1])
        return float(max(gap.max() / GOOD_ENOUGH, floor, 1))

    return min(candidates, key=misfit)


def _with_variance(spacing: NearestFirst, total: float, variance: float) -> NearestFirst:
    """The dispersion that gives the number visible this variance, or the nearest to it."""
    low, high = -1.0, _MOST_DISPERSION
    for _ in range(16):
        middle = replace(spacing, dispersion=(low + high) / 2)
        is_low = middle.variance(total) < variance
        low, high = (middle.dispersion, high) if is_low else (low, middle.dispersion)
    return replace(spacing, dispersion=round((low + high) / 2, 2) + 0.0)


def fit_layers(
    layers: Sequence[Intensity], each: Sequence[Observed], whole: Observed, main: int
) -> tuple[NearestFirst, ...]:
    """Real layers are not quite independent, so their spacings also answer for the whole sky."""
    order = sorted(
        (k for k, layer in enumerate(layers) if layer.mean_visible > 0),
        key=lambda k: (k == main, layers[k].mean_visible),
    )
    spacings = [POISSON] * len(layers)
    if not order:
        return tuple(spacings)
    spans_km = np.array([layers[k].span_km for k in order])
    r_km = np.geomspace(spans_km.min(), spans_km.max(), _POINTS)
    t = [layer.mean_count(r_km) * (k in order) for k, layer in enumerate(layers)]
    *empty, all_empty = (
        np.append(np.interp(r_km[:-1], seen.r_km, seen.empty_share), seen.empty_share[-1])
        for seen in (*each, whole)
    )

    def rest(k: int) -> Float64:
        return np.asarray(np.prod([np.ones(_POINTS), *(empty[j] for j in order if j != k)], axis=0))

    def refit(k: int, to_whole: bool) -> tuple[NearestFirst, Float64]:
        others = rest(k)
        pull = (1 + _TRUSTED**2) * others / (others**2 + _TRUSTED**2)
        wanted = empty[k] + to_whole * pull * (all_empty - others * empty[k])
        wanted = np.minimum.accumulate(np.clip(wanted, np.maximum(1 - t[k], 0), 1))
        spacing = _fit_nearest(t[k], wanted, others)
        return spacing, 1 - spacing.within(t[k])

    for k in order:
        spacings[k], empty[k] = refit(k, to_whole=k == order[-1])
    for k in order * _ROUNDS:
        gap = np.abs(rest(k) * empty[k] - all_empty).max()
        if gap > 2 * GOOD_ENOUGH:
            spacing, mended = refit(k, to_whole=True)
            if np.abs(rest(k) * mended - all_empty).max() < gap:
                spacings[k], empty[k] = spacing, mended

    left = whole.variance_visible
    for k in order:
        variance = left if k == order[-1] else each[k].variance_visible
        spacings[k] = _with_variance(spacings[k], t[k][-1], variance)
        left -= spacings[k].variance(t[k][-1])
    return tuple(spacings)
