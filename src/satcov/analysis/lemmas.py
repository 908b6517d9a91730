"""The paper's lemmas for a model: how far the nearest satellite is, and the interference."""

import numpy as np
from numpy.typing import ArrayLike

from satcov.analysis.engine import approximated
from satcov.errors import SatcovError, require
from satcov.geometry.arrays import Float64
from satcov.models.poisson import Poisson
from satcov.models.process import Partition, Process, require_process
from satcov.radio.fading import Gamma, ShadowedRician
from satcov.radio.link import Link, require_link

_FINENESS = 16


def any_within(model: Process, distance_km: ArrayLike) -> Float64:
    """The chance that a visible satellite is within the distance."""
    require_process(model)
    is_usable = np.asarray(distance_km).dtype.kind in "fiu" and not np.isnan(distance_km).any()
    require(is_usable, "distance_km", distance_km, "a number")
    span_km = model.intensity.span_km
    r_km = np.clip(np.asarray(distance_km, dtype=float), *span_km)
    edges_km = np.unique([*span_km, *r_km.ravel()])
    t = np.array([part.mean_count(edges_km) for part in model.parts])
    partition = Partition.by_distance(model.refined(_FINENESS), t, edges_km[1:-1])
    void = model.refined(_FINENESS).functional(partition)(np.zeros((1, len(edges_km) - 1)))[0]
    return np.asarray(np.clip(1 - void, 0, 1)[np.searchsorted(edges_km, r_km)])


def nearest_distance_pdf(model: Poisson, distance_km: ArrayLike) -> Float64:
    """Lemma 2, per km, for a Poisson model.

    f(r | one is visible) = m'(r) exp(-m(r)) / (1 - exp(-m(∞))).

    >>> model = satcov.ppp(100, altitude_km=550, mask_deg=25)
    >>> satcov.nearest_distance_pdf(model, [800]).round(5)
    array([0.00179])
    """
    require(isinstance(model, Poisson), "model", type(model).__name__, "a Poisson model")
    r_km, m = np.asarray(distance_km, dtype=float), model.intensity
    require(m.mean_visible > 0, "the mean number visible", 0, "above 0")
    return np.asarray(
        m.mean_count_per_km(r_km) * np.exp(-m.mean_count(r_km)) / -np.expm1(-m.mean_visible)
    )


def interference_laplace(
    model: Poisson, link: Link, s: ArrayLike, distance_km: float, method: str = "exact"
) -> Float64:
    """Lemma 3: E[exp(-s I)] given that the serving satellite is at `distance_km`; s is in km^β.

    L(s | r) = exp(-∫ from r of (1 - M(s Ḡ v^-β)) dm(v)). M is the Laplace transform of the true
    fading, or with `method="gamma"` of the paper's Gamma law. It takes a Poisson model and the
    paper's kind of link.

    >>> model = satcov.ppp(100, altitude_km=550, mask_deg=25)
    >>> satcov.interference_laplace(model, satcov.Link(0, 1), [0, 1e6], distance_km=600).round(3)
    array([1.   , 0.716])
    """
    require(isinstance(model, Poisson), "model", type(model).__name__, "a Poisson model")
    argument = np.asarray(s, dtype=float)
    require(bool(np.all(argument >= 0)), "s", s, "0 or more")
    require(distance_km >= 0, "distance_km", distance_km, "0 or more")
    require_link(link)
    taken, m = approximated(link, method), model.intensity
    law = taken.interferer_fading or taken.fading
    papers = Link(link.noise, link.interferer_gain, link.fading, link.path_loss_exponent)
    if link != papers or not isinstance(law, ShadowedRician | Gamma):
        raise SatcovError(f"link is {link}, but Lemma 3 is for the paper's kind of link alone.")
    if distance_km >= m.span_km[1] or m.mean_visible == 0:
        return np.ones_like(argument)
    edges_km = np.geomspace(max(m.span_km[0], distance_km), m.span_km[1], 4001)
    gain = link.interferer_gain * (edges_km[:-1] * edges_km[1:]) ** (-link.path_loss_exponent / 2)
    h = law.laplace(argument[..., None] * gain)
    return np.asarray(np.exp(-(1 - h) @ np.diff(m.mean_count(edges_km))))
