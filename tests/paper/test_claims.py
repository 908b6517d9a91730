"""The verdicts on the paper."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from satcov.config import Config, load_config
from satcov.files import bundle
from satcov.files.tables import read_table
from satcov.paper import theory
from satcov.paper.analysis_claims import with_gamma_simulation
from satcov.paper.claims import claim_table
from satcov.paper.evidence import Evidence
from satcov.paper.verdict import RULE, Claim, Value
from satcov.pipeline.readings import readings_of
from satcov.radio.fading import SHADOWING
from satcov.report.text.paper_results import main_results
from satcov.scoring.curves import Curve

PAGE = bundle.ROOT / "docs/claims.md"
REFERENCE = bundle.ROOT / "results/reference/claims.csv"
SEOUL = 37.57
# Coverage in percent: the real one, then PPP, BPP, Cox and RHM, with the paper's gaps for OneWeb.
AS_QUOTED = (50, 39.3, 39.5, 33.2, 49.4)
RHM_IS_OFF = (50, 39.3, 39.5, 33.2, 40)


@cache
def theory_tables():
    link = load_config().constellations["starlink"].link.link()
    accuracy = with_gamma_simulation(theory.accuracy_table(link, 25, 1), link, 25, 1)
    return {
        "accuracy": accuracy,
        "lemma2": theory.lemma2_table(25, 1),
        "fading": theory.fading_table(),
    }


@cache
def stand_ins_for_theory():
    """Tables in which each formula meets its simulation, for the tests that are of other claims."""
    methods = ("exact", "gamma", "alzer", "simulation", "gamma simulation")
    accuracy = [(name, method, 3.0, 0.5) for name in SHADOWING for method in methods]
    return {
        "accuracy": pd.DataFrame(
            accuracy, columns=["shadowing", "method", "threshold_db", "coverage"]
        ),
        "lemma2": pd.DataFrame({"cdf": [0.5], "simulated_cdf": [0.5]}),
        "fading": theory.fading_table(),
    }


def flat_curves(percents, latitude_deg=SEOUL, reading="", density="matched"):
    models = ("real", "ppp", "bpp", "cox", "rhm", "ppp-mean")
    grid_db, none = np.array([-20.0, 20.0]), np.zeros(2)
    return [
        Curve(
            latitude_deg, reading, m, density * (m != "real"), grid_db, none + p / 100, none, none
        )
        for m, p in zip(models, (*percents, percents[1]), strict=True)
    ]


def judge(curves, changes=None, name="oneweb", satellites=648, noise_pp=0.1, **tables):
    """The claims, by key, of a run with one constellation."""
    fleet = {"constellation": name, "status": "ok", "selected": satellites, "used": satellites}
    tables = stand_ins_for_theory() | tables
    tables["constellations"] = pd.DataFrame([fleet | {"p50_altitude_km": 1210}])
    site = {"constellation": name, "latitude_deg": SEOUL, "noise_pp": noise_pp}
    tables["errors"] = pd.DataFrame([site])
    tables["nearest"] = pd.DataFrame({"constellation": [name]})
    evidence = Evidence(tables, {name: curves}, readings_of(load_config(changes)))
    return claim_table(evidence).set_index("key", drop=False)


def oneweb(**fields):
    return {"constellations": {"oneweb": fields}}


@pytest.mark.parametrize(
    ("paper", "ours", "unit", "verdict"),
    [
        (24, 26.3, "pp", "holds"),
        (24, 21.5, "pp", "fails"),
        (0.6, 1.5, "pp", "holds"),
        (0.6, 1.7, "pp", "fails"),
        (1400, 1635, "km", "fails"),
        (None, 0.5, "pp", "fails"),
        (None, 0.5, "km", "holds"),
        (24, None, "pp", "not tested"),
    ],
)
def test_the_verdict_follows_the_stated_rule(paper, ours, unit, verdict):
    values = {} if ours is None else {"": Value(ours)}
    assert Claim(key="", claim="", paper=paper, unit=unit, values=values).verdict == verdict


def test_each_statement_has_one_row_and_the_released_columns_come_first():
    claims = judge(flat_curves(AS_QUOTED))
    assert list(claims.columns[:6]) == ["claim", "paper", "ours", "verdict", "unit", "detail"]
    assert claims.claim.is_unique and claims.key.is_unique
    assert claims.claim.str.endswith("Corollary 1 at 3 dB").sum() == 3  # one for each α
    assert claims.claim.str.contains("Theorem 1").sum() == 1


@pytest.mark.slow
def test_the_gamma_fits_failure_is_not_counted_again_as_theorem_1s():
    # The limit of 1 pp is over six standard errors of these simulations.
    claims = judge(flat_curves(AS_QUOTED), **theory_tables())
    assert claims.verdict["lemma-2"] == "holds"
    assert claims.ours["corollary-1.FHS"] == pytest.approx(0, abs=0.01)  # Alzer is exact at α = 1
    assert claims.verdict[["gamma-fit", "theorem-1"]].tolist() == ["fails", "holds"]
    assert claims.reading["theorem-1"] == "simulated Gamma fading"


def test_a_wrong_theorem_1_would_fail():
    wrong = stand_ins_for_theory()["accuracy"].copy()
    wrong.loc[(wrong.method == "gamma").to_numpy(), "coverage"] *= 0.97
    assert judge(flat_curves(AS_QUOTED), accuracy=wrong).verdict["theorem-1"] == "fails"


def test_an_error_offered_as_small_holds_when_ours_is_smaller_and_one_offered_as_large_does_not():
    claims = judge(flat_curves((50, 48, 48, 48, 50)))
    assert claims.verdict[["corollary-1.FHS", "oneweb.ppp"]].tolist() == ["holds", "fails"]
    larger = Claim(key="", claim="", paper=3.7, unit="pp", values={"": Value(4.8)}, is_small=True)
    assert larger.verdict == "fails"


@pytest.mark.parametrize("reading", ["shadowing=ILS", "sidelobe_ends=1"])
def test_a_claim_holds_under_any_open_reading_and_the_row_says_which(reading):
    claims = judge([*flat_curves(RHM_IS_OFF), *flat_curves(AS_QUOTED, reading=reading)])
    row = claims.loc["oneweb.rhm"]
    assert (row.verdict, row.ours) == ("holds", pytest.approx(0.6))
    assert reading in row.reading and reading in row.detail and "10.0" in row.detail
    assert reading not in claims.reading["oneweb.ppp"]


def test_a_reading_that_leaves_no_coverage_cannot_make_a_claim_hold():
    nothing = (0.1, 0, 0, 0, 0.1)
    curves = [*flat_curves(RHM_IS_OFF), *flat_curves(nothing, reading="shadowing=FHS")]
    assert judge(curves).verdict["oneweb.rhm"] == "fails"
    assert judge(flat_curves(nothing)).verdict["oneweb.rhm"] == "not tested"


def test_another_latitude_or_density_is_named_but_decides_nothing():
    others = [*flat_curves(AS_QUOTED, 10), *flat_curves(AS_QUOTED, density="census")[1:]]
    curves = [*flat_curves(RHM_IS_OFF), *flat_curves(RHM_IS_OFF, 20), *others]
    row = judge(curves).loc["oneweb.rhm"]
    assert row.verdict == "fails"
    assert "our reading; would hold with latitude=10, the census density," in row.detail
    assert judge(curves, {"latitude": 10}).verdict["oneweb.rhm"] == "holds"


def test_a_count_of_another_dates_satellites_is_shown_and_not_tested():
    row = judge(flat_curves(AS_QUOTED), satellites=540).loc["oneweb.count"]
    assert (row.ours, row.verdict) == (540, "not tested")


def test_a_quick_noisy_run_passes_no_verdict_on_coverage():
    verdicts = judge(flat_curves(RHM_IS_OFF), noise_pp=1.1).verdict
    assert verdicts[["oneweb.rhm", "oneweb.p50-altitude"]].tolist() == ["not tested", "holds"]


def test_a_far_smaller_fleet_tests_nothing():
    claims = judge(flat_curves(AS_QUOTED), satellites=200)
    assert set(claims[claims.key.str.startswith("oneweb")].verdict) == {"not tested"}


@pytest.mark.parametrize(
    ("changes", "cause", "altitude"),
    [
        (oneweb(link={"power_dbm": 5}, mask_deg=40), "mask, link", "holds"),
        (oneweb(nominal_altitude_km=1000), "nominal altitude", "holds"),
        (oneweb(exclude=[44057]), "selection, nominal altitude", "not tested"),
        ({"sidelobe_ends": 0}, "link", "holds"),
        ({"shadowing": {"m": 2, "b": 0.1, "omega": 1}}, "shadowing", "holds"),
    ],
)
def test_a_claim_on_settings_that_are_not_the_papers_is_not_tested(changes, cause, altitude):
    claims = judge(flat_curves(AS_QUOTED), changes)
    assert claims.verdict["oneweb.rhm"] == "not tested"
    assert claims.detail["oneweb.rhm"] == f"not the paper's {cause} for OneWeb"
    assert claims.verdict["oneweb.p50-altitude"] == altitude


def test_a_claim_under_another_scenario_is_not_tested(monkeypatch):
    def scenario_of(cfg, name):
        return "urban" if cfg.seed == 2 else "paper"

    monkeypatch.setattr(Config, "scenario_of", scenario_of, raising=False)
    claims = judge(flat_curves(AS_QUOTED), {"seed": 2})
    assert claims.detail["oneweb.rhm"] == "not the paper's scenario for OneWeb"


def test_settings_that_a_claim_does_not_rest_on_leave_it_tested():
    changes = {"constellations": {"oneweb": {"label": "Eutelsat"}, "starlink": {"mask_deg": 40}}}
    verdicts = judge(flat_curves(AS_QUOTED), changes | {"seed": 5, "shadowing": "ILS"}).verdict
    assert verdicts[["oneweb.rhm", "gamma-fit"]].tolist() == ["holds", "fails"]
    assert set(verdicts[["lemma-2", "theorem-1"]]) == {"not tested"}  # they use Starlink's mask


def test_the_summary_leads_with_the_main_result_and_has_no_tally():
    lines = main_results(read_table(REFERENCE))
    assert lines[0].endswith("with one altitude, holds for Starlink, Globalstar and Strela.")
    assert "the one threshold of 11 dB: 24 pp for PPP and 0.9 pp for RHM" in lines[1]
    assert "we do not reproduce RHM's advantage for OneWeb, nor" in lines[2]
    assert len(lines) == 3


def test_the_summary_says_what_was_not_reproduced_or_not_tested():
    example, failures = main_results(judge(flat_curves(RHM_IS_OFF)))
    assert "10.7 pp for PPP and 0.6 pp for RHM. At that threshold we find 10.7 and 10.0" in example
    assert failures.endswith("RHM's advantage for OneWeb, nor RHM's small error for OneWeb.")
    (line,) = main_results(judge(flat_curves(AS_QUOTED), oneweb(mask_deg=40)))
    assert line.startswith("The paper is not tested for OneWeb;")


def test_a_run_with_none_of_the_papers_constellations_has_no_summary():
    assert main_results(judge(flat_curves(AS_QUOTED), name="iridium")) == []


def test_the_page_states_the_rule():
    page = PAGE.read_text(encoding="utf-8")
    assert RULE in page.replace("\n> ", " ")


def test_at_the_equator_the_two_rhm_errors_that_fail_would_hold_as_the_page_says():
    details = read_table(REFERENCE).set_index("key").detail
    assert all("latitude=0," in details[f"{name}.rhm"] for name in ("oneweb", "globalstar"))
    assert "latitude=0," not in details["oneweb.lead"]
    errors = read_table(REFERENCE.with_name("errors.csv"))
    ppp = errors.query("constellation == 'starlink' and latitude_deg == 0 and model == 'ppp'")
    assert f"by at most {ppp.max_error_pp.max():.0f} pp" in PAGE.read_text(encoding="utf-8")
