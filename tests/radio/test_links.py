"""Every field of a link, against the brute-force reference and 3GPP's tables."""

import json
from functools import cache
from pathlib import Path

import brute
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import satcov
from satcov import LinkBudget, SatcovError, coverage, simulate_coverage
from satcov.analysis.sampling import best_law, simulated_law
from satcov.config import load_config

DATA = Path(__file__).parents[1] / "data"
BUDGET = LinkBudget(
    power_dbm=50, main_lobe_dbi=37, side_lobe_dbi=27, frequency_ghz=12, bandwidth_mhz=250
)
MODEL = satcov.rhm(1500, satcov.UniformHeights(500, 1200), mask_deg=20)
SAMPLED = ("strongest", "terminal_beamwidth_deg")


def reference(*skies):
    groups = pd.read_csv(DATA / "links.csv").groupby(["sky", "fields"], sort=False)
    return [pytest.param(rows, id=" ".join(key)) for key, rows in groups if key[0] in skies]


@cache
def real(name):
    constellation = satcov.load_constellation(name)
    return constellation, constellation.sky(37.57)


@pytest.mark.slow
@pytest.mark.parametrize("rows", reference("model"))
def test_a_model_meets_the_reference_by_analysis_and_by_its_sampler(rows):
    fields = rows.fields.iloc[0]
    link, allowed = BUDGET.link(**json.loads(fields)), 0.0015 + 3 * rows.standard_error
    law = simulated_law(MODEL, link, seed=1)
    errors = law.errors(rows.threshold_db)[0]
    assert errors.max() <= 0.0015
    assert np.all(np.abs(law.coverage(rows.threshold_db) - rows.coverage) <= allowed + 4 * errors)
    if any(word in fields for word in SAMPLED):
        with pytest.raises(SatcovError, match="no analytic coverage"):
            coverage(MODEL, link, 0)
    else:
        ours = coverage(MODEL, link, rows.threshold_db)
        assert np.all(np.abs(ours - rows.coverage) <= allowed)


@pytest.mark.slow
@pytest.mark.parametrize("rows", reference("starlink", "oneweb"))
def test_the_real_sky_meets_the_reference(rows):
    constellation, sky = real(rows.sky.iloc[0])
    link = constellation.link(**json.loads(rows.fields.iloc[0]))
    law = satcov.distribution(sky, link)
    noise = np.hypot(law.standard_error(rows.threshold_db), rows.standard_error)
    assert np.all(np.abs(law.sf(rows.threshold_db) - rows.coverage) <= 0.0015 + 4 * noise)


FADINGS = ["AS", "none", "abdi", {"nakagami": 0.6}, {"rician_k_db": 15}, {"tr38811": "dense_urban"}]


@pytest.mark.slow
@settings(max_examples=20, derandomize=True, deadline=None, database=None)
@given(
    st.sampled_from([satcov.ppp, satcov.bpp]),
    st.sampled_from([60, 600]),
    st.fixed_dictionaries(
        {
            "fading": st.sampled_from(FADINGS),
            "sidelobe_ends": st.integers(0, 2),
            "association": st.sampled_from(
                ["nearest", "highest", "random", {"weight_exponent": 7}]
            ),
            "activity": st.sampled_from([0, 0.3, 1]),
            "main_lobe_share": st.sampled_from([0, 0.2]),
            "gso_avoidance_deg": st.sampled_from([0, 18]),
            "beam_reuse": st.sampled_from([None, 1, 3]),
        }
    ),
)
def test_fields_combine_freely_and_analysis_still_agrees_with_simulation(kind, satellites, fields):
    model, link = kind(satellites, 900, 10, latitude_deg=-35), BUDGET.link(**fields)
    law, at_db = simulated_law(model, link, 1, 40_000), np.arange(-40, 15, 1.7)
    exact = coverage(model, link, at_db)
    assert np.ptp(exact) > 0.3
    assert np.all(
        np.abs(law.coverage(at_db) - exact) <= 4.5 * np.sqrt(exact * (1 - exact) / 40_000) + 2e-4
    )


@pytest.mark.slow
def test_a_dish_under_cox_sees_the_satellites_of_one_orbit_in_a_line():
    rng, skies, fields = (
        np.random.default_rng(0),
        6000,
        {"sidelobe_ends": 0, "terminal_beamwidth_deg": 30},
    )
    distance_km, units = np.full((skies, 60), np.inf), np.zeros((skies, 60, 3))
    for k in range(skies):
        u, v = np.linalg.qr(rng.normal(size=(rng.poisson(8), 3, 2)))[0].transpose(2, 0, 1)
        orbit = np.repeat(np.arange(len(u)), rng.poisson(60, len(u)))
        along = rng.uniform(0, 2 * np.pi, (len(orbit), 1))
        apart_km = 7371 * (np.cos(along) * u[orbit] + np.sin(along) * v[orbit]) - [0, 0, 6371]
        far_km = np.linalg.norm(apart_km, axis=1)
        seen = np.flatnonzero(apart_km[:, 2] >= far_km * np.sin(np.radians(10)))[:60]
        distance_km[k, : len(seen)], units[k, : len(seen)] = (
            far_km[seen],
            apart_km[seen] / far_km[seen, None],
        )
    link, at_db = (
        satcov.LinkBudget(**BUDGET.model_dump() | {"side_lobe_dbi": 7}).link(**fields),
        [-8, -3, 2],
    )
    draws = [brute.sinr_db(rng, distance_km, units, link.noise, 1e-3, fields) for _ in range(4)]
    ours = simulate_coverage(satcov.cox(480, 8, 1000, 10), link, at_db)
    by_sky = (np.array(draws)[..., None] > at_db).mean(axis=0)
    noise = by_sky.std(axis=0) * np.sqrt(1 / skies + 2 / 100_000)
    assert np.all(np.abs(ours - by_sky.mean(axis=0)) <= 4 * noise)


@pytest.mark.slow
def test_only_independent_satellites_stay_analytic_under_other_rules():
    link, cox = BUDGET.link(association="random"), satcov.cox(600, 20, 900, 10)
    assert [best_law(model, link, 1).method for model in (MODEL, cox)] == ["analytic", "simulated"]
    with pytest.raises(SatcovError, match="latitude_deg="):
        coverage(MODEL, BUDGET.link(gso_avoidance_deg=18), 0)


def test_the_downlink_cnrs_of_tr_38821_are_met_to_a_fifth_of_a_db():
    rows = pd.read_csv(DATA / "tr38821_downlink_budget.csv")
    for row in rows.itertuples():
        link = LinkBudget(
            eirp_dbw=row.eirp_dbm - 30,
            g_over_t_db_k=row.g_over_t_db_k,
            side_lobe_db=-20,
            frequency_ghz=row.freq_ghz,
            bandwidth_mhz=row.bandwidth_mhz,
            loss_db=row.atmosphere_db + row.shadow_margin_db + row.scintillation_db,
        ).link()
        distance_km = satcov.ppp(1, row.altitude_km, row.elevation_deg).intensity.span_km[1]
        assert -10 * np.log10(link.noise * distance_km**2) == pytest.approx(row.cnr_db, abs=0.2)
    assert len(rows) == 30


@pytest.mark.parametrize(("option", "reuse"), [(1, 1), (2, 3)])
def test_the_sir_percentiles_of_tr_38821_are_met_to_a_fifth_of_a_db(option, reuse):
    rows = pd.read_csv(DATA / "tr38821_downlink_sir.csv")
    rows = rows[rows.orbit.str.startswith("LEO") & (rows.reuse_option == option)]
    at_db = np.arange(-5, 11, 0.01)
    below = 1 - coverage(MODEL, satcov.Link(0, 0, beam_reuse=reuse), at_db)
    ours_db = at_db[np.searchsorted(below, [0.05, 0.5, 0.95])]
    assert len(rows) == 8
    assert np.abs(rows.filter(like="sir_p").to_numpy() - ours_db).max() <= 0.2


def test_both_forms_of_a_budget_give_one_link_and_either_replaces_the_other():
    theirs = {
        "eirp_dbw": 54,
        "g_over_t_db_k": 1 - 10 * np.log10(120),
        "side_lobe_db": -20,
        "loss_db": 1,
    }
    changed = (
        load_config({"constellations": {"starlink": {"link": theirs}}}).links("starlink").link()
    )
    for link in (changed, load_config().links("starlink").link(**theirs)):
        assert (link.noise, link.interferer_gain) == pytest.approx((4.1712101e-07, 1e-4), rel=1e-7)
    with pytest.raises(ValueError, match="take the place of power_dbm"):
        LinkBudget(**theirs, power_dbm=40, frequency_ghz=12, bandwidth_mhz=250)


def test_scenarios_add_to_the_built_in_ones_and_a_constellation_may_pick_its_own():
    config = load_config(
        {
            "scenario": "mine",
            "shadowing": "ILS",
            "scenarios": {"mine": {"activity": 0.5}, "urban": {"fading": {"nakagami": 2}}},
            "constellations": {"oneweb": {"scenario": "urban"}},
        }
    )
    assert (config.links("strela").link().activity, config.links("strela").link().fading) == (
        0.5,
        satcov.SHADOWING["ILS"],
    )
    assert config.links("oneweb").link().fading == satcov.Gamma(2, 0.5)
    assert set(config.scenarios_for("starlink")) - set(config.scenarios_for("oneweb")) == {
        "measured"
    }
    bands = [
        str(load_config().links(name).link("urban").fading) for name in ("starlink", "globalstar")
    ]
    assert bands == ["tr38811(urban, Ka)", "tr38811(urban, S)"]


@pytest.mark.parametrize(
    ("fields", "name"),
    [
        ({"fading": "ricean"}, "fading"),
        ({"fading": {"nakagami": 0.4}}, "nakagami"),
        ({"fading": {"nakagami": "two"}}, "nakagami"),
        ({"fading": {"tr38811": "city"}}, "tr38811"),
        ({"fading": {"tr38811": "urban", "band": "Ku"}}, "band"),
        ({"fading": {}}, "fading"),
        ({"association": "best"}, "association"),
        ({"activity": 25}, "activity"),
        ({"main_lobe_share": -1}, "main_lobe_share"),
        ({"beam_reuse": 4}, "beam_reuse"),
        ({"terminal_beamwidth_deg": 0}, "terminal_beamwidth_deg"),
    ],
    ids=str,
)
def test_a_bad_field_is_refused_by_name_in_python_and_in_the_config(fields, name):
    with pytest.raises(SatcovError, match=f"^{name} is"):
        BUDGET.link(**fields)
    with pytest.raises(SatcovError, match=f"scenarios.mine.*{name}"):
        load_config({"scenarios": {"mine": fields}})


@pytest.mark.parametrize("altitude_km", [535, 550.3])
def test_a_shell_just_at_the_altitude_floor_is_kept(altitude_km):
    shell = {"altitude_km": altitude_km, "inclination_deg": 53, "satellites": 100}
    for model in (satcov.shells([shell], 50, 25), satcov.ppp(100, altitude_km, 25)):
        link, visible = (
            BUDGET.link(min_altitude_km=altitude_km),
            satcov.visibility_probability(model),
        )
        assert coverage(model, link, -100) == pytest.approx(visible, abs=1e-5)
        error = np.sqrt(visible * (1 - visible) / 20_000)
        assert simulate_coverage(model, link, -100, 20_000) == pytest.approx(visible, abs=4 * error)
        assert coverage(model, BUDGET.link(min_altitude_km=altitude_km + 1), -100) == 0
