"""Poisson skies: the paper's RHM, the single-shell PPP, and Lemmas 2 and 3."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from satcov.errors import SatcovError, require
from satcov.geometry import EARTH_RADIUS_KM, Array, Complex
from satcov.models.engine import interferer_law
from satcov.models.heights import EmpiricalHeights, Heights
from satcov.models.intensity import Intensity, Isotropic
from satcov.models.process import Process, lost_mass
from satcov.radio.fading import Gamma, ShadowedRician
from satcov.radio.link import Link, require_link
from satcov.skies import Skies


@dataclass(frozen=True, repr=False)
class Poisson(Process):
    intensity: Intensity
    is_independent = True

    def functional(self, t: Array, loss: Complex) -> Complex:
        return np.exp(-lost_mass(t[0], loss))

    def draw(self, rng: np.random.Generator, count: int) -> Skies:
        near = rng.poisson(self.intensity.satellites * self.intensity.share_near, count)
        return self.intensity.scatter(rng, near)


def rhm(
    satellites: float,
    heights: Heights,
    mask_deg: float,
    ground_km: float = EARTH_RADIUS_KM,
    latitude_deg: float | None = None,
) -> Poisson:
    """The random height model, with a mean of `satellites` = 4π R_S² λ on the whole sphere.

    The user is `ground_km` from the Earth's centre, and sees down to an elevation of `mask_deg`.
    Only a link that avoids the geostationary arc needs the user's `latitude_deg`.
    """
    return Poisson(Isotropic(satellites, heights, mask_deg, ground_km, latitude_deg).in_km())


def ppp(
    satellites: float,
    altitude_km: float,
    mask_deg: float,
    ground_km: float = EARTH_RADIUS_KM,
    latitude_deg: float | None = None,
) -> Poisson:
    """A Poisson process on one shell. The rest is as for `rhm`."""
    return rhm(satellites, EmpiricalHeights(altitude_km), mask_deg, ground_km, latitude_deg)


def nearest_distance_pdf(model: Poisson, distance_km: ArrayLike) -> Array:
    """Lemma 2, per km, for a Poisson model.

    f(r | one is visible) = m'(r) exp(-m(r)) / (1 - exp(-m(∞))).
    """
    require(isinstance(model, Poisson), "model", type(model).__name__, "a Poisson model")
    r_km, m = np.asarray(distance_km, dtype=float), model.intensity
    require(m.mean_visible > 0, "the mean number visible", 0, "above 0")
    return np.asarray(
        m.mean_count_per_km(r_km) * np.exp(-m.mean_count(r_km)) / -np.expm1(-m.mean_visible)
    )


def interference_laplace(
    model: Poisson, link: Link, s: ArrayLike, distance_km: float, method: str = "exact"
) -> Array:
    """Lemma 3: E[exp(-s I)] given that the serving satellite is at `distance_km`; s is in km^β.

    L(s | r) = exp(-∫ from r of (1 - M(s Ḡ v^-β)) dm(v)). M is the Laplace transform of the true
    fading, or with `method="gamma"` of the paper's Gamma law. It takes a Poisson model and the
    paper's kind of link.
    """
    require(isinstance(model, Poisson), "model", type(model).__name__, "a Poisson model")
    argument = np.asarray(s, dtype=float)
    require(bool(np.all(argument >= 0)), "s", s, "0 or more")
    require(distance_km >= 0, "distance_km", distance_km, "0 or more")
    require_link(link)
    law, m = interferer_law(link, method), model.intensity
    papers = Link(link.noise, link.interferer_gain, link.fading, link.path_loss_exponent)
    if link != papers or not isinstance(law, ShadowedRician | Gamma):
        raise SatcovError(f"link is {link}, but Lemma 3 is for the paper's kind of link alone.")
    if distance_km >= m.span_km[1] or m.mean_visible == 0:
        return np.ones_like(argument)
    edges_km = np.geomspace(max(m.span_km[0], distance_km), m.span_km[1], 4001)
    gain = link.interferer_gain * (edges_km[:-1] * edges_km[1:]) ** (-link.path_loss_exponent / 2)
    h = law.laplace(argument[..., None] * gain)
    return np.asarray(np.exp(-(1 - h) @ np.diff(m.mean_count(edges_km))))
