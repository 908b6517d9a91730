"""A link applied to given skies: who serves, and how far above interference and noise."""

from typing import NamedTuple

import numpy as np

from satcov.geometry.arrays import AnyFloat, Float64, Indices, sums_by
from satcov.geometry.sightings import Sightings
from satcov.radio.fading_table import tabulated
from satcov.radio.link import Link


class Served(NamedTuple):
    """For each sky that has a satellite that may serve.

    The margin is the SINR before the serving link's own fading, which is later integrated and not
    drawn: that removes most of the noise, and gives outage a usable tail. Under a rule that looks
    at the fading, the margin holds it already.
    """

    viewpoint: Indices
    serving: Indices  # the row of the table that was given
    margin_db: Float64
    band: Indices  # of the fading's table


def _interference(
    sightings: Sightings, link: Link, power: AnyFloat, serving: Indices, rng: np.random.Generator
) -> Float64:
    if link.dish:
        power = power * link.dish.gain(sightings.sight, serving[sightings.viewpoint])
    if link.activity < 1 or link.main_lobe_share:
        luck = rng.random(len(power), np.float32)
        hits = luck < link.activity * link.main_lobe_share
        power = power * np.where(hits, np.float32(link.main_lobe_boost), luck < link.activity)
    power[serving[serving >= 0]] = 0
    return link.interferer_gain * sums_by(sightings.viewpoint, power, sightings.count)


def serve(sightings: Sightings, link: Link, rng: np.random.Generator) -> Served:
    allowed = link.allowed(sightings) if link.bars_some else None
    if allowed is not None:
        sightings = sightings.take(allowed)
    fading, beta = tabulated(link.fading), link.path_loss_exponent
    bands = fading.bands(sightings)
    # Single precision is twice as fast, but has the range only for free space.
    path = (
        1 / sightings.distance_km**2 if beta == 2 else sightings.distance_km.astype(float) ** -beta
    )
    power = path * fading.draw(rng, bands)
    serving = link.association.serving(sightings, power, rng)
    served = np.flatnonzero(serving >= 0)
    rows = serving[served]
    signal = (power if link.association.sees_fading else path)[rows].astype(float)
    against = _interference(sightings, link, power, serving, rng)[served] + link.noise
    with np.errstate(divide="ignore"):
        margin_db = 10 * (np.log10(np.maximum(signal, 1e-300)) - np.log10(against))
    return Served(served, rows if allowed is None else allowed[rows], margin_db, bands[rows])
