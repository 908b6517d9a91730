"""The user's own parts of a link: against closed forms, simulation, and the built-in parts."""

import traceback
from dataclasses import replace
from types import SimpleNamespace

import brute
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

import satcov
from satcov import Gamma, Link, SatcovError, SatcovWarning, coverage, simulate_coverage
from satcov.radio.beams import _beam_gains

BUDGET = satcov.LinkBudget(
    power_dbm=50, main_lobe_dbi=37, side_lobe_dbi=27, frequency_ghz=12, bandwidth_mhz=250
)
RHM = satcov.rhm(1500, satcov.UniformHeights(500, 1200), mask_deg=20)
AT_DB = np.arange(-30, 20, 2.5)
ERRORS = 5  # standard errors, each from twelve blocks, and over many thresholds


def assert_same_law(ours, theirs):
    """To the error of the analysis, and the standard errors of any simulation."""
    noise = np.hypot(ours.standard_error(AT_DB), theirs.standard_error(AT_DB))
    assert np.all(np.abs(ours.sf(AT_DB) - theirs.sf(AT_DB)) <= 2e-4 + ERRORS * noise)


@pytest.fixture(scope="module")
def globalstar():
    return satcov.load_constellation("globalstar", instants=120, ring_users=64)


def blocked(chance):
    return SimpleNamespace(cdf=lambda power: chance + (1 - chance) * (1 - np.exp(-power)))


def airy(off_axis_deg):
    x = 1e-9 + 1.61634 * np.sin(np.radians(np.minimum(off_axis_deg, 90))) / np.sin(np.radians(10))
    return 10 * np.log10(np.maximum(4 * (special.j1(x) / x) ** 2, 0.01))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("own", "built_in"),
    [
        ({"fading": stats.gamma(2.5, scale=0.4)}, {"fading": {"nakagami": 2.5}}),
        ({"fading": stats.lognorm(0.4 * np.log(10))}, {"fading": {"lognormal_db": 4}}),
        ({"fading": lambda _: "rayleigh"}, {"fading": "rayleigh"}),
        ({"fading": ["none", "AS"], "interferer_fading": "AS"}, {}),
        ({"fading": [{"lognormal_db": 3}, {"lognormal_db": 4}]}, {"fading": {"lognormal_db": 5}}),
        ({"gain_db": lambda place: -3}, {"loss_db": 3}),
        ({"gain_db": lambda p: -np.log10(1000 * p.distance_km)}, {"path_loss_exponent": 2.1}),
        ({"association": lambda place: -place.elevation_deg}, {"association": "highest"}),
        ({"association": "strongest-mean"}, {}),
        ({"association": "strongest-mean", "fading": ["AS", "none"]}, {"association": "strongest"}),
        ({"terminal_pattern": airy}, {"terminal_beamwidth_deg": 20}),
        (
            {"interferer_fading": blocked(0.7), "fading": "rayleigh"},
            {"activity": 0.3, "fading": "rayleigh"},
        ),
    ],
    ids=lambda fields: " ".join(fields),
)
def test_an_own_part_gives_what_the_built_in_one_that_it_restates_gives(globalstar, own, built_in):
    links = [globalstar.link("interference", **fields) for fields in (own, built_in)]
    for sky in (globalstar.sky(30), globalstar.sky(30).model("rhm")):
        ours, theirs = (satcov.distribution(sky, link) for link in links)
        assert np.ptp(theirs.sf(AT_DB)) > 0.9
        assert_same_law(ours, theirs)


PARTS = {
    "fading": [
        ["rayleigh", {"lognormal_db": 6}],
        lambda elevation_deg: {"rician_k_db": elevation_deg / 5},
        lambda elevation_deg: [blocked(1 - elevation_deg / 90), {"lognormal_db": 2}],
    ],
    "interferer_fading": [
        None,
        "none",
        lambda elevation_deg: stats.expon(scale=elevation_deg / 30),
    ],
    "gain_db": [None, lambda p: -p.nadir_deg / 4, lambda p: 6 * np.cos(np.radians(p.azimuth_deg))],
    "association": ["nearest", "random", lambda p: p.azimuth_deg, lambda p: -p.distance_km],
    "min_elevation_deg": [0, 42.3],
    "sidelobe_ends": [0, 2],
}


@pytest.mark.slow
@settings(max_examples=10, derandomize=True, deadline=None, database=None)
@given(st.fixed_dictionaries({key: st.sampled_from(each) for key, each in PARTS.items()}))
def test_own_parts_combine_freely_and_stay_analytic(fields):
    link, skies = BUDGET.link(**fields), 20_000
    exact, drawn = coverage(RHM, link, AT_DB), simulate_coverage(RHM, link, AT_DB, skies)
    assert np.ptp(exact) > 0.1
    assert np.all(np.abs(drawn - exact) <= 4.5 * np.sqrt(exact * (1 - exact) / skies) + 4e-4)


@pytest.mark.slow
def test_a_gain_and_a_law_that_both_follow_the_elevation_can_undo_each_other():
    law = {"fading": lambda elevation_deg: Gamma(2, 0.5 * 10 ** (elevation_deg / 50))}
    both = BUDGET.link(
        **law, gain_db=lambda p: -(np.floor(p.elevation_deg) + 0.5) / 5, sidelobe_ends=0
    )
    plain = BUDGET.link(fading={"nakagami": 2}, sidelobe_ends=0)
    assert coverage(RHM, both, AT_DB) == pytest.approx(coverage(RHM, plain, AT_DB), abs=2e-4)


def test_a_lowest_serving_elevation_keeps_the_interference_of_those_below_it():
    model, link = satcov.ppp(300, 800, 5), BUDGET.link(fading="rayleigh", sidelobe_ends=0)
    near_km, edge_km, far_km = 800, *(satcov.ppp(1, 800, x).intensity.span_km[1] for x in (35, 5))
    per_km2 = 300 / (4 * 6371 * 7171)

    def exact(tau):
        def served_from(r2):
            lost = per_km2 * tau * r2 * np.log((far_km**2 + tau * r2) / (r2 + tau * r2))
            return per_km2 * np.exp(-per_km2 * (r2 - near_km**2) - lost - tau * r2 * link.noise)

        return integrate.quad(served_from, near_km**2, edge_km**2)[0]

    ours = coverage(model, replace(link, min_elevation_deg=35), AT_DB)
    assert ours == pytest.approx([exact(10 ** (x / 10)) for x in AT_DB], abs=5e-5)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["cox", "rhm-spacing", "lattice"])
def test_own_parts_work_on_the_models_that_must_be_simulated(globalstar, name):
    model = globalstar.sky(30).model(name)
    own = globalstar.link(
        gain_db=lambda p: 0 * p.nadir_deg - 2, association=lambda p: p.distance_km
    )
    ours, theirs = (satcov.distribution(model, x) for x in (own, globalstar.link(loss_db=2)))
    assert ours.method == "simulated"
    assert_same_law(ours, theirs)


@pytest.mark.slow
def test_the_nadir_angle_is_that_between_the_user_and_the_earths_centre(globalstar):
    seen = []
    link = globalstar.link(gain_db=lambda place: seen.append(place) or 0)
    coverage(globalstar.sky(45, longitude_deg=10), link, 0)
    ground_km = 6367.4895  # WGS84's radius at 45°
    for place in (place for place in seen if len(place)):
        radius_km, far_km = 6371 + place.altitude_km, place.distance_km
        expected = (radius_km**2 + far_km**2 - ground_km**2) / (2 * radius_km * far_km)
        assert np.cos(np.radians(place.nadir_deg)) == pytest.approx(expected, abs=2e-6)
    assert len(seen) >= 12


@pytest.mark.slow
@pytest.mark.parametrize("activity", [0.1, 0.6])
def test_a_load_on_own_beams_is_each_of_them_on_by_chance(activity):
    rng, gains = np.random.default_rng(0), np.tile(_beam_gains(1), (50, 1))
    leak = (gains[:, 1:] * (rng.random(gains[:, 1:].shape) < activity)).sum(axis=1)
    ours = coverage(RHM, Link(0, 0, beam_reuse=1, beam_activity=activity), AT_DB)
    drawn = brute.covered(10 * np.log10(gains[:, 0] / (leak + 1e-30)), AT_DB)
    most_error = np.sqrt(0.25 / len(leak))
    assert ours == pytest.approx(drawn, abs=4 * most_error)


@pytest.mark.slow
def test_no_cache_gives_the_result_of_a_law_or_a_gain_that_was_since_changed(globalstar):
    class Scaled(Gamma):
        factor = 1

        def cdf(self, power):
            return super().cdf(np.asarray(power) / Scaled.factor)

    sky, loss = globalstar.sky(30), {"db": 0}
    links = (
        globalstar.link(fading=Scaled(1, 1)),
        globalstar.link(fading="rayleigh", gain_db=lambda _: -loss["db"]),
    )
    for change_db in (0, 10):
        Scaled.factor, loss["db"] = 10 ** (-change_db / 10), change_db
        for each in (sky, sky.model("rhm")):
            expected = coverage(each, globalstar.link(fading="rayleigh", loss_db=change_db), -10)
            assert [float(coverage(each, x, -10)) for x in links] == pytest.approx(
                [float(expected)] * 2, abs=1e-3
            )


@pytest.mark.slow
def test_a_law_is_not_asked_about_elevations_that_the_mask_hides():
    link = BUDGET.link(fading=lambda elevation_deg: Gamma(elevation_deg - 19, 1))
    assert 0 < coverage(RHM, link, 15) < 1


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"fading": stats.norm(0, 4)}, "^fading is norm, which has negative values"),
        ({"fading": stats.pareto(1)}, "^fading is pareto.* finite mean"),
        ({"fading": stats.levy()}, "^fading is levy.* finite mean"),
        ({"fading": SimpleNamespace(cdf=lambda x: np.exp(-x))}, "^fading .* does not rise"),
        ({"fading": SimpleNamespace(cdf=lambda x: x * np.nan)}, "^fading's cdf returned NaN"),
        ({"fading": lambda elevation_deg: 3}, "^fading is 3"),
        ({"fading": []}, "^fading is"),
        ({"interferer_fading": stats.cauchy()}, "^interferer_fading is cauchy"),
        ({"gain_db": -3}, "^gain_db is -3.*loss_db"),
        ({"gain_db": lambda p: np.sqrt(p.elevation_deg - 40)}, "^gain_db returned NaN at .* km"),
        ({"gain_db": lambda p: p.distance_km[:, None]}, "^gain_db returned the shape"),
        ({"gain_db": lambda p: p.distance_km**2}, "^gain_db .* must return dB"),
        ({"association": lambda p: None}, "^association returned None"),
        ({"terminal_pattern": lambda x: x[:2]}, "^terminal_pattern returned the shape"),
        ({"terminal_pattern": airy, "terminal_beamwidth_deg": 5}, "^terminal_beamwidth_deg is 5"),
        ({"beam_activity": 0.5}, "^beam_activity .* beam_reuse"),
        ({"min_elevation_deg": 91}, "^min_elevation_deg is"),
    ],
)
def test_a_wrong_part_is_refused_by_name(fields, message):
    with pytest.raises(SatcovError, match=message):
        simulate_coverage(RHM, BUDGET.link(**fields), 0, skies=100)


@pytest.mark.parametrize("field", ["fading", "gain_db", "association", "terminal_pattern"])
def test_an_exception_in_the_users_function_keeps_its_traceback(field):
    def mine(_):
        raise ValueError("my slip")

    with pytest.raises(ValueError, match="my slip") as raised:
        simulate_coverage(RHM, BUDGET.link(**{field: mine}), 0, skies=100)
    assert type(raised.value) is ValueError and field in raised.value.__notes__[0]
    assert traceback.extract_tb(raised.value.__traceback__)[-1].name == "mine"


def test_a_pattern_in_dbi_gets_a_warning():
    with pytest.warns(SatcovWarning, match="35 dB on its axis"):
        BUDGET.link(terminal_pattern=lambda off_axis_deg: 35 + airy(off_axis_deg))


def test_interferers_keep_the_draws_of_an_equal_law_that_is_another_object(globalstar):
    def laws():
        return [stats.lognorm(1.84), "rayleigh"]

    sky, fields = globalstar.sky(30), {"sidelobe_ends": 0, "association": "strongest-mean"}
    implied, stated = (
        coverage(sky, globalstar.link(fading=laws(), **fields, **more), [-15, -5, 5])
        for more in ({}, {"interferer_fading": laws()})
    )
    assert stated == pytest.approx(implied, abs=0.005)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"association": lambda place: np.argmax(place.elevation_deg)}, "^association .* shape"),
        ({"gain_db": lambda place: place.distance_km.min() - place.distance_km}, "^gain_db gave"),
        ({"fading": stats.ecdf([0.5, 1, 2])}, "^fading is .*rv_histogram"),
        (
            {"fading": lambda _: [{"lognormal_db": 8}, "AS"], "association": "strongest-mean"},
            "cannot see into it",
        ),
    ],
)
def test_a_part_that_would_be_misread_is_refused(globalstar, fields, message):
    with pytest.raises(SatcovError, match=message):
        coverage(globalstar.sky(30), globalstar.link(**fields), 0)


def test_a_gain_may_be_drawn_at_random(globalstar):
    rng, sky = np.random.default_rng(1), globalstar.sky(30)
    drawn = globalstar.link(gain_db=lambda place: rng.normal(0, 4, len(place)))
    stated = globalstar.link(fading=[{"lognormal_db": 4}, "AS"])
    assert_same_law(satcov.distribution(sky, drawn), satcov.distribution(sky, stated))


@pytest.mark.parametrize("fading", [{"lognormal_db": 8}, {"tr38811": "urban"}])
def test_shadowing_that_the_best_mean_cannot_see_is_warned_of(fading):
    with pytest.warns(SatcovWarning, match="does not see it"):
        BUDGET.link(fading=fading, association="strongest-mean")
