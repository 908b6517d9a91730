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
from satcov.models.shell_row import COLUMNS
from satcov.paper.claims import NAMES
from satcov.report.figures import headline as headline_figures
from satcov.report.figures import verdicts as verdicts_figure
from satcov.report.figures.coverage import coverage_figure, result_figure
from satcov.report.figures.saving import save_figures
from satcov.report.figures.style import styled
from satcov.report.figures.survey import FIGURES
from satcov.report.pages.page import render_page
from satcov.report.text import findings, headline, summary
from satcov.report.view import View
from satcov.scoring import outage, scenarios, scores
from satcov.scoring.curves import Curve
from satcov.scoring.handovers import handover_table

DAY = "2025-04-19"
LABELS = {"big": "Big", "lone": "Lone", "gone": "Gone"}
TOPS = {"big": 1.0, "lone": 0.02}
# Shares of the coverage that each model loses: 0.03 is 3 pp for Big. The others lose 0.2.
LOSSES = {
    ("big", 0): {"ppp": 0.005, "rhm": 0.03, "rhm-latitude": 0.03, "lattice": 0.008},
    ("big", 50): {"rhm": 0.005, "rhm-latitude": 0.004, "rhm-spacing": 0.0002, "lattice": 0.004},
    ("lone", 0): {"rhm-spacing": 0.01, "lattice": 0.05},
    ("lone", 50): {"rhm-spacing": 0.01, "lattice": 0.05},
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
    facts |= {"selected": 5, "not_yet_launched": 3}
    stays = {"real": 100, "ppp": 50, "rhm": 80, "rhm-shells": 90, "lattice": 103}
    timed = [
        [*site, model, "", "best", 24, 9, x, 1, 0, None, None]
        for site in sites
        if site[1] == 50
        for model, x in stays.items()
    ]
    row = dict.fromkeys(COLUMNS) | {"altitude_km": 550, "inclination_deg": 53, "satellites": 9}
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
        "handovers": handover_table(timed),
        "shells": pd.DataFrame([{"constellation": "big", "row": 0, **row}]),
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
    config["constellations"]["big"] = config["constellations"]["oneweb"]
    manifest = {"date": DAY, "credit": "", "seed": 1, "config": config}
    manifest |= {"warnings": [], "inputs": [], "epochs": {}, "versions": {"satcov": "0"}}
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
    code = "import sys; from satcov.report.figures import saving, survey; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib.pyplot", "scipy"} & set(modules)


def test_the_view_takes_each_model_at_its_headline_density(view):
    expected = scores.headline_rows(view.tables["coverage"]).query("constellation == 'big'")
    assert view.rows("coverage", "big").equals(expected)


def test_a_model_that_passes_by_luck_or_fails_under_another_link_is_marked(view):
    by_latitude, by_link = (
        verdicts_figure.grades(view.judged(view.rows(table, "big")), across)
        for table, across in (("errors", "latitude_deg"), ("scenarios", "scenario"))
    )
    assert by_latitude.loc["ppp"].tolist() == [verdicts_figure.LUCKY, verdicts_figure.FAR]
    assert by_link.loc["rhm"].to_dict() == {
        "paper": verdicts_figure.HOLDS,
        "mine": verdicts_figure.FAR,
    }


def test_the_page_opens_on_three_sentences_and_the_papers_four_models(view):
    first, second, third = findings.opening(view)
    # Lone's 0.4 pp is within the tolerance, but a fifth of its coverage.
    assert "the real coverage of Big, but misses Lone by 0.40." in first
    # exp(-x) falls to 1/2 at x = ln 2, and 0.8 exp(-x) at x = ln 1.6.
    assert "by up to 20.0 points (\N{MINUS SIGN}1.7 dB in the median), for Big" in second
    assert "at most 0.80 points over 2 latitudes, where RHM misses by up to 3.0" in third
    lines = headline_figures.headline_figure(view).axes[0].lines
    assert len({(line.get_marker(), line.get_linewidth()) for line in lines}) == len(lines) == 5
    assert "RHM misses these means by up to 20%, and the lattice by up to 3%" in findings.in_time(
        view
    )


def test_the_analytic_table_is_recommended_where_it_holds_and_a_fit_to_one_site_never(view):
    assert findings.recommended(view) == "lattice"
    exact = {x: view.tables[x].assign(max_error_pp=0.0) for x in ("errors", "scenarios")}
    assert findings.recommended(replace(view, tables=view.tables | exact)) == "rhm-shells"


def test_the_headline_table_has_every_model_in_sample_and_on_the_next_day(view):
    for text in (headline.as_markdown(view, DAY), headline.as_latex(view, DAY)):
        assert "In sample" in text and "Scenario: mine for Lone." in text
        assert all(kind.told in text for kind in MODELS.values())
        cells = " ".join(text.split())
        assert "20.0 (19.0)" in cells and "1.7 dB" in cells and "*0.02 (" in cells


def test_the_summary_has_five_models_and_fits_a_terminal_whatever_the_labels(view):
    lines = summary.as_text(view, DAY, [], 0).splitlines()
    rows = [line.split()[0] for line in lines if line.endswith("n/a")]
    assert rows == ["ppp", "bpp", "cox", "rhm", "lattice"] and len(lines) <= 22
    assert "Used 3 of 6 satellites, and 9 more were not yet launched" in " ".join(lines)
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
    assert "mine, \N{MINUS SIGN}47 pp" in words_of(figure)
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
    for draw in (FIGURES | headline_figures.FIGURES).values():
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

        assert page.locator("#findings p").count() == 3
        assert page.inner_text("#recommended").startswith("Use lattice")
        page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
        assert "activity: 0.5" in page.inner_text("#shifts")
        assert (set(column("errors", 1)), set(column("errors", 4))) == ({"Big"}, {"50"})
        assert column("outage", 5)[1] == "2.80"  # ppp: (1 - 0.8 * 0.9) / 0.1

        page.select_option("#constellation", "lone")
        page.select_option("#latitude", "0")
        page.select_option("#density", "census")
        page.check("input[value=cox]")
        page.check("input[value=rhm-spacing]")
        page.uncheck("input[value=lattice]")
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
