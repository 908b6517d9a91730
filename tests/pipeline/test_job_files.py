"""What passes from job to job: settings and work files."""

from datetime import datetime

import numpy as np
import pytest

from satcov.config import load_config
from satcov.elements.reader import Catalogue
from satcov.elements.sets import ElementSet, Skipped
from satcov.pipeline import settings
from satcov.pipeline.curve_files import load_curves, save_curves
from satcov.pipeline.workfiles import load_catalogue_file, save_catalogue
from satcov.scoring.curves import Curve

JOBS = {
    "headline": settings.for_headline,
    "first day": settings.for_first_day,
    "held out": settings.for_held_out_day,
}


@pytest.mark.parametrize(
    ("change", "reruns"),
    [
        ({"seed": 2}, set(JOBS)),
        ({"latitude": 5}, set(JOBS)),
        ({"scenario": "dish"}, set(JOBS)),
        ({"latitudes": [10]}, {"first day", "held out"}),
        ({"scenarios": {"mine": {"activity": 0.5}}}, {"first day"}),
        ({"constellations": {"oneweb": {"planes": 5}}}, {"headline", "first day"}),
        ({"constellations": {"oneweb": {"mask_deg": 30}}}, set(JOBS)),
        ({"constellations": {"starlink": {"mask_deg": 30}}}, set()),
        ({"tolerance_pp": 2, "scope": "headline", "only": "oneweb"}, set()),
    ],
)
def test_a_changed_setting_reaches_just_the_jobs_that_depend_on_it(config, change, reruns):
    changed = load_config(change)
    assert {
        job for job, of in JOBS.items() if of(changed, "oneweb") != of(config, "oneweb")
    } == reruns


@pytest.mark.parametrize("count", [0, 2])
def test_element_sets_come_back_to_the_last_digit(tmp_path, count):
    epoch = datetime(1958, 3, 17, 1, 2, 3, 456789)
    sets = [
        ElementSet(-1, epoch, 1 / 3, 0.1, 53, 1, 2, 3, 1e-9, name="É\n", object_type="NA")
    ] * count
    catalogue = Catalogue(sets, [Skipped("line 3", "cut short")], empty_downloads=["GONE"])
    save_catalogue(catalogue, tmp_path / "catalogue.npz")
    assert load_catalogue_file(tmp_path / "catalogue.npz") == catalogue


@pytest.mark.parametrize("lengths", [(), (3, 5)])
def test_curves_come_back_to_the_last_digit(tmp_path, lengths):
    rng = np.random.default_rng(1)
    curves = [Curve(1.5, "", "ppp", "census", *rng.random((4, n)), "simulated") for n in lengths]
    save_curves(curves, tmp_path / "curves.npz")
    np.testing.assert_equal(load_curves(tmp_path / "curves.npz"), curves)
