"""The large catalogues, which are found through SATCOV_TEST_DATA."""

from functools import cache
from pathlib import Path

import pandas as pd
import pytest

from satcov import SatcovError, compare, coverage, load_constellation
from satcov.elements.catalogue import load_catalogue
from satcov.elements.selection import select

COUNTS = {
    "2021-05-29": [1605, 218, 84, 561],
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


@pytest.mark.slow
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


@pytest.mark.slow
@pytest.mark.parametrize("name", ["starlink", "oneweb", "globalstar", "strela"])
def test_real_coverage_meets_the_reference(large_data, name):
    constellation = load_constellation(
        name, elements=large_data / "catalogues/2025-10-03", instants=720
    )
    reference = pd.read_csv(Path(__file__).parents[1] / "data/real-2025-10-03.csv")
    for (at, ends), rows in reference[reference.constellation == name].groupby(
        ["latitude_deg", "sidelobe_ends"]
    ):
        sky, link = constellation.sky(at), constellation.link(sidelobe_ends=ends)
        assert coverage(sky, link, rows.threshold_db) == pytest.approx(rows.coverage, abs=0.007)
        assert sky.mean_visible == pytest.approx(rows.mean_visible.iloc[0], rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("latitude_deg", [0, 50, 80])
def test_spacing_holds_on_the_next_day_for_starlinks_launch_trains(large_data, latitude_deg):
    starlink = load_constellation("starlink", elements=large_data / "catalogues/2021-05-29")
    sky, link = starlink.sky(latitude_deg, day=1), starlink.link(sidelobe_ends=1)
    poisson_pp, spacing_pp = compare(sky, link, ["rhm-latitude", "rhm-spacing"]).errors.max_error_pp
    assert spacing_pp < 1 and poisson_pp > 5
