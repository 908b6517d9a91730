"""Each recipe prints what its page says, and agrees with brute force or a closed form."""

from types import SimpleNamespace
from unittest.mock import patch

import build
import numpy as np
import pytest
from examples import assert_as_the_page_says, run_examples

from satcov import coverage, distribution, nearest_distance_cdf, ppp, visibility_probability

RECIPES = build.DOCS / "guide/recipes.md"
AT_DB = np.arange(-25.0, 15, 2.5)
TAU = 10 ** (AT_DB / 10)
NOISE = 4.5 * np.sqrt(2 * 0.25 / 15_000)  # standard errors of the gap between two such shares


pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    # Fewer skies, for time. The comparison with the page allows for the noise that results.
    with patch("satcov.analysis.sampling._WANTED_ERROR", 0.003):
        return run_examples(build.examples(RECIPES), tmp_path_factory.mktemp("recipes"))


def padded(table, column, absent):
    """[viewpoint, satellite], the nearest first."""
    wide = table.set_index(["viewpoint", table.groupby("viewpoint").cumcount()])[column].unstack()
    return wide.fillna(absent).to_numpy()


@pytest.fixture(scope="module", params=["real", "rhm"])
def seen(page, request):
    sky = page.sky if request.param == "real" else page.sky.model("rhm")
    table = sky.visible() if request.param == "real" else sky.visible(skies=15_000, seed=9)
    km2, elevation_deg = (
        padded(table, "distance_km", np.inf) ** 2,
        padded(table, "elevation_deg", 0),
    )
    return SimpleNamespace(
        sky=sky, km2=km2, elevation_deg=elevation_deg, rng=np.random.default_rng(5)
    )


def sinr(link, power, serving):
    signal = power[np.arange(len(power)), serving]
    return signal / (link.interferer_gain * (power.sum(axis=1) - signal) + link.noise)


def above(ratios):
    return (ratios[:, None] > TAU).mean(axis=0)


def test_the_page_prints_what_it_says(page):
    assert_as_the_page_says(page, RECIPES)


def test_the_best_mean_power_serves(page, seen):
    mean = 10 ** (seen.rng.normal(0, 0.6, seen.km2.shape)) / seen.km2
    power = mean * seen.rng.gamma(2, 0.5, mean.shape)
    expected = above(sinr(page.shadowed, power, mean.argmax(axis=1)))
    assert distribution(seen.sky, page.shadowed).sf(AT_DB) == pytest.approx(expected, abs=NOISE)


def test_a_line_of_sight_follows_the_elevation(page, seen):
    chance = 1 / (1 + 9.6 * np.exp(-0.16 * (seen.elevation_deg - 9.6)))
    loss = np.where(seen.rng.random(chance.shape) < chance, 10**0.1, 100)
    expected = above(sinr(page.obstructed, seen.rng.exponential(1 / loss) / seen.km2, 0))
    assert coverage(seen.sky, page.obstructed, AT_DB) == pytest.approx(expected, abs=NOISE)


def test_the_ergodic_rate_is_a_mean_of_logs_and_the_meta_distributions_mean_is_coverage(page, seen):
    ratios = sinr(page.rayleigh, seen.rng.exponential(size=seen.km2.shape) / seen.km2, 0)
    rate = distribution(seen.sky, page.rayleigh, "rate").mean()
    assert rate == pytest.approx(np.log2(1 + ratios).mean(), rel=0.03)
    meta = distribution(seen.sky, page.rayleigh, page.success)
    assert meta.mean() == pytest.approx(coverage(seen.sky, page.rayleigh, -15), abs=0.001)


def test_the_uplink_has_its_closed_form_in_each_sky(page, seen):
    km2, sine = seen.km2[:, :1], np.sin(np.radians(seen.elevation_deg[:, :1]))
    users = 1e-4 * np.pi * km2 * np.tan(np.radians(2)) ** 2 / sine
    expected = np.exp(-TAU * page.uplink.noise * km2 - users * TAU / (1 + TAU)).mean(axis=0)
    ours = distribution(seen.sky, page.uplink, page.uplink_sinr_db).sf(AT_DB)
    assert np.ptp(expected) > 0.5 and ours == pytest.approx(expected, abs=NOISE)


def test_two_combined_satellites_give_a_sum_of_two_exponentials(page, seen):
    a, b = page.plain.noise * seen.km2[:, :1], page.plain.noise * (seen.km2[:, 1:2] + 1)
    expected = ((b * np.exp(-a * TAU) - a * np.exp(-b * TAU)) / (b - a)).mean(axis=0)
    ours = distribution(seen.sky, page.plain, page.combined_snr_db).sf(AT_DB)
    assert ours == pytest.approx(expected, abs=NOISE)


def test_the_delay_is_the_nearest_distance_and_an_empty_sky_never_answers(page):
    model, at_ms = page.steep.model("rhm"), np.array([1, 4.1, 4.3, 1e6])
    sees_one = visibility_probability(model)
    expected = sees_one * nearest_distance_cdf(model, 299.792 * at_ms)
    law = distribution(model, metric=page.delay_ms, empty=np.inf, skies=15_000)
    assert sees_one < 0.9 and law.cdf(at_ms) == pytest.approx(expected, abs=NOISE)


def test_two_tiers_are_in_outage_only_if_both_are(page):
    model, at_db = page.steep.model("rhm"), np.arange(-20.0, -4, 0.5)
    reach_km = (page.plain.noise * 10 ** (at_db / 10)) ** -0.5
    by_satellite = visibility_probability(model) * nearest_distance_cdf(model, reach_km)
    by_ground = np.exp(-(10 ** ((at_db + 12) / 10)))
    law = distribution(model, metric=page.best_snr_db, empty=page.ground_snr_db, skies=15_000)
    assert law.cdf(at_db) == pytest.approx((1 - by_satellite) * (1 - by_ground), abs=NOISE)


def test_two_operators_are_one_of_twice_the_size(page):
    expected = visibility_probability(ppp(300, 550, 25))
    assert len(page.either) / 100_000 == pytest.approx(expected, abs=4.5 * (0.25 / 100_000) ** 0.5)


def test_starlinks_interference_is_that_of_both_budgets_in_watts(page):
    def watts(table, eirp_dbm):
        wavelength_m = 299_792_458 / 12e9
        path = (wavelength_m / (4e3 * np.pi * padded(table, "distance_km", np.inf))) ** 2
        return 10 ** (eirp_dbm / 10 - 3) * path

    signal, noise = watts(page.sky.visible(), 35 + 37)[:, 0], 1.380649e-23 * 120 * 250e6
    interference = watts(page.theirs.visible(), 40 + 44 - 20 - 17).sum(axis=1)
    expected_db = 10 * np.log10(signal / (interference + noise))
    law = distribution(page.sky, page.plain, page.real)
    assert law.ppf([0.1, 0.9]) == pytest.approx(np.quantile(expected_db, [0.1, 0.9]), abs=0.005)
