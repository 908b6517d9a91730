"""How unlikely it is that satellites at random would lie as near a grid as the real ones do.

Evidence is minus the natural logarithm of that chance, so that independent evidence adds up. A
miss is a distance from the nearest point of a grid, in steps of the grid, and so at most 1/2.
"""

import math
from typing import NamedTuple

import numpy as np

from satcov.fitting.shells.constants import NARROWEST_WINDOW_HALVINGS
from satcov.geometry.arrays import Float64


class Window(NamedTuple):
    """A band about each point of a grid."""

    half_width_steps: float

    @property
    def share(self) -> float:
        """The chance that a point at random falls inside."""
        return 2 * self.half_width_steps

    def holds(self, miss_steps: Float64) -> np.ndarray:
        return np.asarray(np.abs(miss_steps) <= self.half_width_steps)


# The windows that are tried, from the whole step down, each √2 times as wide as the next.
_HALF_WIDTHS_STEPS = 0.5 ** np.arange(1, NARROWEST_WINDOW_HALVINGS, 0.5)
_WINDOWS = [Window(half_width) for half_width in _HALF_WIDTHS_STEPS.tolist()]


def _log_choose(total: int, chosen: int) -> float:
    """The logarithm of the binomial coefficient."""
    return math.lgamma(total + 1) - math.lgamma(chosen + 1) - math.lgamma(total - chosen + 1)


def hit_evidence(hits: int, trials: int, chance: float) -> float:
    """For so many hits, by the union bound P[at least k of n hit] ≤ C(n, k) × chance^k."""
    return -hits * math.log(chance) - _log_choose(trials, hits)


def most_telling_window(miss_steps: Float64) -> Window:
    """The window whose count of points is least likely by chance: a scan statistic."""
    hits = np.searchsorted(np.sort(np.abs(miss_steps)), _HALF_WIDTHS_STEPS, side="right")
    evidence = [
        hit_evidence(count, len(miss_steps), window.share)
        for count, window in zip(hits.tolist(), _WINDOWS, strict=True)
    ]
    return _WINDOWS[int(np.argmax(evidence))]


def no_shared_slot_evidence(satellites: int, slots: int) -> float:
    """That so many satellites are all in different slots: the birthday problem."""
    log_ways_apart = _log_choose(slots, satellites) + math.lgamma(satellites + 1)
    return satellites * math.log(slots) - log_ways_apart
