"""The law of interference from its Laplace transform, one octave at a time.

This is Abate and Whitt's Fourier series, with a Kaiser window in place of Euler's binomial
weights, so that one set of terms serves a whole octave. docs/models.md gives the steps.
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
_DAMPING = 10.0  # aliasing is exp(-2 × this)
_FOOT = 0.58  # of the half period, where an octave starts
_TERMS = 32  # enough for a smooth law; they are doubled until the CDF settles
_MAX_TERMS = 512
_KAISER_BETA = 21  # the window's ripple is then under the aliasing
_REACH = -40 * STEPS_PER_OCTAVE, 3 * STEPS_PER_OCTAVE  # weaker adds nothing, stronger drowns all
_UNSEEN = 2e-10  # a chance that is lost in the aliasing
_UPPER_TAIL = 2e-8


class Interference(NamedTuple):
    """mass[cell, k] is the chance that the cell serves and the interference is about power[k]."""

    power: Float64
    mass: Float64


class _Octave(NamedTuple):
    power: Float64
    cdf: Float64  # [cell, power]: the chance that the cell serves and the interference is less
    mean_cdf_below: Float64


def _s(first: int, stop: int) -> Complex:
    """The transform's arguments, for an octave that starts at 1."""
    return (_DAMPING + 1j * math.pi * np.arange(first, stop)) * _FOOT


@cache
def _losses(first: int) -> Float64:
    """1 - exp(-s p) by [power, term], for a run of terms, with real and imaginary parts in turn."""
    power = 2 ** (np.arange(*_REACH) / STEPS_PER_OCTAVE)
    return np.asarray(-np.expm1(-np.outer(power, _s(first, first + _TERMS)))).view(float)


@lru_cache(maxsize=64)
def _series(terms: int, points: int) -> Complex:
    """Weights, [term, point], that turn the transform into the CDF across the octave.

    One more point holds the CDF's mean from 0 to the octave's foot.
    """
    tapered = max(min(_TERMS, terms) - 4, terms // 2)
    fall = np.cumsum(np.kaiser(tapered, _KAISER_BETA))[::-1]
    window = np.concatenate([[0.5], np.ones(terms - tapered - 1), fall / fall[0]])
    s = _s(0, terms)[:, None]
    kernels = np.hstack([np.exp(s * 2 ** np.linspace(0, 1, points + 1)) / s, np.exp(s) / s**2])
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
        self.served, self.power, self.noise, self.step_db = served, power, noise, step_db

    def _transform(self, octave: int, first: int, stop: int) -> Complex:
        offset = self.power.first - octave * STEPS_PER_OCTAVE
        low, high = (int(np.clip(end - offset, 0, self.power.mass.shape[1])) for end in _REACH)
        rows = slice(max(low + offset - _REACH[0], 0), max(high + offset - _REACH[0], 0))
        runs = [self.power.mass[:, low:high] @ _losses(k)[rows] for k in range(first, stop, _TERMS)]
        loss = np.ascontiguousarray(np.hstack(runs).view(complex).T)
        return self.served(loss + self.power.mass[:, high:].sum(axis=1))

    def _cdf(self, octave: int, total: float, tolerance: float) -> _Octave:
        foot = 2.0**octave
        weight = foot / (foot + self.noise)  # of interference, in what the signal must overcome
        transform = self._transform(octave, 0, _TERMS)
        while (terms := len(transform)) < _MAX_TERMS:
            summed, fewer = transform.sum(axis=1), terms - max(3, terms // 8)
            best, rough = ((summed[:n] @ _series(n, 24)).real[:-1] for n in (terms, fewer))
            tail = np.clip(np.minimum(best, total - best), 0, 0.02)
            if np.all(weight * np.abs(best - rough) <= tolerance * (50 * tail + 1e-3)):
                break
            transform = np.vstack([transform, self._transform(octave, terms, 2 * terms)])
        span_db = 10 * math.log10(1 + weight)
        points = 24 * math.ceil(span_db / self.step_db / 24)
        cdf = (transform.T @ _series(len(transform), points)).real
        return _Octave(foot * 2 ** np.linspace(0, 1, points + 1), cdf[:, :-1], cdf[:, -1])

    def law(self, tolerance: float) -> Interference:
        """Octaves are added, from the one that starts at 1, until both tails no longer matter."""
        heard = self.power.mass.sum(axis=1)
        total, silent = self.served(np.array([0 * heard, heard]))
        negligible = faintest(self.noise, self.step_db)
        low = high = max(0, math.floor(math.log2(max(negligible, 1))))
        found = [self._cdf(low, total.sum(), tolerance)]
        top = math.ceil(self.power.end / STEPS_PER_OCTAVE) + 10
        while total.sum() - found[-1].cdf[:, -1].sum() > _UPPER_TAIL and high < max(top, low + 10):
            high += 1
            found.append(self._cdf(high, total.sum(), tolerance))
        bottom = max(negligible, 2.0 ** (self.power.first / STEPS_PER_OCTAVE - 1))
        while 2.0**low > bottom:
            if (found[0].cdf[:, 0] - silent).sum() <= 10 * _UNSEEN + 1e-5 * silent.sum():
                break
            low -= 1
            found.insert(0, self._cdf(low, total.sum(), tolerance))

        edges = np.concatenate([*(each.power[:-1] for each in found), found[-1].power[-1:]])
        # Below the first octave, what is not silent is put at its foot, in a share that keeps the
        # mean. With no noise that would make silence of what is only faint.
        cdf = [found[0].mean_cdf_below if 2.0**low <= negligible else silent]
        cdf += [*(each.cdf[:, :-1] for each in found), total]
        powers = np.concatenate([[0, edges[0]], (edges[:-1] + edges[1:]) / 2])
        return Interference(powers, np.diff(np.column_stack(cdf), axis=1, prepend=0))
