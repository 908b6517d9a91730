"""The thresholds at which curves are compared and tabulated."""

from collections.abc import Sequence

import numpy as np

from satcov.analysis.law import Law
from satcov.analysis.sinr_law import threshold_grid_db
from satcov.geometry.arrays import Float64
from satcov.scoring.curves import FLAT, Curve

_POINTS = 101  # evenly spaced, and as many again at the real curve's percentiles
_MOST_COUNTS = 2000  # whole numbers that each get a threshold
_NO_HEIGHT = 1e-12  # a floor under the height of a curve that never rises above 0


def _worst_threshold(model: Curve, real: Curve) -> float:
    """Both are straight between their own thresholds, so their largest gap is at one of those."""
    either = np.union1d(model.thresholds, real.thresholds)
    gaps = np.abs(model.at(either) - real.at(either))
    return float(either[gaps.argmax()])


def sinr_grid_db(reals: Sequence[Curve], models: Sequence[Curve]) -> Float64:
    """In even steps, from where the first curve starts to fall to where the last has reached 0.

    `reals` has the real curve, and may have that of the next day.
    """
    curves = [*reals, *models]
    low_db = min(curve.thresholds[0] for curve in curves)
    high_db = max(curve.thresholds[-1] for curve in curves)
    even_db = threshold_grid_db(low_db, high_db, reals[0].step_db)

    values = np.array([curve.at(even_db) for curve in curves])
    shares = values / np.maximum(values[:, :1], _NO_HEIGHT)
    has_begun = (shares < 1 - FLAT).any(axis=0)
    is_unfinished = (shares > FLAT).any(axis=0)
    first = max(int(np.argmax(has_begun)) - 1, 0)
    last = len(even_db) - int(np.argmax(is_unfinished[::-1]))
    even_db = even_db[first : last + 1]

    # A steep curve has thresholds between these. Take the real one's, and each largest gap's.
    worst_db = [_worst_threshold(model, real) for model in models for real in reals]
    between_db = np.append(reals[0].thresholds, worst_db).clip(even_db[0], even_db[-1])
    return np.union1d(even_db, between_db)


def metric_grid(real: Law, models: Sequence[Law]) -> Float64:
    """For a metric with no usual step: over every fall, and closer where the real one is steep."""
    laws = [real, *models]
    every = np.unique(np.concatenate([law.thresholds for law in laws]))
    is_count = np.all(every % 1 == 0)
    if is_count and np.ptp(every) <= _MOST_COUNTS:
        return np.arange(every[0], every[-1] + 1)

    values = np.array([law.sf(every) for law in laws])
    shares = values / np.maximum(values[:, :1], _NO_HEIGHT)
    has_begun = (shares < 1 - FLAT).any(axis=0)
    has_ended = (shares <= shares[:, -1:] + FLAT).all(axis=0)
    first = max(int(np.argmax(has_begun)) - 1, 0)
    last = int(np.argmax(has_ended))

    even = np.linspace(every[first], every[last], _POINTS)
    percentiles = np.searchsorted(-shares[0], -np.linspace(0, 1, _POINTS)).clip(first, last)
    worst = np.abs(values[1:] - values[0]).argmax(axis=1)
    return np.union1d(even, every[np.append(percentiles, worst)])
