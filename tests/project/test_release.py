"""A program, a config and a results folder of each release, under today's code.

Release 0.1 is commit 0dbd5ed, and release 0.2 is commit f4b0935.
"""

import json
import runpy
import tarfile
from pathlib import Path

import pandas as pd
import pytest
import yaml
from runs import run

from satcov.files.storage import read_json
from satcov.files.tables import read_tables

FIRST, SECOND = (Path(__file__).parents[1] / f"data/release-0.{k}" for k in (1, 2))


def unpack(release, folder):
    with tarfile.open(release / "results.tar.xz") as packed:
        packed.extractall(folder, filter="data")
    return folder / "results/2025-04-19"


def rerun(release, results):
    """The release's tables, and today's from its config, which keep all its columns in order."""
    assert read_json(results / "manifest.json", "manifest")["seed"] == 3
    before = read_tables(results.glob("tables/*.csv"))
    settings = yaml.safe_load((release / "config.yaml").read_text())
    run(results.parents[1], settings, "--until", "write_summary")
    after = read_tables(results.glob("tables/*.csv"))
    for name, old in before.items():
        assert list(after[name].columns[: len(old.columns)]) == list(old.columns), name
    assert after["satellites"][before["satellites"].columns].equals(before["satellites"])
    return before, after


def released_rows(new, old):
    return new[new.model.isin(old.model)][old.columns].reset_index(drop=True)


@pytest.mark.parametrize("release", [FIRST, SECOND], ids=lambda path: path.name)
def test_a_program_prints_what_it_printed_and_a_fit_gives_the_same_curves(
    release, tmp_path, monkeypatch, capsys
):
    unpack(release, tmp_path)
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(release / "program.py"))
    now = json.loads(capsys.readouterr().out)
    then = json.loads((release / "printed.json").read_text())
    assert list(now) == list(then)
    for key, values in then.items():
        is_rough = key == "simulated" or key.endswith("_pp")
        tolerance = 5e-3 if is_rough else 2e-4 if "cox" in key else 5e-5
        assert now[key] == pytest.approx(values, abs=tolerance), key


def test_the_first_releases_config_reruns_over_its_results_within_its_noise(tmp_path):
    results = unpack(FIRST, tmp_path)
    (results / "work/oneweb/snapshots.f32").touch()
    before, after = rerun(FIRST, results)
    assert "scenarios" in after.keys() - before.keys()
    assert not (results / "work/oneweb/snapshots.f32").exists()
    for name in ("errors", "holdout"):
        old, new = before[name], released_rows(after[name], before[name])
        assert new.iloc[:, :4].equals(old.iloc[:, :4])
        # The config narrows OneWeb, whose single shell then leaves the built-in altitude.
        moved = (old.constellation == "oneweb") & old.model.isin(["ppp", "bpp", "cox"])
        unchanged = (old.model != "rhm-spacing") & ~moved
        assert (new.max_error_pp - old.max_error_pp)[unchanged].abs().max() < 0.7


def test_the_second_releases_config_reruns_over_its_results_and_gives_its_numbers(tmp_path):
    before, after = rerun(SECOND, unpack(SECOND, tmp_path))
    for name in ("errors", "holdout", "scenarios", "rates", "sensitivity"):
        # Where the largest error is, and so the noise there, can jump with the last digit.
        old = before[name].drop(columns=["at_threshold_db", "noise_pp"], errors="ignore")
        new = released_rows(after[name], old)
        # A model's draws, and so its noise, change with the last digit of its parameters.
        is_drawn = old.get("method", old.model) == "simulated"
        for rows, tolerance in ((~is_drawn, 0.02), (is_drawn, 0.4)):
            pd.testing.assert_frame_equal(new[rows], old[rows], atol=tolerance, obj=name)
    for name in ("constellations", "sites", "layers", "scenario_shifts"):
        old = before[name]
        pd.testing.assert_frame_equal(after[name][old.columns], old, atol=0.02, obj=name)
