import gzip
import hashlib
from datetime import date
from pathlib import Path

import pytest

from satcov import SatcovError, SatcovWarning, load_constellation
from satcov.elements.reader import Catalogue
from satcov.elements.selection import Selection, select
from satcov.elements.sets import Skipped
from satcov.files import bundle


def test_the_bundled_catalogue_is_the_published_file(catalogue):
    digest = hashlib.sha256(gzip.decompress(bundle.CATALOGUE.read_bytes())).hexdigest()
    assert digest == "66d912ed13df9453bbd71945f1405374f424e84a3f8a0c089039a0ec7ca535e5"
    assert catalogue.date == date.fromisoformat(bundle.CATALOGUE_DATE)
    assert not catalogue.skipped


def test_the_bundled_catalogue_has_the_known_counts(members):
    counts = {name: len(sets) for name, sets in members.items()}
    assert counts == {"starlink": 7282, "oneweb": 654, "globalstar": 85, "strela": 564}


@pytest.mark.slow
def test_selection_by_orbit_takes_no_debris_or_rocket_body(catalogue):
    band = {"altitude_km": [770, 790], "inclination_deg": [86.3, 86.5]}
    in_band = [s for s in catalogue.sets if Selection(orbits=[band]).matches(s)]
    chosen = select(catalogue, Selection(orbits=[band])).sets
    assert any("DEB" in s.name for s in in_band)
    assert len(chosen) >= 66
    assert all(s.name.startswith("IRIDIUM") and "DEB" not in s.name for s in chosen)


def test_whatever_is_asked_for_is_used_or_listed(members):
    first, second, third = members["oneweb"][:3]
    sets = [first, second, third._replace(name="OTHER"), first._replace(norad_id=7, name="X R/B")]
    catalogue = Catalogue(sets, [Skipped("f, line 2", "checksum", "ONEWEB-9", 9)])
    wanted = Selection(
        name_pattern="^oneweb", include=[third.norad_id, 7, 8], exclude=[second.norad_id]
    )
    found = select(catalogue, wanted)
    assert [s.norad_id for s in found.sets] == [first.norad_id, third.norad_id]
    assert {d.norad_id: d.reason for d in found.dropped} == {
        7: "not a payload",
        8: "not in the catalogue",
        9: "bad record: f, line 2: checksum",
    }


@pytest.mark.parametrize(
    ("pattern", "names"),
    [("^Kuiper-\\d+", ("KUIPER",)), ("^IRIDIUM|^X", ()), ("^STARS?", ()), (".*SAT", ())],
)
def test_a_download_name_is_taken_from_the_pattern_only_when_it_is_safe(pattern, names):
    assert Selection(name_pattern=pattern).names_to_download() == names


@pytest.mark.slow
def test_all_of_a_nameless_file_can_be_used_and_a_miss_says_how():
    file = Path(__file__).parents[1] / "data/inputs/nameless.tle"
    with pytest.raises(SatcovError, match="set include to all"):
        load_constellation("mine", file, name_pattern=".*")
    with pytest.warns(SatcovWarning, match="set include to all"), pytest.raises(SatcovError):
        load_constellation("mine", file)
    assert "12 " in repr(load_constellation("mine", file, include="all"))


def test_including_all_still_heeds_orbits_and_exclude_and_takes_no_debris(members):
    first, second, third = (s._replace(name="") for s in members["oneweb"][:3])
    catalogue = Catalogue([first, second, third._replace(name="X DEB"), members["starlink"][0]])
    wanted = Selection(
        include="all", orbits=[{"altitude_km": [900, 1300]}], exclude=[second.norad_id]
    )
    assert select(catalogue, wanted).sets == [first]
