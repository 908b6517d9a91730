"""The whole workflow, on a small configuration."""

import hashlib
import html
import json
import os
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
import samples
from runs import LINK, SMALL, command, planned_rules, run

import satcov
from satcov.config import load_config
from satcov.files import bundle
from satcov.files.tables import read_table

ODD_NAME = '=GLOBALSTAR <script>alert("$x^$")</script>'
EQUATORIAL = {"altitude_km": 600, "inclination_deg": 5, "planes": 3, "satellites_per_plane": 20}
SETTINGS = SMALL | {
    "elements": "my sets.tle",
    "out": "my results",
    "only": ["globalstar", "oneweb", "ring"],
    "latitude": -45,
    "constellations": {
        "globalstar": {"name_pattern": "GLOBALSTAR"},
        "ring": {
            "label": "Ring $5_$ & <i>co",
            "walker": [EQUATORIAL],
            "mask_deg": 20,
            "link": LINK,
        },
    },
}
RESULTS = "my results/2025-04-19"


def prepare(folder):
    rows = samples.triples("GLOBALSTAR")
    rows = [(ODD_NAME, samples.changed(rows[0][1], 18, "24"), rows[0][2]), *rows[1:]]
    rows[1] = (*rows[1][:2], rows[1][2][:50])
    folder.mkdir(exist_ok=True)
    (folder / "my sets.tle").write_text(samples.tle(rows))
    return folder


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    folder = prepare(tmp_path_factory.mktemp("run") / "with a space")
    return folder, run(folder, SETTINGS, "--cores", "2")


def test_absent_and_unseen_constellations_are_reported_and_the_rest_run(done):
    folder, shown = done
    assert "OneWeb: not in the catalogue." in shown
    assert "Ring $5_$ & <i>co: never visible from 45° S." in shown
    assert "Results are in my results/2025-04-19" in shown
    errors = read_table(folder / RESULTS / "tables/errors.csv")
    sites = errors.groupby(["constellation", "latitude_deg"]).size().to_dict()
    assert sites == {("globalstar", -45): 18, ("globalstar", 0): 18, ("ring", 0): 18}
    claims = read_table(folder / RESULTS / "tables/claims.csv")
    assert set(claims[claims.claim.str.startswith("OneWeb")].verdict) == {"not tested"}


def test_every_satellite_is_accounted_for(done):
    folder, shown = done
    table = read_table(folder / RESULTS / "tables/satellites.csv")
    assert table.groupby("constellation").size().to_dict() == {"globalstar": 85, "ring": 60}
    reasons = table[table.status == "dropped"].reason
    assert [reason.partition(":")[0] for reason in reasons] == ["stale", "bad record"]
    assert "my sets.tle, line 6" in shown


def test_names_and_labels_stay_text(done):
    results = done[0] / RESULTS
    assert "'=GLOBALSTAR" in (results / "tables/satellites.csv").read_text()
    page = (results / "report.html").read_text()
    assert "&lt;script&gt;alert" in page
    assert "<script>alert" not in page and "<i>co" not in page
    assert r"Ring \$5\_\$ \& \textless{}i" in (results / "tables/errors.tex").read_text()


def test_the_manifest_records_inputs_settings_and_outputs(done):
    folder = done[0]
    manifest = json.loads((folder / RESULTS / "manifest.json").read_text())
    hashes = {folder / RESULTS / name: digest for name, digest in manifest["outputs"].items()}
    hashes[folder / "my sets.tle"] = manifest["inputs"][0]["sha256"]
    assert all(hashlib.sha256(file.read_bytes()).hexdigest() == d for file, d in hashes.items())
    assert set((folder / RESULTS / "figures").iterdir()) < set(hashes)
    assert (manifest["seed"], manifest["config"]["latitude"]) == (1, -45)
    assert set(manifest["epochs"]) == {"globalstar", "ring"}
    assert "sgp4" in manifest["versions"]


def test_the_reports_index_has_a_line_for_every_result_and_its_python_rebuilds_the_model(
    done, capsys
):
    results = done[0] / RESULTS
    page = (results / "report.html").read_text()
    listed = {Path(path).with_suffix("") for path in re.findall(r'<dt><a href="([^"]*)"', page)}
    files = [*results.glob("*"), *results.glob("tables/*"), *results.glob("figures/*")]
    written = {file.relative_to(results).with_suffix("") for file in files}
    assert written - {Path("tables"), Path("figures")} == listed
    names = {}
    exec(html.unescape(re.findall(r'<pre class="python">(.*?)</pre>', page, re.S)[0]), names)
    fitted = satcov.load_fit(results / "fits/globalstar.json").model("lattice", -45)
    assert (names["model"], names["link"]) == (fitted, load_config().links("globalstar").link())
    printed = [float(word) for word in capsys.readouterr().out.strip("[]\n").split()]
    expected = satcov.simulate_coverage(fitted, names["link"], [-10, -5, 0, 5, 10])
    assert printed == pytest.approx(expected, abs=1e-3)


def test_a_second_run_does_nothing(done):
    shown = run(done[0], SETTINGS)
    assert "Nothing to be done" in shown
    assert "Results are in my results/2025-04-19" in shown


def test_a_pipe_gets_a_few_plain_lines(done):
    shown = done[1]
    assert len(shown.splitlines()) <= 60
    assert shown.startswith("Running ")
    assert "] Report: build report" in shown
    assert "jobid" not in shown and "\x1b" not in shown


@pytest.mark.parametrize(
    ("change", "reruns", "keeps"),
    [
        ({"seed": 2}, "simulate_coverage", {"propagate_orbits", "fit_laws"}),
        ({"shadowing": "ILS"}, "evaluate_models", {"propagate_orbits", "fit_laws"}),
        ({"latitudes": [10]}, "fit_laws", {"propagate_orbits", "check_theory"}),
        ({"out": "./my results/../my results"}, "propagate_orbits", set()),
    ],
)
def test_a_changed_setting_reruns_what_depends_on_it(done, change, reruns, keeps):
    planned = planned_rules(done[0], SETTINGS | change)
    assert {reruns, "build_report"} <= planned
    assert not keeps & planned


def test_a_deleted_result_is_made_again(done):
    figure = done[0] / RESULTS / "figures/rates.pdf"
    moved = figure.rename(done[0] / "rates.pdf")
    planned = planned_rules(done[0], SETTINGS)
    moved.rename(figure)
    assert "draw_survey" in planned


def test_a_changed_library_file_reruns_what_imports_it(done, tmp_path):
    for part in ("src", "scripts", "workflow", "profiles"):
        shutil.copytree(bundle.ROOT / part, tmp_path / part)
    shutil.copy(bundle.ROOT / "Snakefile", tmp_path)
    env = os.environ | {"PYTHONPATH": str(tmp_path / "src")}
    assert not planned_rules(done[0], SETTINGS, env=env)
    with (tmp_path / "src/satcov/analysis/sinr_tally.py").open("a") as file:
        file.write("# edited\n")
    planned = planned_rules(done[0], SETTINGS, env=env)
    assert "simulate_coverage" in planned
    assert "propagate_orbits" not in planned


def test_a_killed_run_resumes_and_one_core_gives_the_same_tables(done, tmp_path):
    arguments = "--cores", "1", "--until", "score_models"
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    words = command(prepare(tmp_path), SETTINGS, *arguments)
    with subprocess.Popen(words, cwd=tmp_path, start_new_session=True, **quiet) as process:
        while not list((tmp_path / RESULTS).glob("logs/fit_laws*")):
            assert process.poll() is None
            time.sleep(0.02)
        os.killpg(process.pid, signal.SIGKILL)
    assert not (tmp_path / RESULTS / "tables/errors.csv").exists()
    run(tmp_path, SETTINGS, *arguments)
    tables = list((tmp_path / RESULTS / "tables").iterdir())
    assert len(tables) >= 6
    for table in tables:
        assert table.read_bytes() == (done[0] / RESULTS / "tables" / table.name).read_bytes()


def test_a_narrower_run_leaves_nothing_stale_and_fails_if_nothing_was_compared(done, tmp_path):
    folder = shutil.copytree(done[0], tmp_path / "copy")
    first, again = (run(folder, SETTINGS | {"only": "oneweb"}, succeeds=False) for _ in range(2))
    assert "Nothing to be done" in again
    for shown in (first, again):
        assert "OneWeb: not in the catalogue." in shown
        assert "Error: nothing was compared" in shown
    left = [*(folder / RESULTS).glob("fits/*"), *(folder / RESULTS).glob("figures/coverage-*")]
    assert {file.stem for file in left} == {"oneweb", "coverage-oneweb"}


def test_a_bad_setting_or_file_is_refused_before_any_job(tmp_path):
    assert "latitude: " in run(tmp_path, {"latitude": 100}, succeeds=False)
    (tmp_path / "error.tle").write_text("No GP data found")
    assert "No GP data found" in run(tmp_path, {"elements": "error.tle"}, succeeds=False)
    assert not (tmp_path / "results").exists()
