"""Draws the SINR of given skies: the nearest satellite serves, and all others interfere."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from satcov.geometry import Array, Skies
from satcov.radio.fading import ShadowedRician
from satcov.radio.link import Link

Fades = Callable[[int], NDArray[np.float32]]  # so many independent draws of the fading power
_BATCH = 2**15


class SharedFades:
    """One series of draws, which every caller gets from its start.

    Drawing is half the cost of a simulation, so sites share draws; within a site they are all
    independent. Batches of a fixed size keep the series the same whoever asks first.
    """

    def __init__(self, fading: ShadowedRician, rng: np.random.Generator) -> None:
        self._fading, self._rng, self._drawn = fading, rng, np.zeros(0, np.float32)

    def __call__(self, count: int) -> NDArray[np.float32]:
        batches = range(len(self._drawn), count, _BATCH)
        if more := [self._fading.draw(self._rng, _BATCH) for _ in batches]:
            self._drawn = np.concatenate([self._drawn, *more])
        return self._drawn[:count]


def draw_sinr_db(skies: Skies, link: Link, fades: Fades, draws: int = 1) -> Array:
    """SINR as [draw, sky], with minus infinity for an empty sky.

    The draws of one sky share its interference and differ in the serving link's fading, which is
    most of the variance and little of the cost.
    """
    nearest_km = skies.nearest_km()
    occupied = np.isfinite(nearest_km)
    candidates = np.flatnonzero(skies.distance_km == nearest_km[skies.sky])
    serving = np.zeros(skies.count, np.intp)
    serving[skies.sky[candidates]] = candidates  # of several at one distance, just one serves

    power = (1 / skies.distance_km) ** link.path_loss_exponent
    drawn = fades(len(power) + draws * skies.count)
    power *= drawn[: len(power)]
    power[serving[occupied]] = 0
    interference = link.interferer_gain * np.bincount(skies.sky, power, skies.count)[occupied]
    loss = np.full(skies.count, np.inf)
    loss[occupied] = nearest_km[occupied] ** link.path_loss_exponent * (interference + link.noise)
    fading = drawn[len(power) :].reshape(draws, skies.count)
    with np.errstate(divide="ignore"):
        return np.asarray(10 * (np.log10(fading) - np.log10(loss)))
