"""The default run: its committed reference, its targets, the docs that quote it, and its page."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread
from runs import run

from satcov import bundle
from satcov.tables import read_table

REFERENCE = bundle.ROOT / "results/reference"
NAMES = "starlink", "oneweb", "globalstar", "strela"
STALE = "results/reference is out of date: run make reference"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("default")
    run(folder, {"date": "bundled"}, "reproduce-all", "update_reference")
    yield folder / "results" / bundle.CATALOGUE_DATE
    shutil.rmtree(folder)  # the snapshots are large


def test_the_committed_reference_is_what_the_code_makes(results):
    fresh = sorted((results.parent / "reference").iterdir())
    assert [file.name for file in fresh] == sorted(f.name for f in REFERENCE.iterdir()), STALE
    # The tolerances allow for another processor's rounding, and are below the sampling noise.
    for file in fresh:
        if file.suffix == ".csv":
            ours, kept = (read_table(path) for path in (file, REFERENCE / file.name))
            jumpy = ours.columns.intersection(["at_threshold_db", "noise_pp"])
            ours, kept = ours.drop(columns=jumpy), kept.drop(columns=jumpy)
            pd.testing.assert_frame_equal(
                ours, kept, atol=0.01, rtol=0, obj=f"{file.name}: {STALE}"
            )
        elif file.suffix == ".png":
            ours, kept = imread(file), imread(REFERENCE / file.name)
            assert ours.shape == kept.shape, STALE
            assert (np.abs(ours - kept) > 0.5).any(axis=2).mean() < 2e-4, f"{file.name}: {STALE}"
        else:
            assert file.read_text() == (REFERENCE / file.name).read_text(), STALE


def test_real_curves_are_precise_and_all_curves_cover_their_fall(results):
    table = read_table(results / "tables/coverage.csv")
    real = table[(table.model == "real") & (table.latitude_deg == 37.57)]
    assert real.groupby("constellation").standard_error.max().between(1e-4, 0.0015).sum() == 4
    for _, curve in table.groupby(["constellation", "latitude_deg", "model", "density"]):
        assert set(np.diff(curve.threshold_db)) == {0.5}
        assert curve.coverage.iloc[0] - curve.coverage.iloc[1] < 5e-4
        assert curve.coverage.iloc[-1] < 1e-3


def test_spacing_meets_its_target_on_the_held_out_day(results):
    table = read_table(results / "tables/holdout.csv")
    rows = table[table.model == "rhm-spacing"]
    assert len(rows) == 40
    assert rows.max_error_pp.median() <= 0.4
    assert (rows.max_error_pp <= np.maximum(1, rows.drift_pp + 0.5)).all()


def test_the_papers_rhm_figure_holds_for_two_constellations_and_fails_for_two(results):
    claims = read_table(results / "tables/claims.csv")
    verdicts = claims[claims.claim.str.contains("error of RHM")].verdict
    assert list(verdicts) == ["holds", "fails", "fails", "holds"]
    assert list(claims[claims.verdict == "not tested"].key) == [f"{name}.count" for name in NAMES]


def test_the_examples_in_the_docs_run_and_print_what_they_say(results, monkeypatch, capsys):
    monkeypatch.chdir(results.parents[1])
    pages = [bundle.ROOT / "README.md", *(bundle.ROOT / "docs").glob("*.md")]
    examples = [x for p in pages for x in re.findall(r"```python\n(.*?)```", p.read_text(), re.S)]
    assert len(examples) >= 2
    for example in examples:
        exec(example, {})
        assert capsys.readouterr().out.splitlines() == re.findall(r"^# (.*)", example, re.M)
