"""Figures, the page and the summary, from made-up curves whose errors are known."""

import io
import shutil
import subprocess
import sys
from dataclasses import replace

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

from satcov.analysis.sinr_law import threshold_grid_db
from satcov.config import load_config
from satcov.files.tables import write_table
from satcov.fitting.registry import MODELS, SCENARIO_MODELS
from satcov.paper.claims import NAMES
from satcov.report import findings, headline, summary, verdicts
from satcov.report.coverage_figure import coverage_figure, result_figure
from satcov.report.page import render_page
from satcov.report.saving import save_figures
from satcov.report.style import styled
from satcov.report.survey_figures import FIGURES
from satcov.report.view import View
from satcov.scoring import outage, scenarios, scores
from satcov.scoring.curves import Curve

DAY = "2025-04-19"
LABELS = {"big": "Big", "lone": "Lone", "gone": "Gone"}
TOPS = {"big": 1.0, "lone": 0.02}
# Shares of the coverage that each model loses: 0.03 is 3 pp for Big. The others lose 0.2.
LOSSES = {
    ("big", 0): {"ppp": 0.005, "rhm": 0.03, "rhm-latitude": 0.03, "rhm-spacing": 0.0002},
    ("big", 50): {"rhm": 0.005, "rhm-latitude": 0.004, "rhm-spacing": 0.0002},
    ("lone", 0): {"rhm-spacing": 0.01},
    ("lone", 50): {"rhm-spacing": 0.01},
}


def comparison(name, latitude_deg, scenario=""):
    """A Rayleigh link. Scenario `mine` costs it 6 dB, and rhm 5% more. The next day is 1% worse."""
    at_db, is_mine = threshold_grid_db(-70, 15), scenario == "mine"
    coverage = TOPS[name] * np.exp(-(10 ** ((at_db + 6 * is_mine) / 10)))

    def curve(model, density, loss):
        labels = float(latitude_deg), scenario and f"scenario={scenario}", model, density
        method = (
            "simulated" if model == "rhm-spacing" and (is_mine or name == "lone") else "analytic"
        )
        return Curve(*labels, at_db, (1 - loss) * coverage, 0 * at_db, 0 * at_db, method)

    losses = dict.fromkeys(MODELS, 0.2) | LOSSES[name, latitude_deg]
    losses["rhm"] += 0.05 * is_mine
    models = [
        curve(model, density, losses[model] + 0.1 * rank)
        for model in (SCENARIO_MODELS if scenario else MODELS)
        for rank, density in enumerate(MODELS[model].densities[: 1 if scenario else None])
    ]
    next_day = None if scenario else curve("real", "", 0.01)
    return scores.Comparison(name, curve("real", "", 0), next_day, models)


def made_up(folder, sites, scenario_latitudes):
    survey = [comparison(*site) for site in sites]
    others = [
        comparison(*site, scenario)
        for site in sites
        for scenario in ("paper", "mine")
        if site[1] in scenario_latitudes
    ]
    facts = dict.fromkeys(["selected", "used", "planes", "mean_altitude_km", "std_altitude_km"], 1)
    claim = dict.fromkeys(["claim", "paper", "verdict", "unit", "detail"], "") | {"ours": None}
    tables = {
        "coverage": scores.coverage_table(survey),
        "errors": scores.error_table(survey),
        "holdout": scores.holdout_table(survey),
        "methods": scores.method_table(survey, {"big": "paper", "lone": "mine"}),
        "simplest": scores.simplest_table(survey, 1.0),
        "rates": scores.rate_table(survey),
        "sensitivity": scores.sensitivity_table(survey, 50),
        "outage": outage.outage_table(survey),
        "outage_curves": outage.outage_curve_table(survey),
        "scenarios": scenarios.scenario_table(others),
        "scenario_curves": scenarios.scenario_curve_table(others),
        "scenario_shifts": scenarios.shift_table(others),
        "scenario_verdicts": scenarios.verdict_table(others, 1.0),
        "constellations": pd.DataFrame(
            {"constellation": list(LABELS), "status": ["ok", "ok", "not in the catalogue"], **facts}
        ),
        "sites": pd.DataFrame(list(sites), columns=scores.KEY[:2]).assign(status="visible"),
        "claims": pd.DataFrame([claim | {"key": f"{name}.count"} for name in NAMES]),
        "satellites": pd.DataFrame(columns=["constellation", "name", "status", "reason"]),
        "height_fits": pd.DataFrame(columns=["constellation"]),
        "skipped": pd.DataFrame(columns=["place"]),
    }
    for name, table in tables.items():
        write_table(table, folder / f"{name}.csv")
    return View.load(folder.glob("*.csv"), labels=LABELS, latitude_deg=50)


@pytest.fixture(scope="module")
def view(tmp_path_factory):
    return made_up(tmp_path_factory.mktemp("tables"), LOSSES, [50])


def page_of(view, folder):
    save_figures(FIGURES, view, [folder / "scenarios.png"])
    config = load_config({"scenarios": {"mine": {"activity": 0.5}}}).model_dump(mode="json")
    manifest = {"date": DAY, "credit": "", "seed": 1, "config": config}
    manifest |= {"warnings": [], "inputs": [], "epochs": {}, "versions": {}}
    return render_page(view, [folder / "scenarios.png"], manifest)


def words_of(figure):
    return [text.get_text() for text in figure.findobj(mpl.text.Text)]


def user_curves(labels):
    at_db = threshold_grid_db(-80, 10)
    real = pd.DataFrame({"threshold_db": at_db, "coverage": np.exp(-(10 ** (at_db / 10)))})
    real = real.assign(model="real", method="simulated", standard_error=0.0)
    few = real[real.threshold_db.isin([-5, 0])].assign(coverage=[0.7, 0.3], method="given")
    return pd.concat([real, *(few.assign(model=label) for label in labels)], ignore_index=True)


def test_a_users_curves_have_their_own_colours_and_are_scored_at_their_own_points():
    figure = result_figure(user_curves(["a", "_b", "c"]), "Title", log=False)
    gaps = figure.axes[1].lines
    assert len({line.get_color() for line in gaps}) == 3
    assert gaps[0].get_marker() == "s"
    assert gaps[0].get_ydata() == pytest.approx([70 - 72.889, 30 - 36.788], abs=1e-3)
    assert [text.get_text().strip() for text in figure.legends[0].texts][1:4] == ["a", "_b", "c"]


def test_the_log_view_shows_outage_down_to_a_millionth():
    axes = result_figure(user_curves(["a"]), "Title", log=True).axes[0]
    assert (axes.get_yscale(), axes.get_ylim()[0]) == ("log", 1e-6)
    assert axes.lines[1].get_ydata() == pytest.approx([0.3, 0.7])


def test_a_figure_shows_and_saves_itself_in_its_style_and_leaves_matplotlib_alone():
    before, pdf = mpl.rcParams.copy(), io.BytesIO()
    figure = result_figure(user_curves([]), "$ is no formula^$", log=False)
    figure.savefig(pdf, format="pdf")
    assert b"/Type3" not in pdf.getvalue()
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert dict.items(mpl.rcParams) == dict.items(before)


def test_drawing_imports_neither_pyplot_nor_scipy():
    code = "import sys, satcov.report.survey_figures, satcov.report.saving; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib.pyplot", "scipy"} & set(modules)


def test_the_view_takes_each_model_at_its_headline_density(view):
    expected = scores.headline_rows(view.tables["coverage"]).query("constellation == 'big'")
    assert view.rows("coverage", "big").equals(expected)


def test_a_pick_that_passes_by_luck_or_fails_in_another_scenario_is_flagged(view):
    lucky, narrow = verdicts.picks(view, "big").values()
    assert (lucky["model"], lucky["cancels"]) == ("ppp", True)
    assert lucky["remark"] == "fails 2 of 2 at 50° N"
    assert (narrow["model"], narrow["cancels"], narrow["remark"]) == ("rhm", False, "fails 1 of 2")
    assert verdicts.picks(view, "lone")[50]["remark"] == "holds in all 2"


def test_the_verdict_must_hold_at_every_scenario_latitude(view, tmp_path):
    assert verdicts.simplest_everywhere(view) == {"big": "rhm-latitude", "lone": "rhm-spacing"}
    (line,) = findings.verdict_findings(made_up(tmp_path, LOSSES, [0, 50]))
    assert line.endswith("at 2 latitudes: rhm-spacing for Big and Lone.")


def test_no_model_holds_on_an_error_that_is_large_beside_the_coverage(view):
    # Lone's 0.4 pp is within the tolerance, but a fifth of its coverage.
    assert "holds in 1 of 4 cases" in findings.model_findings(view)[0]


def test_the_headline_is_in_sample_with_the_next_day_and_what_each_model_was_told(view):
    for text in (
        summary.as_text(view, DAY, [], 0),
        headline.as_markdown(view, DAY),
        headline.as_latex(view, DAY),
    ):
        assert "In sample" in text and "Scenario: mine for Lone." in text
        assert MODELS["rhm"].told in text
        cells = " ".join(text.split())
        assert "20.0 (19.0)" in cells and "0.02 (0.98)" in cells and "*0.02 (" in cells


def test_the_summary_fits_a_terminal_whatever_the_labels(view):
    lines = summary.as_text(view, DAY, [], 0).splitlines()
    assert len(lines) <= 22
    assert (
        "Simplest of four to hold in all scenarios: rhm-latitude (Big), rhm-spacing (Lone)."
        in lines
    )
    wide = replace(view, labels={name: f"{label:.<60}" for name, label in LABELS.items()})
    text = summary.as_text(wide, DAY, ["a long warning " * 20], 0)
    assert max(map(len, text.splitlines())) <= 100
    assert all(label in text for label in wide.labels.values())


def test_axes_are_fitted_to_a_low_coverage_and_to_the_whole_fall(view):
    coverage = coverage_figure(view, "lone")
    assert coverage.axes[0].get_ylim()[1] == pytest.approx(0.02, rel=0.05)
    assert {"Lone (mine) at 50° N", "rhm-spacing (simulated)"} <= set(words_of(coverage))
    image = FIGURES["latitude-maps"](view).axes[3].images[0]
    assert image.get_clim() == (0, 0.02)
    assert image.get_array()[0, [0, -1]].tolist() == pytest.approx([0.02, 0], abs=2e-4)


def test_the_scenarios_figure_gives_the_shifts_and_marks_what_was_simulated(view):
    with styled():
        figure = FIGURES["scenarios"](view)
    # The largest of exp(-x) - exp(-4x) is 0.47.
    assert {"mine, \N{MINUS SIGN}47 pp", "Simplest to hold in all: rhm-latitude"} <= set(
        words_of(figure)
    )
    hollow = [line.get_xdata() for line in figure.axes[1].lines if line.get_mfc() == "white"]
    assert np.concatenate(hollow) == pytest.approx([0.02], abs=1e-3)


def test_a_pdf_is_the_same_each_time_with_any_letter_in_it(view, tmp_path):
    foreign, files = replace(view, labels={"big": "Стрела"}), []
    for _ in range(2):
        save_figures(FIGURES, foreign, [tmp_path / "outage.pdf"])
        files.append((tmp_path / "outage.pdf").read_bytes())
    assert files[0] == files[1]
    assert b"/Type3" not in files[0] and b"LastResort" not in files[0]


def test_a_run_that_compared_nothing_says_so(tmp_path):
    empty = made_up(tmp_path, [], [])
    assert summary.as_text(empty, DAY, [], 0).startswith("Nothing could be compared")
    assert "no model was tested" in page_of(empty, tmp_path)
    for draw in FIGURES.values():
        assert "not in the catalogue" in " ".join(words_of(draw(empty)))


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_the_page_works_offline_in_a_browser(view, tmp_path):
    report, problems, requests = tmp_path / "report.html", [], []
    report.write_text(page_of(view, tmp_path), encoding="utf-8")
    with sync_playwright() as driver:
        flags = ["--disable-background-networking", "--disable-component-update"]
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        page = browser.new_page(viewport={"width": 1366, "height": 800}, offline=True)
        page.on("console", lambda said: said.type == "error" and problems.append(said.text))
        page.on("pageerror", problems.append)
        page.on("request", lambda request: requests.append(request.url))
        page.goto(report.as_uri())

        def column(table, number):
            return page.locator(f"#{table} tr:visible td:nth-child({number})").all_inner_texts()

        def traces():
            return dict(page.evaluate("chart.data.filter(t => !t.yaxis).map(t => [t.name, t.y])"))

        assert "rhm-latitude for Big" in page.inner_text("#findings li")
        assert page.locator("#simplest s").all_inner_texts() == ["ppp"]
        assert "activity: 0.5" in page.inner_text("#shifts")
        assert (set(column("errors", 1)), set(column("errors", 4))) == ({"Big"}, {"50"})
        assert column("outage", 5)[1] == "2.80"  # ppp: (1 - 0.8 * 0.9) / 0.1

        page.select_option("#constellation", "lone")
        page.select_option("#latitude", "0")
        page.select_option("#density", "census")
        page.check("input[value=cox]")
        page.uncheck("input[value=ppp]")
        shown = traces()
        assert list(shown) == ["real", "cox census", "rhm census", "rhm-spacing census (simulated)"]
        assert shown["cox census"] == pytest.approx(0.7 * np.array(shown["real"]), abs=2e-5)
        assert (set(column("errors", 1)), set(column("errors", 4))) == ({"Lone (mine)"}, {"0"})
        assert set(column("sensitivity", 2)) == {"cox", "rhm", "rhm-spacing*"}
        page.hover("#chart .nsewdrag >> nth=0", force=True)
        page.wait_for_selector("#chart .hoverlayer :text('cox census')")

        page.select_option("#measure", "outage")
        assert page.evaluate("chart.layout.yaxis.type") == "log"
        assert traces()["cox matched"][0] == pytest.approx(1 - 0.8 * 0.02)

        page.check("#all-rows")
        for _ in range(2):
            page.click("#errors th:has-text('largest')")
        errors_pp = list(map(float, column("errors", 5)))
        assert errors_pp == sorted(view.tables["errors"].max_error_pp.round(2), reverse=True)

        page.set_viewport_size({"width": 390, "height": 800})
        page.wait_for_function("document.documentElement.scrollWidth <= 390")
        browser.close()
    assert not problems
    assert [url for url in requests if not url.startswith("data:")] == [report.as_uri()]
