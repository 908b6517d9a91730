"""What an empty sky is worth to a user's metric, and the calls round it that once misled."""

import math

import numpy as np
import pytest

import satcov
from satcov import SatcovError, SatcovWarning, compare, distribution

pytestmark = pytest.mark.filterwarnings("error::satcov.errors.SatcovWarning")

SPARSE, SKIES = satcov.ppp(100, 550, 25), 12_000
SEES_ONE = satcov.visibility_probability(SPARSE)
NOISE = 4.5 * math.sqrt(0.25 / SKIES)  # standard errors of a share of so many independent skies
KM_PER_MS = 299.792458


@pytest.fixture(scope="module")
def globalstar():
    return satcov.load_constellation("globalstar", instants=24, ring_users=32)


@pytest.fixture(scope="module")
def sky(globalstar):
    return globalstar.sky(10, mask_deg=25)  # which is often empty


def nearest_km(visible):
    return visible.groupby("viewpoint").distance_km.min()


def delay_ms(visible):
    return nearest_km(visible) / KM_PER_MS


def test_an_empty_sky_has_an_endless_delay():
    law = distribution(SPARSE, metric=delay_ms, empty=np.inf, skies=SKIES)
    exact = SEES_ONE * satcov.nearest_distance_cdf(SPARSE, KM_PER_MS * np.array([2.5, 3, 4]))
    assert law.cdf(1) == 0
    assert law.cdf([2.5, 3, 4]) == pytest.approx(exact, abs=NOISE)
    assert (law.ppf(0.9), law.mean()) == (np.inf, np.inf)


@pytest.mark.slow
def test_kineis_has_no_delay_below_its_least():
    with pytest.warns(SatcovWarning, match="have no name"):
        sky = satcov.load_constellation("kineis", mask_deg=10, instants=240).sky(45)
    law = distribution(sky, metric=delay_ms, empty=np.inf)
    assert law.cdf(1) == 0
    assert law.cdf(4) == pytest.approx(0.12, abs=0.005 + 4.5 * law.standard_error(4))


def test_a_ground_cell_serves_the_user_who_sees_no_satellite():
    def best_db(visible):
        return (60 - 20 * np.log10(nearest_km(visible))).clip(lower=3)

    law = distribution(SPARSE, metric=best_db, empty=3, skies=SKIES)
    assert law.sf(0) == 1
    within_km = 10 ** (57 / 20)
    stronger = SEES_ONE * satcov.nearest_distance_cdf(SPARSE, within_km)
    assert law.sf(3) == pytest.approx(stronger, abs=NOISE)


def test_a_function_draws_a_value_for_each_empty_sky():
    rng = np.random.default_rng(0)
    law = distribution(SPARSE, metric=nearest_km, empty=rng.random, skies=SKIES)
    assert law.cdf([0.5, 1]) == pytest.approx(np.array([0.5, 1]) * (1 - SEES_ONE), abs=NOISE)
    never = distribution(satcov.ppp(0, 550, 25), metric=nearest_km, empty=7, skies=24)
    assert never.mean() == 7


@pytest.mark.slow
@pytest.mark.parametrize("figure", ["sf", "cdf", "ppf"])
def test_without_empty_each_figure_is_the_released_one_with_a_warning(sky, figure):
    stated = getattr(distribution(sky, metric=delay_ms, empty=-np.inf), figure)(0.9)
    with pytest.warns(SatcovWarning, match=r"no value at \d+.*empty="):
        assert getattr(distribution(sky, metric=delay_ms), figure)(0.9) == stated


def test_a_metric_that_has_every_value_needs_no_empty():
    assert distribution(satcov.ppp(8000, 1200, 10), metric=delay_ms, skies=24).cdf(99) == 1


def test_compare_takes_empty_and_warns_without_it(sky):
    census = sky.model("rhm", "census")
    law = distribution(census, metric=delay_ms, empty=np.inf, skies=SKIES)
    result = compare(
        sky, models={"mine": law}, metric=delay_ms, empty=np.inf, thresholds=np.arange(4, 20, 0.5)
    )
    real = result.curves.query("model == 'real'").coverage
    assert real.iloc[[0, -1]].tolist() == pytest.approx([1, 1 - satcov.visibility_probability(sky)])
    with pytest.warns(SatcovWarning, match="empty="):
        compare(sky, models={"itself": sky}, metric=delay_ms)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"empty": "inf"}, "^empty is 'inf'"),
        ({"empty": math.nan}, "^empty is nan"),
        ({"empty": lambda count: 3}, "^empty returned 1 value"),
        ({"empty": lambda: 3}, "^empty raised"),
        ({"empty": 0, "metric": "visible"}, "metric of your own"),
        ({"metric": "sinr_db"}, "needs a link"),
        ({"metric": "sinr_db", "link": "visible"}, "Give it as metric="),
    ],
)
def test_an_empty_or_a_link_that_cannot_be_meant_is_refused(sky, fields, message):
    with pytest.raises(SatcovError, match=message):
        distribution(sky, **{"metric": delay_ms} | fields)


@pytest.mark.parametrize(
    "mixed",
    [
        lambda km: km - km.min(),
        lambda km: km / km.mean(),
        lambda km: km.rank(pct=True),
        lambda km: km > km.median(),
    ],
)
def test_a_metric_that_mixes_viewpoints_is_refused(sky, mixed):
    for each in (sky, SPARSE):
        with pytest.raises(SatcovError, match="other viewpoints share its table"):
            distribution(each, metric=lambda visible: mixed(nearest_km(visible)), empty=0)


def test_a_metric_that_follows_the_order_of_the_rows_gets_a_warning(sky):
    with pytest.warns(SatcovWarning, match="the rows before it"):
        distribution(sky, metric=lambda visible: nearest_km(visible).cumsum(), empty=0)


@pytest.mark.slow
@pytest.mark.parametrize("chance", [0.5, 0.02, 0.001])
def test_a_metric_that_draws_at_random_is_not_taken_for_one_that_mixes(chance):
    for seed in range(3):
        rng = np.random.default_rng(seed)

        def is_clear(visible, rng=rng):
            km = nearest_km(visible)
            return (km > 0) & (rng.random(len(km)) > chance)

        law = distribution(SPARSE, metric=is_clear, empty=0, skies=SKIES, seed=seed)
        assert law.mean() == pytest.approx(SEES_ONE * (1 - chance), abs=NOISE)


@pytest.mark.parametrize("metric", ["visible", "distance_km", "elevation_deg"])
def test_a_metric_of_pure_geometry_needs_no_link(globalstar, sky, metric):
    with_link = distribution(sky, globalstar.link(), metric)
    assert distribution(sky, metric=metric).mean() == with_link.mean()


def test_a_distribution_is_scored_as_its_model_is_and_only_in_its_own_metric(globalstar, sky):
    link = globalstar.link()
    law = distribution(sky.model("ppp"), link)
    by_name, by_law = compare(sky, link, {"name": "ppp", "law": law}).errors.max_error_pp
    assert by_name == by_law > 0
    with pytest.raises(SatcovError, match=r"law of sinr_db.*comparison is of rate"):
        compare(sky, link, {"law": law}, metric="rate")


def test_a_seed_for_a_real_sky_is_not_ignored_in_silence(globalstar, sky):
    with pytest.warns(SatcovWarning, match="seed is not used for a real sky"):
        distribution(sky, globalstar.link(), seed=7)


def test_a_longitude_in_the_place_of_the_mask_gets_a_warning(globalstar):
    with pytest.warns(SatcovWarning, match=r"longitude_deg=11\.58"):
        assert globalstar.sky(48.14, 11.58).mask_deg == 11.58
    sound = [globalstar.sky(48.14, 25), globalstar.sky(48.14, mask_deg=8.2)]
    sound += [globalstar.sky(48.14, 8.2, 11.58)]
    assert [each.mask_deg for each in sound] == [25, 8.2, 8.2]


def test_a_table_of_visible_satellites_beyond_memory_is_refused(sky, monkeypatch):
    monkeypatch.setattr("satcov.models.visible.MOST_ROWS", 10)
    with pytest.raises(SatcovError, match=r"would have about .* rows.*fewer instants"):
        sky.visible()


def test_one_draw_for_a_whole_table_is_refused(sky):
    rng = np.random.default_rng(0)
    for each in (sky, SPARSE):
        with pytest.raises(SatcovError, match="one random draw"):
            distribution(each, metric=lambda x: nearest_km(x) + rng.normal(0, 100), empty=0)


def test_a_distribution_of_another_function_or_mask_gets_a_warning(sky):
    other = distribution(sky, metric=nearest_km, empty=0)
    with pytest.warns(SatcovWarning, match=r"law of nearest_km.*comparison is of delay_ms"):
        compare(sky, models={"mine": other}, metric=delay_ms, empty=0)
    other = distribution(satcov.ppp(85, 1400, 10), metric="visible", skies=24)
    with pytest.warns(SatcovWarning, match="mask of 10°"):
        compare(sky, models={"mine": other}, metric="visible")


def test_the_mean_gap_leaves_out_the_level_at_which_a_delays_curve_ends(sky):
    def mean_gap(last_ms):
        at_ms = np.arange(4, last_ms, 0.25)
        never = {"never": lambda at: 0 * at}
        result = compare(sky, models=never, metric=delay_ms, empty=np.inf, thresholds=at_ms)
        return result.errors.mean_error_pp[0]

    assert mean_gap(20) == mean_gap(200)
