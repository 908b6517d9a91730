"""How unlikely it is that satellites at random would lie as near a grid as the real ones do.

Evidence is minus the natural logarithm of that chance, so that independent evidence adds up. A
miss is a distance from the nearest point of a grid, in steps of the grid, and so at most 1/2.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy

from satcov.fitting.shells.constants import NARROWEST_WINDOW_STEPS
from satcov.geometry.arrays import AnyFloat, Float64

# The half widths that are tried, each √2 times the next.
_WINDOWS_STEPS = 2 ** np.arange(-1, math.log2(NARROWEST_WINDOW_STEPS) - 0.25, -0.5)


class Window(NamedTuple):
    """A band about each point of a grid."""

    half_width_steps: float

    @property
    def share(self) -> float:
        """The chance that a point at random falls inside."""
        return 2 * self.half_width_steps

    def holds(self, miss_steps: Float64) -> np.ndarray:
        return np.asarray(np.abs(miss_steps) <= self.half_width_steps)


def _log_choose(total: AnyFloat | int, chosen: AnyFloat | int) -> Float64:
    """The logarithm of the binomial coefficient."""
    gammaln = scipy.special.gammaln
    return np.asarray(gammaln(total + 1) - gammaln(chosen + 1) - gammaln(total - chosen + 1))


def hit_evidence(hits: AnyFloat | int, trials: int, chance: AnyFloat | float) -> Float64:
    """For so many hits, by the union bound P[at least k of n hit] ≤ C(n, k) × chance^k."""
    return np.asarray(-hits * np.log(chance) - _log_choose(trials, hits))


def most_telling_window(miss_steps: Float64) -> Window:
    """The window whose count of points is least likely by chance: a scan statistic."""
    hits = np.searchsorted(np.sort(np.abs(miss_steps)), _WINDOWS_STEPS, side="right")
    evidence = hit_evidence(hits, len(miss_steps), 2 * _WINDOWS_STEPS)
    return Window(float(_WINDOWS_STEPS[evidence.argmax()]))


def no_shared_slot_evidence(satellites: int, slots: int) -> float:
    """That so many satellites are all in different slots: the birthday problem."""
    log_ways_apart = _log_choose(slots, satellites) + math.lgamma(satellites + 1)
    return float(satellites * math.log(slots) - log_ways_apart)
