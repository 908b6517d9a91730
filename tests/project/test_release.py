"""A program, a config and a results folder of release 0.1 (commit 0dbd5ed), under today's code."""

import json
import runpy
import tarfile
from pathlib import Path

import pytest
import yaml
from runs import run

from satcov.files.storage import read_json
from satcov.files.tables import read_tables

RELEASE = Path(__file__).parents[1] / "data/release-0.1"


@pytest.fixture
def folder(tmp_path):
    with tarfile.open(RELEASE / "results.tar.xz") as packed:
        packed.extractall(tmp_path, filter="data")
    return tmp_path


def test_its_program_prints_what_it_printed_and_its_fit_gives_the_same_curves(
    folder, monkeypatch, capsys
):
    monkeypatch.chdir(folder)
    runpy.run_path(str(RELEASE / "program.py"))
    now, then = (
        json.loads(capsys.readouterr().out),
        json.loads((RELEASE / "printed.json").read_text()),
    )
    assert list(now) == list(then)
    for key, values in then.items():
        tolerance = 5e-3 if key == "simulated" else 2e-4 if "cox" in key else 5e-5
        assert now[key] == pytest.approx(values, abs=tolerance), key


def test_its_config_reruns_over_its_results_and_gives_the_same_tables(folder):
    results = folder / "results/2025-04-19"
    assert read_json(results / "manifest.json", "manifest")["seed"] == 3
    before = read_tables(results.glob("tables/*.csv"))
    (results / "work/oneweb/snapshots.f32").touch()
    run(folder, yaml.safe_load((RELEASE / "config.yaml").read_text()), "--until", "write_summary")
    after = read_tables(results.glob("tables/*.csv"))
    assert "scenarios" in after.keys() - before.keys()
    assert not (results / "work/oneweb/snapshots.f32").exists()
    for name, old in before.items():
        assert list(after[name].columns[: len(old.columns)]) == list(old.columns), name
    assert after["satellites"].equals(before["satellites"])
    for name in ("errors", "holdout"):
        old, new = before[name], after[name]
        assert new.iloc[:, :4].equals(old.iloc[:, :4])
        unchanged = old.model != "rhm-spacing"
        assert (new.max_error_pp - old.max_error_pp)[unchanged].abs().max() < 0.7
