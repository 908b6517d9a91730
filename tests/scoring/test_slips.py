"""Slips that once gave a number that looked right, and scores that must show what they rest on."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import satcov
from satcov import Link, SatcovError, SatcovWarning, compare, coverage, ppp, simulate_coverage

MODEL, AT_DB = ppp(1584, 550, 25), [-10, -5, 0, 5]


@pytest.fixture(scope="module")
def globalstar():
    return satcov.load_constellation("globalstar", instants=120)


@pytest.mark.parametrize(
    "seed", [np.random.RandomState(1), np.random.Generator(np.random.MT19937(1)), [1, 2]], ids=type
)
def test_any_generator_draws_the_right_fading(seed):
    link = Link(1e-7, 1)
    assert simulate_coverage(MODEL, link, AT_DB, 30_000, seed) == pytest.approx(
        coverage(MODEL, link, AT_DB), abs=4.5 * np.sqrt(0.25 / 30_000)
    )


def test_a_main_lobe_share_is_heeded_however_the_link_is_made(globalstar):
    always = coverage(MODEL, Link(1e-7, 0.01, main_lobe_share=1), AT_DB)
    assert always == pytest.approx(coverage(MODEL, Link(1e-7, 1), AT_DB), abs=1e-6)
    assert replace(globalstar.link(), main_lobe_share=0.3) == globalstar.link(main_lobe_share=0.3)


def test_a_density_can_be_given_and_is_not_taken_for_a_count_in_silence():
    with pytest.warns(SatcovWarning, match="density_per_km2"):
        ppp(1.2e-5, 550, 25)
    count, view = 1.2e-5 * 4 * np.pi * 6921**2, {"mask_deg": 25, "density_per_km2": 1.2e-5}
    models = [ppp(altitude_km=550, **view), satcov.bpp(altitude_km=550, **view)]
    models += [satcov.cox(orbits=9, altitude_km=550, **view)]
    models += [satcov.rhm(heights=satcov.UniformHeights(550, 650), **view)]
    assert [model.intensity.satellites for model in models] == pytest.approx([count] * 4)
    with pytest.raises(SatcovError, match="either satellites"):
        ppp(1584, 550, 25, density_per_km2=1e-5)


def test_shadowed_rician_in_the_literatures_order_gets_a_warning():
    with pytest.warns(SatcovWarning, match=r"m=10\.1, b=0\.126"):
        satcov.ShadowedRician(0.126, 10.1, 0.835)


@pytest.mark.parametrize(
    ("fields", "message"),
    [({"frequency_ghz": 12e9}, "^frequency_ghz is"), ({"eirp_dbm": 3}, "Did you mean eirp_dbw")],
)
def test_a_wrong_budget_reads_as_our_other_messages(fields, message):
    good = {"eirp_dbw": 30, "g_over_t_db_k": 1, "side_lobe_db": -20, "frequency_ghz": 12}
    with pytest.raises(SatcovError, match=message):
        satcov.LinkBudget(**good | fields, bandwidth_mhz=10)


def test_a_result_shows_the_mask_and_each_models_parameters(globalstar):
    sky = globalstar.sky(48.1, mask_deg=11.6)
    shown = repr(compare(sky, globalstar.link(), ["ppp", "cox"]))
    assert "mask 11.6°" in shown and "satellites at 1400 km on 49 orbits" in shown
    assert "at 1400 km" in repr(sky.model("ppp"))


def test_the_median_shift_of_a_curve_that_was_moved_is_that_move(globalstar):
    sky, link, at_db = globalstar.sky(50), globalstar.link(), np.arange(-30, 10, 2.5)
    moved = pd.DataFrame({"threshold_db": at_db + 1.7, "coverage": coverage(sky, link, at_db)})
    errors = compare(sky, link, {"moved": moved, "ppp": "ppp"}).errors
    medians_db = [satcov.distribution(x, link).ppf(0.5) for x in (sky.model("ppp"), sky)]
    assert errors.median_shift_db.tolist() == pytest.approx(
        [1.7, -np.diff(medians_db)[0]], abs=0.01
    )
    assert errors.fall_covered.min() > 0.99


def test_there_is_no_median_to_shift_where_most_users_are_not_served(globalstar):
    assert (
        compare(globalstar.sky(0, 60), globalstar.link(), ["ppp"])
        .errors.median_shift_db.isna()
        .all()
    )


def test_a_score_that_misses_much_of_the_fall_says_how_much(globalstar):
    sky, link = globalstar.sky(50), globalstar.link()
    with pytest.warns(SatcovWarning, match=r"half: the score covers only \d+% of the real"):
        errors = compare(sky, link, {"half": lambda t: np.where(t > -6, np.nan, 0.9)}).errors
    assert errors.fall_covered[0] == pytest.approx(1 - coverage(sky, link, -6), abs=0.002)
    with pytest.warns(SatcovWarning, match="ppp: the score covers only 0%"):
        compare(sky, globalstar.link(path_loss_exponent=3), ["ppp"], np.arange(-10, 20))
    with pytest.warns(SatcovWarning, match="covers only 33%"):
        compare(sky, link, ["ppp"], [-60, 40])


def test_every_curve_of_a_table_is_scored_under_its_own_name_with_what_was_read(globalstar):
    table = pd.DataFrame({"T": AT_DB, "a": [0.9, 0.4, 0.1, 0], "b": [0.8, 0.3, 0, 0], "c": 1})
    result = compare(
        globalstar.sky(50), globalstar.link(), {"mine": table}, columns=["T", "a", "b"]
    )
    assert list(result.errors.model) == ["mine: a", "mine: b"]
    assert "4 points from -10 to 5 dB" in repr(result)
