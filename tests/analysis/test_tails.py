"""Tails and extremes: each number is right, or refused by name."""

import random

import numpy as np
import pytest
from scipy import special, stats

import satcov
from satcov import Gamma, Link, SatcovError, ShadowedRician, UniformHeights, coverage, ppp, rhm
from satcov.analysis.sampling import simulated_law
from satcov.config import load_config

AT_DB = np.arange(-130, 70, 1.3)
SKIES = {
    "dense": ppp(8245, 550, 25),
    "sparse": ppp(100, 1400, 10),
    "wide": rhm(2000, UniformHeights(300, 3000), 5),
}


def nearest_law(model, points):
    """Distances, the mean number at each, and the chance that it serves."""
    low_km, high_km = model.intensity.span_km
    edges_km = low_km * (high_km / low_km) ** np.linspace(0, 1, points + 1) ** 2.5
    m = model.intensity.mean_count(edges_km)
    return np.sqrt(edges_km[1:] * edges_km[:-1]), np.diff(m), -np.diff(np.exp(-m))


def by_recursion(model, link, thresholds_db):
    """Theorem 1's own sum of derivatives, whose terms are all positive, for a whole shape."""
    r_km, mass, serves = nearest_law(model, 300)
    shape, beyond = round(link.fading.shape), np.triu(np.tile(mass, (300, 1))) - np.diag(mass / 2)
    values = []
    for threshold in 10 ** (thresholds_db / 10):
        noise = threshold * r_km**2 * link.noise / link.fading.scale
        x = threshold * link.interferer_gain * (r_km[:, None] / r_km) ** 2
        chance = (1 + x) ** -shape
        terms, rates = [np.exp(-noise - ((1 - chance) * beyond).sum(axis=1))], []
        for k in range(1, shape):
            chance = chance * (shape + k - 1) / k * x / (1 + x)
            rates.append(k * (chance * beyond).sum(axis=1) + (k == 1) * noise)
            terms.append(sum(a * b for a, b in zip(rates, terms[::-1], strict=True)) / k)
        values.append(serves @ sum(terms))
    return np.array(values)


def assert_both_tails(ours, exact):
    assert exact.min() < 1e-6
    assert ours[exact > 1e-6] == pytest.approx(exact[exact > 1e-6], rel=0.02)
    assert 1 - ours[exact < 1 - 1e-6] == pytest.approx(1 - exact[exact < 1 - 1e-6], rel=0.02)


@pytest.mark.parametrize("shape", [1, 8])
@pytest.mark.parametrize(("noise", "gain"), [(4e-7, 1e-4), (1e-9, 1)])
@pytest.mark.parametrize("sky", SKIES)
@pytest.mark.slow
def test_both_tails_are_right_to_2_percent_under_interference(sky, noise, gain, shape):
    link, at_db = Link(noise, gain, Gamma(shape, 1 / shape)), AT_DB[30:-15:2]
    assert_both_tails(coverage(SKIES[sky], link, at_db), by_recursion(SKIES[sky], link, at_db))


def urban_sf(x):
    """The row for 90°."""
    x_db = 10 * np.log10(x)
    return 0.992 * stats.norm.sf(x_db / 4) + 0.008 * stats.norm.sf((x_db + 32.9) / 6)


def shadowed_rician_sf(x, m=19.4, b=0.158, omega=1.29):
    nodes, weights = special.roots_genlaguerre(24, m - 1)
    return stats.ncx2.sf(x[..., None] / b, 2, nodes * omega / m / b) @ weights / special.gamma(m)


@pytest.mark.parametrize(
    ("fading", "sf"),
    [
        ({"nakagami": 0.5}, stats.gamma(0.5, scale=2).sf),
        ({"nakagami": 2.7}, stats.gamma(2.7, scale=1 / 2.7).sf),
        ({"nakagami": 900}, stats.gamma(900, scale=1 / 900).sf),
        ({"rician_k_db": 20}, lambda x: stats.rice.sf(np.sqrt(202 * x), np.sqrt(200))),
        (
            {"m": 19.4, "b": 0.158, "omega": 1.29},
            lambda x: shadowed_rician_sf(np.clip(x, 1e-9, 99)),
        ),
        ({"tr38811": "urban"}, urban_sf),
    ],
    ids=lambda value: str(value) if isinstance(value, dict) else "",
)
@pytest.mark.slow
def test_both_tails_are_right_to_2_percent_for_every_smooth_law(fading, sf):
    link = load_config().links("starlink").link(None, fading=fading, activity=0)
    model = ppp(1e7, 550, 86) if "tr38811" in fading else SKIES["dense"]
    r_km, _, serves = nearest_law(model, 200)
    at_db = np.union1d(AT_DB, np.arange(3, 11, 0.1))
    exact = sf(np.outer(10 ** (at_db / 10), link.noise * r_km**2)) @ serves
    assert_both_tails(coverage(model, link, at_db), exact)


def test_the_far_tail_of_starlinks_light_shadowing():
    link = load_config().links("starlink").link(None, shadowing="ILS")
    assert coverage(SKIES["dense"], link, 18.5) == pytest.approx(2.10e-6, rel=0.01)


@pytest.mark.parametrize("m", [1e4, 12345.5, 1e10, 1e14, 1e15, 1e15 + 0.5, 1e300])
def test_a_large_m_is_rician(m):
    link = Link(3e-7, 0.01, ShadowedRician(m, 1 / 12, 5 / 6))
    assert coverage(SKIES["dense"], link, 5) == pytest.approx(0.475, abs=1e-4)


@pytest.mark.parametrize("model", [SKIES["dense"], satcov.cox(650, 12, 1200, 15)], ids=str)
@pytest.mark.slow
def test_with_no_fading_and_no_interference_coverage_is_the_nearest_distance_law(model):
    link = load_config().links("starlink").link("no-fading", activity=0)
    r_km = np.linspace(1.002, 1.3, 200) * model.intensity.span_km[0]
    exact = satcov.nearest_distance_cdf(model, r_km) * satcov.visibility_probability(model)
    assert coverage(model, link, -10 * np.log10(link.noise * r_km**2)) == pytest.approx(
        exact, abs=0.0015
    )


def extreme_case(seed):
    rng = random.Random(seed)

    def power(*exponents):
        return 10.0 ** rng.choice(exponents)

    kind = rng.choice([ppp, satcov.bpp, lambda n, *rest: satcov.cox(n, 30, *rest)])
    place = (
        power(-300, -3, 0, 2, 4, 12, 300),
        power(-3, 2.7, 4.6, 5.1, 9),
        rng.choice([0, 25, 89.9]),
    )
    gamma = Gamma, power(-9, -1, 0, 5, 20), power(-300, -9, 0, 9)
    shadowed = ShadowedRician, power(-9, 0, 1.5, 20), power(-12, -1, 9), power(-300, 0, 5)
    radio = power(-400, -300, -12, -6, 30), power(-400, -30, -3, 0, 9), power(-9, 0.3, 0.6, 1.3, 3)
    return kind, place, rng.choice([gamma, shadowed]), radio


# Seed 62 is left out only for its cost, which is that of twenty others.
@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(62), *range(63, 100), 373, 1185])
def test_every_parameter_at_its_extremes_is_right_or_refused_by_name(seed):
    kind, place, law, radio = extreme_case(seed)
    try:
        model, link = kind(*place), Link(*radio[:2], law[0](*law[1:]), radio[2])
        at_db = np.linspace(-1000, 1000, 41)
        exact = coverage(model, link, at_db)
    except SatcovError as error:
        names = "satellites", "altitude_km", "fading", "path_loss_exponent"
        assert str(error).partition(" is ")[0] in names
        return
    assert np.all(np.diff(exact) <= 0) and exact[0] <= satcov.visibility_probability(model) + 2e-4
    if model.intensity.mean_visible < 300:
        law = simulated_law(model, link, 1, 1200)
        at_db = np.linspace(*np.clip(np.add(law.fall_db, [-1.3, 1.3]), -999, 999), 8)
        exact = coverage(model, link, at_db)
        noise = np.sqrt(exact * (1 - exact) / 1200)
        assert np.all(np.abs(law.coverage(at_db) - exact) <= 5 * noise + 0.005)


@pytest.mark.parametrize(
    "association", ["highest", {"weight_exponent": 8}, {"weight_exponent": -10}], ids=str
)
@pytest.mark.slow
def test_a_few_low_satellites_keep_their_tail_under_any_rule(association):
    shells_km, weights = np.array([[200.0], [550], [8000]]), np.array([[1e-5], [1], [1]])
    model = rhm(3000, satcov.EmpiricalHeights(shells_km, weights), 10)
    # Each shell's cap in rings of equal area, by the law of cosines.
    radius_km, mask = 6371 + shells_km, np.radians(10)
    versine = 1 - np.cos(np.arccos(6371 * np.cos(mask) / radius_km) - mask)
    cosine = 1 - versine * (np.arange(3000) + 0.5) / 3000
    r_km = np.sqrt(radius_km**2 + 6371**2 - 2 * 6371 * radius_km * cosine)
    mass = (weights / weights.sum() * versine / 2 + 0 * r_km).ravel()
    order, r_km = np.argsort(((6371 - radius_km * cosine) / r_km).ravel()), r_km.ravel()
    if association == "highest":
        r_km, serves = r_km[order], -np.diff(np.exp(-np.cumsum(mass[order])), prepend=1)
    else:
        log_scale = association["weight_exponent"] * np.log(r_km)
        z = np.exp(
            np.minimum(
                np.arange(log_scale.min() - 25, log_scale.max() + 5, 0.3)[:, None] - log_scale, 9
            )
        )
        serves = 0.3 * mass * (np.exp(np.expm1(-z) @ mass) @ (z * np.exp(-z)))
    link = (
        load_config()
        .links("starlink")
        .link(fading={"nakagami": 4}, association=association, activity=0)
    )
    at_db = AT_DB[55:]
    exact = special.gammaincc(4, 4 * np.outer(10 ** (at_db / 10), link.noise * r_km**2)) @ serves
    assert_both_tails(coverage(model, link, at_db), exact)


@pytest.mark.parametrize(
    "law",
    [ShadowedRician(0.5, 1e-4, 1), ShadowedRician(5.5, 1e-5, 1), ShadowedRician(1e7, 1e-4, 1)],
    ids=str,
)
@pytest.mark.slow
def test_scatter_too_weak_for_the_series_still_has_its_law(law):
    assert stats.kstest(law.draw(np.random.default_rng(0), 3000), law.cdf).pvalue > 1e-5
    drawn = law.draw(np.random.default_rng(1), 200_000)
    shares = np.array([1e-3, 0.5, 0.999])
    error = np.sqrt(shares * (1 - shares) / len(drawn))
    assert np.all(np.abs(law.cdf(np.quantile(drawn, shares)) - shares) <= 4.5 * error)


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (lambda: Link("1", 0), "noise"),
        (lambda: Link(1, None), "interferer_gain"),
        (lambda: Gamma("a", 1), "shape"),
        (lambda: ppp(np.array([100, 200]), 550, 25), "satellites"),
        (lambda: satcov.cox(100, None, 550, 25), "orbits"),
        (lambda: satcov.nearest_distance_cdf(SKIES["dense"], "a"), "distance_km"),
        (lambda: satcov.simulate_coverage(SKIES["dense"], Link(1, 0), 0, seed=-1), "seed"),
        (lambda: satcov.simulate_coverage(ppp(1e12, 550, 25), Link(1, 0), 0), "satellites"),
        (lambda: load_config().links("starlink").link("no-fading", fading=None), "fading"),
    ],
)
def test_an_argument_of_the_wrong_kind_is_refused_by_name(make, name):
    with pytest.raises(SatcovError, match=f"^{name} is"):
        make()


def test_numpy_numbers_are_numbers():
    assert Link(np.array([0.25]), np.float32(0.5)) == Link(0.25, 0.5)
