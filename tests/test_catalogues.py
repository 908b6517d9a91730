"""The large catalogues, which are found through SATCOV_TEST_DATA."""

from functools import cache
from pathlib import Path

import pandas as pd
import pytest
from runs import run

from satcov import SatcovError
from satcov.elements.catalogue import load_catalogue
from satcov.elements.reader import noon
from satcov.elements.selection import select
from satcov.geometry import Site
from satcov.orbits.propagate import AgeLimits, propagate, window_start
from satcov.orbits.ring import Ring
from satcov.tables import read_table
from satcov.validation.curves import Case
from satcov.validation.fitting import observe
from satcov.validation.real import Sampling, simulate_real

COUNTS = {
    "2021-05-29": [1605, 182, 84, 561],
    "2023-10-09": [4864, 634, 85, 561],
    "2025-10-03": [8431, 654, 85, 564],
    "2026-07-10": [10743, 651, 28, 38],
}
FORMATS = {
    "celestrak-globalstar.txt": 85,
    "celestrak-oneweb.json": 651,
    "celestrak-oneweb.tle": 651,
    "celestrak-supplemental.csv": 3,
    "celestrak.kvn": 1,
    "celestrak.xml": 19,
    "spacetrack.csv": 1,
    "spacetrack.json": 8,
    "spacetrack.kvn": 1,
    "spacetrack.xml": 8,
}


@cache
def read(path):
    return load_catalogue([path])


@pytest.mark.parametrize("day", COUNTS)
def test_each_catalogue_has_its_known_date_counts_and_strelas(large_data, config, day):
    catalogue = read(large_data / "catalogues" / day)
    found = {name: select(catalogue, spec).sets for name, spec in config.chosen.items()}
    assert str(catalogue.date) == day
    assert not catalogue.skipped
    assert [len(sets) for sets in found.values()] == COUNTS[day]
    listed = set(pd.read_csv(large_data / "reference/strela.csv").norad_id)
    assert {s.norad_id for s in found["strela"]} == listed & {s.norad_id for s in catalogue.sets}


def test_each_sample_of_a_format_is_read_or_rightly_refused(large_data):
    folder = large_data / "catalogues/formats"
    assert {name: len(read(folder / name).sets) for name in FORMATS} == FORMATS
    with pytest.raises(SatcovError, match="Invalid query"):
        read(folder / "celestrak-error-saved-as-data.tle")
    as_tle, as_json = (read(folder / f"celestrak-oneweb.{end}").sets for end in ("tle", "json"))
    assert [(s.name, s.epoch, s.node_deg) for s in as_tle] == [
        (s.name, s.epoch, s.node_deg) for s in as_json
    ]


@pytest.mark.parametrize("name", ["starlink", "oneweb", "globalstar", "strela"])
def test_real_coverage_meets_the_reference(large_data, config, tmp_path, name):
    catalogue, spec = read(large_data / "catalogues/2025-10-03"), config.constellations[name]
    sets = select(catalogue, spec).sets
    limits = AgeLimits(config.max_age_days, config.max_age_low_days)
    start = window_start(sets, noon(catalogue.date))
    snapshots = propagate(sets, start, 720, limits, tmp_path / "s", days=1).snapshots
    reference = pd.read_csv(Path(__file__).parent / "data/real-2025-10-03.csv")
    groups = reference[reference.constellation == name].groupby(["latitude_deg", "sidelobe_ends"])
    cases = [Case(at, "", spec.link.link("AS", ends)) for (at, ends), _ in groups]
    curves = simulate_real(name, snapshots, 0, spec.mask_deg, cases, Sampling(1, 128, 4))
    rings = [Ring(Site(case.latitude_deg, spec.mask_deg), 32) for case in cases]
    visible = observe(snapshots, rings).mean_visible
    for (_, rows), curve, count in zip(groups, curves, visible, strict=True):
        assert curve.at(rows.threshold_db) == pytest.approx(rows.coverage.to_numpy(), abs=0.007)
        assert count == pytest.approx(rows.mean_visible.iloc[0], rel=0.01)


def test_spacing_holds_on_the_next_day_for_starlinks_launch_trains(large_data, tmp_path):
    elements = str(large_data / "catalogues/2021-05-29")
    settings = {"elements": elements, "only": "starlink", "latitudes": [0, 50, 80]}
    run(tmp_path, settings | {"sidelobe_ends": 1}, "--until", "score_models")
    errors = read_table(tmp_path / "results/2021-05-29/tables/holdout.csv").set_index("model")
    assert errors.max_error_pp["rhm-spacing"].max() < 1
    assert errors.max_error_pp["rhm-latitude"].min() > 5
