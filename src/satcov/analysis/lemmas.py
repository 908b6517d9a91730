"""The paper's lemmas for a model: how far the nearest satellite is, and the interference."""

import numpy as np
from numpy.typing import ArrayLike

from satcov.analysis.engine import approximated
from satcov.errors import SatcovError, require
from satcov.geometry.arrays import Float64
from satcov.models.checks import as_numbers
from satcov.models.poisson import Poisson
from satcov.models.process import Partition, Process, require_process
from satcov.radio.fading import Gamma, ShadowedRician
from satcov.radio.link import Link, require_link

# No fading smooths a law of distance, so a model with a quadrature takes so many times the nodes.
_FINENESS = 16
_RINGS = 4000  # of the integral in Lemma 3


def any_within(model: Process, distance_km: ArrayLike) -> Float64:
    """The chance of a visible satellite within the distance, from the functional at h = 1."""
    require_process(model)
    is_usable = np.asarray(distance_km).dtype.kind in "fiu" and not np.isnan(distance_km).any()
    require(is_usable, "distance_km", distance_km, "a number")
    model = model.refined(_FINENESS)
    low_km = min(part.span_km[0] for part in model.parts)
    high_km = max(part.span_km[1] for part in model.parts)
    r_km = np.clip(np.asarray(distance_km, dtype=float), low_km, high_km)
    edges_km = np.unique([low_km, high_km, *r_km.ravel()])
    t = np.array([part.mean_count(edges_km) for part in model.parts])
    functional = model.functional(Partition.by_distance(model, t, edges_km[1:-1]))
    void = functional(np.zeros((1, len(edges_km) - 1)))[0]
    return np.asarray(np.clip(1 - void, 0, 1)[np.searchsorted(edges_km, r_km)])


def nearest_distance_pdf(model: Poisson, distance_km: ArrayLike) -> Float64:
    """Compute the density of the nearest satellite's distance, given that one is visible.

    With m(r) the mean number visible within r, it is m'(r) exp(-m(r)) / (1 - exp(-m(∞))).

    Parameters
    ----------
    model : Model
        A Poisson model. For any other, use ``nearest_distance_cdf``.
    distance_km : array_like
        The distances r.

    Returns
    -------
    ndarray
        The probability density per km, in the shape of ``distance_km``.

    References
    ----------
    Lemma 2 of Kim et al., "Spherical Point Process with Random Heights", arXiv:2307.03343.

    Examples
    --------
    >>> model = satcov.ppp(100, altitude_km=550, mask_deg=25)
    >>> satcov.nearest_distance_pdf(model, [800]).round(5)
    array([0.00179])
    """
    require(isinstance(model, Poisson), "model", type(model).__name__, "a Poisson model")
    r_km = as_numbers("distance_km", distance_km)
    intensity = model.intensity
    require(intensity.mean_visible > 0, "the mean number visible", 0, "above 0")
    none_nearer = np.exp(-intensity.mean_count(r_km))
    one_is_visible = -np.expm1(-intensity.mean_visible)
    return np.asarray(intensity.mean_count_per_km(r_km) * none_nearer / one_is_visible)


def interference_laplace(
    model: Poisson, link: Link, s: ArrayLike, distance_km: float, method: str = "exact"
) -> Float64:
    """Compute the Laplace transform of the interference, given the serving satellite's distance.

    It is E[exp(-s I) | r] = exp(-∫ (1 - M(s Ḡ v^-β)) dm(v)), over the distances v beyond r. M is
    the Laplace transform of the fading, and m(v) the mean number visible within v.

    Parameters
    ----------
    model : Model
        A Poisson model.
    link : Link
        A link that sets only ``noise``, ``interferer_gain`` (Ḡ), ``path_loss_exponent`` (β) and a
        Shadowed-Rician or Gamma ``fading``.
    s : array_like
        The transform's arguments, 0 or more, in km^β.
    distance_km : float
        The serving satellite's distance r.
    method : {"exact", "gamma", "alzer"}, default "exact"
        With ``"exact"``, M is that of the link's own fading. With either other, it is that of the
        Gamma law by which Kim et al. approximate it.

    Returns
    -------
    ndarray
        The transform, in the shape of ``s``.

    References
    ----------
    Lemma 3 of Kim et al., "Spherical Point Process with Random Heights", arXiv:2307.03343.

    Examples
    --------
    >>> model = satcov.ppp(100, altitude_km=550, mask_deg=25)
    >>> satcov.interference_laplace(model, satcov.Link(0, 1), [0, 1e6], distance_km=600).round(3)
    array([1.   , 0.716])
    """
    require(isinstance(model, Poisson), "model", type(model).__name__, "a Poisson model")
    argument = as_numbers("s", s, "0 or more")
    require(bool(np.all(argument >= 0)), "s", s, "0 or more")
    serving_km = as_numbers("distance_km", distance_km, "one number, 0 or more")
    is_usable = serving_km.size == 1 and serving_km.item() >= 0
    require(is_usable, "distance_km", distance_km, "one number, 0 or more")
    require_link(link)
    taken = approximated(link, method)
    fading = taken.interferer_fading or taken.fading
    papers_link = Link(link.noise, link.interferer_gain, link.fading, link.path_loss_exponent)
    if link != papers_link or not isinstance(fading, ShadowedRician | Gamma):
        raise SatcovError(f"link is {link}, but Lemma 3 is for the paper's kind of link alone.")

    intensity = model.intensity
    nearest_km, farthest_km = intensity.span_km
    if serving_km.item() >= farthest_km or intensity.mean_visible == 0:
        return np.ones_like(argument)
    edges_km = np.geomspace(max(nearest_km, serving_km.item()), farthest_km, _RINGS + 1)
    middles_km = np.sqrt(edges_km[:-1] * edges_km[1:])
    gain = link.interferer_gain * middles_km**-link.path_loss_exponent
    h = fading.laplace(argument[..., None] * gain)
    return np.asarray(np.exp(-(1 - h) @ np.diff(intensity.mean_count(edges_km))))
