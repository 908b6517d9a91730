"""How far one curve is from the real one, and what that score rests on."""

import math
from typing import NamedTuple

import numpy as np

from satcov.geometry.arrays import Float64
from satcov.scoring.curves import Curve

_WIDEST_STRIDE = 1 / 3  # of the real fall: a gap can hide between thresholds farther apart


class Score(NamedTuple):
    """The fields are columns of `errors.csv`."""

    max_error_pp: float
    at_threshold_db: float
    mean_error_pp: float
    noise_pp: float
    median_shift_db: float
    fall_covered: float


def exceeded(curve: Curve, share: float) -> float:
    """The value that `share` of users exceed; NaN if the curve does not pass through that share."""
    if not curve.coverage[0] > share >= curve.coverage.min():
        return math.nan
    below = int(np.argmax(curve.coverage <= share))
    pair = [below, below - 1]
    return float(np.interp(share, curve.coverage[pair], curve.thresholds[pair]))


def median_shift(model: Curve, real: Curve) -> float:
    """The model's median less the real one. NaN if either serves no more than half of the users.

    A curve may have few points, so it is their shifts that are interpolated, and not the curve.
    """
    plain = exceeded(model, 0.5) - exceeded(real, 0.5)
    if math.isnan(plain):
        return plain
    pair = np.argmax(model.coverage <= 0.5) - np.arange(2)
    shares = model.coverage[pair]
    if shares[0] < 0.05 or shares[1] > 0.95 * real.top:  # where the real curve is flat
        return plain
    shifts = model.thresholds[pair] - [exceeded(real, share) for share in shares]
    return float(np.interp(0.5, shares, shifts))


def fall_covered(real: Curve, thresholds: Float64) -> float:
    """The share of the real curve's fall that these thresholds can see."""
    fall = real.top - real.coverage[-1]
    if fall <= 0:
        return 1.0
    strides = -np.diff(real.at(thresholds)) / fall
    # A law with a step falls at one threshold, and nothing there is unseen.
    passed = np.searchsorted(real.thresholds, thresholds[1:])
    has_inside = passed > np.searchsorted(real.thresholds, thresholds[:-1], side="right")
    return float(np.where(has_inside, strides.clip(max=_WIDEST_STRIDE), strides).sum().clip(0, 1))


def score(model: Curve, real: Curve, thresholds: Float64, whole: Curve, by_width: bool) -> Score:
    """At these thresholds. `whole` is the real curve over its whole fall.

    The mean gap is over that fall, since flat tails would thin it at will. On a grid of ours,
    which is finer in places, each threshold counts `by_width`.
    """
    values = real.at(thresholds)
    gap_pp = 100 * np.abs(model.at(thresholds) - values)
    worst = gap_pp.argmax()
    falling = (values >= 0.01 * whole.top) & (values <= 0.99 * whole.top)
    falling[worst] |= not falling.any()
    widths = np.gradient(thresholds) if by_width and len(values) > 1 else np.ones(len(values))
    return Score(
        gap_pp[worst],
        thresholds[worst],
        np.average(gap_pp[falling], weights=widths[falling]),
        100 * math.hypot(*(x.errors_at(thresholds)[0][worst] for x in (real, model))),
        median_shift(model, whole),
        fall_covered(whole, thresholds),
    )
