"""Each model's analysis against its own simulation."""

from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

import satcov
from satcov import SHADOWING, Link, ShadowedRician
from satcov.geometry import Site
from satcov.models.intensity import Isotropic
from satcov.models.registry import MODELS
from satcov.models.spacing import Ordered, Patchy, Spaced
from satcov.models.spacing_fit import fit_spacing
from satcov.orbits.propagate import AgeLimits, propagate
from satcov.orbits.ring import Ring
from satcov.validation.fitting import NEAREST_KM, fit_constellation, observe

SKIES = 60_000
THRESHOLDS_DB = np.array([-40, -15, -10, -6, -3, 0, 3, 8, 20])
LINKS = {
    "noisy": Link(1e-6, 1e-4),
    "interference only": Link(0, 0.5, SHADOWING["ILS"]),
    "steep with a fractional m": Link(1e-12, 0.2, ShadowedRician(0.739, 0.1, 0.8), 3.5),
}
SPACINGS = [Ordered(0.4, 0), Ordered(1, 1.5), Ordered(1.7, 0.3), Patchy(0.2, 1), Patchy(0.1, 3)]


def assert_agrees(model, link):
    exact = satcov.coverage(model, link, THRESHOLDS_DB, cells=120)
    simulated = satcov.simulate_coverage(model, link, THRESHOLDS_DB, SKIES)
    assert np.ptp(exact) > 0.1
    assert np.all(np.abs(simulated - exact) <= 4.5 * np.sqrt(exact * (1 - exact) / SKIES) + 1e-4)


@pytest.fixture(scope="module")
def fit(members, tmp_path_factory):
    path, start = tmp_path_factory.mktemp("fit") / "s", datetime(2025, 4, 19)
    snapshots = propagate(members["globalstar"], start, 360, AgeLimits(30, 7), path).snapshots
    rings = [Ring(Site(latitude, 10), 32) for latitude in (-75, 37.57)]
    facts = {"satellites": 85, "planes": 8, "nominal_altitude_km": 1400}
    return fit_constellation(
        observe(snapshots, rings), rings, constellation="g", start_utc="", **facts
    )


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize("latitude_deg", [-75, 37.57], ids=["sparse", "dense"])
@pytest.mark.parametrize("name", MODELS)
def test_every_model_agrees_with_its_sampler(fit, name, latitude_deg, link):
    assert_agrees(fit.model(name, latitude_deg), LINKS[link])


@pytest.mark.parametrize("satellites", [20, 700])
@pytest.mark.parametrize("spacing", SPACINGS, ids=str)
def test_every_spacing_agrees_with_its_sampler_and_keeps_the_mean_count(spacing, satellites):
    intensity = Isotropic(satellites, satcov.UniformHeights(1400, 2200), 10)
    model = Spaced(intensity, spacing)
    assert_agrees(model, replace(LINKS["interference only"], interferer_gain=0.05, noise=1e-7))
    distance_km = model.draw(np.random.default_rng(2), SKIES).distance_km
    r_km = np.array([2500, 3500, 5000])
    counts = [(distance_km <= r).sum() / SKIES for r in r_km]
    assert counts == pytest.approx(intensity.mean_count(r_km), rel=0.05)


@pytest.mark.parametrize("spacing", [Ordered(1.3, 1), Patchy(0.15, 2)], ids=str)
def test_the_spacing_fit_recovers_what_was_simulated(spacing):
    intensity = Isotropic(80, satcov.UniformHeights(600, 2200), 10)
    nearest_km = Spaced(intensity, spacing).draw(np.random.default_rng(3), 300_000).nearest_km()
    empty_share = 1 - np.searchsorted(np.sort(nearest_km), NEAREST_KM) / len(nearest_km)
    assert vars(fit_spacing(intensity, NEAREST_KM, empty_share)) == pytest.approx(
        vars(spacing), rel=0.1
    )


@pytest.mark.parametrize("latitude_deg", [-75, 37.57])
def test_the_joint_law_predicts_the_real_mean_count_in_both_hemispheres(fit, latitude_deg):
    predicted = fit.model("rhm-latitude", latitude_deg).intensity.mean_visible
    assert predicted == pytest.approx(fit.sites[latitude_deg].mean_visible, rel=0.005)
