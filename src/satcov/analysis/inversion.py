"""The law of interference from its Laplace transform, one octave at a time.

This is the Fourier-series method of Abate and Whitt ("Numerical inversion of Laplace transforms of
probability distributions", ORSA Journal on Computing, 1995), with a Kaiser window in place of
Euler's binomial weights, so that one set of terms serves a whole octave.
"""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from satcov.geometry.arrays import Complex, Float64
from satcov.radio.histogram import Histogram

STEPS_PER_OCTAVE = 64
OCTAVE_DB = 10 * math.log10(2)
POWER_STEP_DB = OCTAVE_DB / STEPS_PER_OCTAVE
_DAMPING = 10.0  # the series' aliasing error is exp(-2 × this)
_FOOT = 0.58  # of the series' half period, where an octave starts
_TERMS = 32  # enough for a smooth law; they are doubled until the CDF settles
_MAX_TERMS = 512
_KAISER_BETA = 21  # the window's ripple is then under the aliasing
_FEWEST_POINTS = 24  # at which the CDF is found in an octave, and by which their number grows
# In steps from an octave's foot. A weaker interferer adds nothing, and a stronger one drowns all.
_WEAKEST = -40 * STEPS_PER_OCTAVE
_STRONGEST = 3 * STEPS_PER_OCTAVE
_LOWER_TAIL = 2e-9  # a chance that is lost in the aliasing
# Interference that is rarer is put at the last octave's top. That moves an outage of 1e-6 by at
# most 2%, and the tables of fading are no more exact in their own far tail.
_UPPER_TAIL = 2e-8
_OCTAVES_TO_SPARE = 10  # above the strongest interferer, for the sum of many


class Interference(NamedTuple):
    """mass[cell, k] is the chance that the cell serves and the interference is about power[k]."""

    power: Float64
    mass: Float64


class _Octave(NamedTuple):
    power: Float64
    cdf: Float64  # [cell, power]: the chance that the cell serves and the interference is less
    mean_cdf_below: Float64  # by cell, the CDF's mean from 0 to the octave's foot


def _s(first: int, stop: int) -> Complex:
    """The transform's arguments, for an octave that starts at 1."""
    return (_DAMPING + 1j * math.pi * np.arange(first, stop)) * _FOOT


@cache
def _losses(first: int) -> Float64:
    """1 - exp(-s p) by [power, term], for a run of terms, with real and imaginary parts in turn."""
    power = 2 ** (np.arange(_WEAKEST, _STRONGEST) / STEPS_PER_OCTAVE)
    losses = -np.expm1(-np.outer(power, _s(first, first + _TERMS)))
    return np.asarray(losses).view(float)


@lru_cache(maxsize=64)
def _series(terms: int, points: int) -> Complex:
    """Weights, [term, point], that turn the transform into the CDF across the octave.

    One more point holds the CDF's mean from 0 to the octave's foot.
    """
    # The window is flat, and then falls smoothly. A Fourier series halves its first term.
    tapered = max(min(_TERMS, terms) - 4, terms // 2)
    fall = np.cumsum(np.kaiser(tapered, _KAISER_BETA))[::-1]
    window = np.concatenate([[0.5], np.ones(terms - tapered - 1), fall / fall[0]])
    # Dividing a transform by s integrates its function from 0.
    s = _s(0, terms)[:, None]
    for_cdf = np.exp(s * 2 ** np.linspace(0, 1, points + 1)) / s
    for_mean_cdf = np.exp(s) / s**2
    kernels = np.hstack([for_cdf, for_mean_cdf])
    weights = window[:, None] * kernels
    return np.asarray(weights / weights.real.sum(axis=0))  # exact for no interference


def faintest(noise: float, step_db: float) -> float:
    """Weaker interference moves SINR by about a step, so that only its mean matters."""
    return noise * step_db / 4


class Inversion:
    """`served` maps 1 - h, by [row, group], to E[∏ h; the cell serves], by [row, cell].

    `power` is the law of one interferer's power for each group, on a grid of POWER_STEP_DB. What it
    lacks of 1 is the chance of silence. `noise` is in the same unit.
    """

    def __init__(
        self, served: Callable[[Complex], Complex], power: Histogram, noise: float, step_db: float
    ) -> None:
        self._served = served
        self._power = power
        self._noise = noise
        self._step_db = step_db

    def _transform(self, octave: int, first: int, stop: int) -> Complex:
        """By [term, cell], for the terms from `first` to before `stop`."""
        mass = self._power.mass
        first_step = self._power.first - octave * STEPS_PER_OCTAVE  # from the octave's foot
        low = int(np.clip(_WEAKEST - first_step, 0, mass.shape[1]))
        high = int(np.clip(_STRONGEST - first_step, 0, mass.shape[1]))
        first_row = max(first_step + low - _WEAKEST, 0)
        rows = slice(first_row, first_row + high - low)
        runs = [mass[:, low:high] @ _losses(term)[rows] for term in range(first, stop, _TERMS)]
        loss = np.ascontiguousarray(np.hstack(runs).view(complex).T)
        drowning = mass[:, high:].sum(axis=1)
        return self._served(loss + drowning)

    def _has_settled(self, transform: Complex, total: float, tolerance: float) -> bool:
        """Whether an eighth fewer terms give the same CDF. The tails must agree more closely."""
        summed = transform.sum(axis=1)
        terms = len(summed)
        fewer = terms - max(3, terms // 8)
        best = (summed @ _series(terms, _FEWEST_POINTS)).real[:-1]
        rough = (summed[:fewer] @ _series(fewer, _FEWEST_POINTS)).real[:-1]
        tail = np.minimum(best, total - best)
        allowed = tolerance * (np.clip(tail / 0.02, 0, 1) + 1e-3)
        return bool(np.all(np.abs(best - rough) <= allowed))

    def _octave(self, octave: int, total: float, tolerance: float) -> _Octave:
        """The CDF from 2^octave to twice that. `total` is the chance of being served."""
        foot = 2.0**octave
        # Under much noise, an error in the interference hardly moves SINR.
        share_of_interference = foot / (foot + self._noise)
        tolerance /= share_of_interference
        transform = self._transform(octave, 0, _TERMS)
        while len(transform) < _MAX_TERMS and not self._has_settled(transform, total, tolerance):
            terms = len(transform)
            transform = np.vstack([transform, self._transform(octave, terms, 2 * terms)])

        span_db = 10 * math.log10(1 + share_of_interference)  # of SINR, across the octave
        points = _FEWEST_POINTS * math.ceil(span_db / self._step_db / _FEWEST_POINTS)
        cdf = (transform.T @ _series(len(transform), points)).real
        return _Octave(foot * 2 ** np.linspace(0, 1, points + 1), cdf[:, :-1], cdf[:, -1])

    def law(self, tolerance: float) -> Interference:
        """Octaves are added, from the one that starts at 1, until both tails no longer matter."""
        # By cell: the chance that it serves, and that it does with no interferer heard.
        heard = self._power.mass.sum(axis=1)
        serves, silent = self._served(np.array([np.zeros_like(heard), heard]))
        total = serves.sum()
        negligible = faintest(self._noise, self._step_db)
        start = math.floor(math.log2(max(negligible, 1)))
        octaves = [self._octave(start, total, tolerance)]

        high = start
        strongest = math.ceil(self._power.end / STEPS_PER_OCTAVE)
        last = max(strongest, start) + _OCTAVES_TO_SPARE
        while high < last and total - octaves[-1].cdf[:, -1].sum() > _UPPER_TAIL:
            high += 1
            octaves.append(self._octave(high, total, tolerance))

        low = start
        half_the_weakest = 2.0 ** (self._power.first / STEPS_PER_OCTAVE - 1)
        while 2.0**low > max(negligible, half_the_weakest):
            faint_but_heard = (octaves[0].cdf[:, 0] - silent).sum()
            if faint_but_heard <= _LOWER_TAIL + 1e-5 * silent.sum():
                break
            low -= 1
            octaves.insert(0, self._octave(low, total, tolerance))

        # Below the first octave, what is not silent is put at its foot, in a share that keeps the
        # mean. With no noise that would make silence of what is only faint.
        at_zero = octaves[0].mean_cdf_below if 2.0**low <= negligible else silent
        cdf = np.column_stack([at_zero, *(each.cdf[:, :-1] for each in octaves), serves])
        edges = np.concatenate([*(each.power[:-1] for each in octaves), octaves[-1].power[-1:]])
        powers = np.concatenate([[0, edges[0]], (edges[:-1] + edges[1:]) / 2])
        return Interference(powers, np.diff(cdf, axis=1, prepend=0))
