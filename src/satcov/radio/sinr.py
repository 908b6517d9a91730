"""Draws the SINR of given skies: the nearest satellite serves, and all others interfere."""

import numpy as np

from satcov.geometry import Array, Skies
from satcov.radio.link import Link


def draw_sinr_db(skies: Skies, link: Link, rng: np.random.Generator, draws: int = 1) -> Array:
    """SINR as [draw, sky], for the skies that are not empty.

    The draws of one sky share its interference and differ in the serving link's fading, which is
    most of the variance and little of the cost.
    """
    nearest_km = skies.nearest_km()
    occupied = np.isfinite(nearest_km)
    candidates = np.flatnonzero(skies.distance_km == nearest_km[skies.sky])
    serving = np.zeros(skies.count, np.intp)
    serving[skies.sky[candidates]] = candidates  # of several at one distance, just one serves

    power = (1 / skies.distance_km) ** link.path_loss_exponent
    power *= link.fading.draw(rng, len(power))
    power[serving[occupied]] = 0
    interference = link.interferer_gain * np.bincount(skies.sky, power, skies.count)[occupied]
    fading = link.fading.draw(rng, draws * len(interference)).reshape(draws, len(interference))
    loss = nearest_km[occupied] ** link.path_loss_exponent * (interference + link.noise)
    with np.errstate(divide="ignore"):
        return np.asarray(10 * (np.log10(fading) - np.log10(loss)))
