"""Fits of f_H to observed altitudes, and how good they are."""

import math
from typing import NamedTuple

import numpy as np

from satcov.geometry.arrays import Float64
from satcov.models.heights import (
    LOWEST_KM,
    EmpiricalHeights,
    Heights,
    MixtureHeights,
    UniformHeights,
)

BIN_KM = 1.0
MAX_COMPONENTS = 5
GOOD_ENOUGH_KS = 0.02
_EM_STEPS = 300


class Goodness(NamedTuple):
    ks: float  # the largest gap between the two CDFs
    wasserstein_km: float  # the area between them


def goodness(law: Heights, observed: EmpiricalHeights) -> Goodness:
    """Distances between the CDFs, at the edges of the histogram's bins.

    There is no p-value: the samples are the same satellites seen many times.
    """
    low, high = min(law.span_km[0], observed.span_km[0]), max(law.span_km[1], observed.span_km[1])
    edges_km = np.arange(math.floor(low / BIN_KM) - 1, high / BIN_KM + 1) * BIN_KM
    gap = np.abs(law.cdf(edges_km) - observed.cdf(edges_km))
    return Goodness(float(gap.max()), float(gap.sum() * BIN_KM))


def fit_uniform(observed: Heights) -> UniformHeights:
    """The uniform law with the same mean and variance; the range alone would follow one stray."""
    half_km = min(math.sqrt(3) * observed.std_km, max(0, observed.mean_km - LOWEST_KM))
    return UniformHeights(observed.mean_km - half_km, observed.mean_km + half_km)


def _expectation_maximisation(observed: EmpiricalHeights, start: Float64) -> tuple[float, Float64]:
    """(log likelihood, rows of weights, means and deviations) from such rows as a start."""
    x, mass = observed.altitudes_km[:, None], observed.weights[:, None]
    weights, means, stds = start
    likelihood = -math.inf
    for _ in range(_EM_STEPS):
        joint = weights / stds * np.exp(-np.minimum(((x - means) / stds) ** 2 / 2, 500))
        total = joint.sum(axis=1, keepdims=True)
        before, likelihood = likelihood, float((mass * np.log(total)).sum())
        if abs(likelihood - before) < 1e-7:
            break
        share = mass * joint / total
        weights = share.sum(axis=0)
        means = (share * x).sum(axis=0) / weights
        stds = np.sqrt((share * (x - means) ** 2).sum(axis=0) / weights).clip(BIN_KM / 2)
    return likelihood, np.array([weights, means, stds])


def _splits(parts: Float64) -> list[Float64]:
    """Starts with one more component: each in turn is split sideways, or into core and skirt."""
    starts = []
    for index, (weight, mean, std) in enumerate(parts.T):
        for shift, narrow, wide in ((0.8, 0.6, 0.6), (0.0, 0.3, 1.4)):
            pair = [
                [weight / 2, weight / 2],
                [mean - shift * std, mean + shift * std],
                [narrow * std, wide * std],
            ]
            starts.append(np.hstack([np.delete(parts, index, axis=1), pair]))
    return starts


def fit_mixture(observed: EmpiricalHeights) -> MixtureHeights:
    """The normal mixture of fewest components, five at most, whose KS distance is within 0.02."""
    parts = np.array([[1.0], [observed.mean_km], [max(observed.std_km, BIN_KM / 2)]])
    while True:
        weights, means, stds = (tuple(row) for row in parts[:, np.argsort(parts[1])].tolist())
        law = MixtureHeights(weights, means, stds)
        if len(weights) == MAX_COMPONENTS or goodness(law, observed).ks <= GOOD_ENOUGH_KS:
            return law
        fits = [_expectation_maximisation(observed, start) for start in _splits(parts)]
        parts = max(fits, key=lambda fit: fit[0])[1]
