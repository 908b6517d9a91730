"""A link applied to given skies: who serves, and how far above interference and noise."""

from typing import NamedTuple

import numpy as np

from satcov.geometry import Array, Indices, Reals, sums_by
from satcov.radio.fading_table import tabulated
from satcov.radio.link import Link
from satcov.skies import Skies


class Service(NamedTuple):
    """For each sky that has a satellite that may serve.

    The margin is the SINR before the serving link's own fading, which is later integrated and not
    drawn: that removes most of the noise, and gives outage a usable tail. Under a rule that looks
    at the fading, the margin holds it already.
    """

    sky: Indices
    serving: Indices  # the row of the table that was given
    margin_db: Array
    band: Indices  # of the fading's table


def _interference(
    skies: Skies, link: Link, power: Reals, serving: Indices, rng: np.random.Generator
) -> Array:
    if link.dish:
        power = power * link.dish.gain(skies.sight, serving[skies.sky])
    if link.activity < 1 or link.main_lobe_share:
        luck = rng.random(len(power), np.float32)
        hits = luck < link.activity * link.main_lobe_share
        power = power * np.where(hits, np.float32(link.main_lobe_boost), luck < link.activity)
    power[serving[serving >= 0]] = 0
    return link.interferer_gain * sums_by(skies.sky, power, skies.count)


def serve(skies: Skies, link: Link, rng: np.random.Generator) -> Service:
    allowed = link.allowed(skies) if link.bars_some else None
    if allowed is not None:
        skies = skies.take(allowed)
    fading, beta = tabulated(link.fading), link.path_loss_exponent
    bands = fading.bands(skies)
    # Single precision is twice as fast, but has the range only for free space.
    path = 1 / skies.distance_km**2 if beta == 2 else skies.distance_km.astype(float) ** -beta
    power = path * fading.draw(rng, bands)
    serving = link.association.serving(skies, power, rng)
    served = np.flatnonzero(serving >= 0)
    rows = serving[served]
    signal = (power if link.association.sees_fading else path)[rows].astype(float)
    against = _interference(skies, link, power, serving, rng)[served] + link.noise
    with np.errstate(divide="ignore"):
        margin_db = 10 * (np.log10(np.maximum(signal, 1e-300)) - np.log10(against))
    return Service(served, rows if allowed is None else allowed[rows], margin_db, bands[rows])
