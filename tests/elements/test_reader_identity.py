"""No satellite is lost to a name or a number."""

import io
from datetime import date, timedelta
from pathlib import Path

import pytest
import samples

from satcov.elements.catalogue import load_catalogue
from satcov.elements.reader import read_sets
from satcov.elements.roster import FIRST_MADE_UP
from satcov.elements.selection import Selection, select
from satcov.elements.sets import is_nameless, write_omm_csv
from satcov.files import bundle
from satcov.pipeline.workfiles import load_selected, save_selected

INPUTS = Path(__file__).parents[1] / "data/inputs"
ROWS = samples.triples("ONEWEB")[:40]
NAMES = [name for name, _, _ in ROWS]
ONEWEB = Selection(name_pattern="^ONEWEB")


@pytest.fixture
def read(tmp_path):
    def read(*files, **options):
        paths = [tmp_path / f"{k}.tle" for k in range(len(files))]
        for path, rows in zip(paths, files, strict=True):
            path.write_text(rows if isinstance(rows, str) else samples.tle(rows))
        return load_catalogue(paths, **options)

    return read


def named(rows, name):
    return [(name, one, two) for _, one, two in rows]


def test_placeholders_yield_to_a_names_file_and_are_else_counted(tmp_path):
    members = select(load_catalogue([INPUTS / "tba.tle"], INPUTS / "tba-names.csv"), ONEWEB)
    assert (len(members.sets), members.warnings) == (6, ())
    members = select(load_catalogue([INPUTS / "tba.tle"]), ONEWEB)
    assert len(members.sets) == 3
    assert members.warnings[0].startswith("3 object(s) in its orbits have no name")
    save_selected(members, tmp_path / "members.json")
    assert load_selected(tmp_path / "members.json") == members


@pytest.mark.parametrize(
    "placeholder",
    [
        "TBA - TO BE ASSIGNED",
        "tba",
        "Unknown",
        "OBJECT AB",
        "2025-001C",
        "SOYUZ-7 OBJECT C",
        "0 ",
        "",
    ],
)
def test_a_real_name_beats_a_placeholder_whichever_is_newer(read, placeholder):
    old, new = (samples.generated(3, epoch=epoch) for epoch in ("25107.25000000", "25109.25000000"))
    for files in [(old, named(new, placeholder)), (named(old, placeholder), new)]:
        for order in (files, files[::-1]):
            found = read(*order).sets
            assert [(s.name, s.epoch.day) for s in found] == [(f"SAT {k}", 19) for k in range(3)]


def test_a_placeholder_in_the_names_file_does_not_hide_the_bundled_name(read, tmp_path):
    names = tmp_path / "names.csv"
    names.write_text(f"NORAD_CAT_ID,OBJECT_NAME\n{ROWS[0][1][2:7]},OBJECT A\n")
    assert [s.name for s in read(named(ROWS, "TBA"), names=names).sets] == NAMES


def test_a_name_is_not_taken_from_another_designator(read, tmp_path):
    names = tmp_path / "satcat.csv"
    names.write_text("OBJECT_NAME,OBJECT_ID,NORAD_CAT_ID\nOLD DEB,1957-001A,1\nMINE,2025-001A,2\n")
    assert [s.name for s in read(samples.generated(5, ""), names=names).sets] == [
        "",
        "MINE",
        *[""] * 3,
    ]


def test_a_pattern_may_ask_for_placeholders(read):
    found = read(named(samples.generated(3), "GUOWANG OBJECT A"))
    assert len(select(found, Selection(name_pattern="^GUOWANG")).sets) == 3


def test_a_nameless_launch_below_its_constellation_is_counted(read):
    launch = samples.generated(1, "", number=69001, tilt_deg=87.4, motion=15.4)
    elsewhere = samples.generated(1, "", number=69002)
    (warning,) = select(read(ROWS, launch, elsewhere), ONEWEB).warnings
    assert warning.startswith("1 object(s)") and "69001" in warning


@pytest.mark.slow
def test_the_bundled_catalogues_own_placeholders_raise_no_alarm(catalogue, config):
    assert not catalogue.warnings
    assert not [w for spec in config.chosen.values() for w in select(catalogue, spec).warnings]


def test_names_that_fit_nothing_in_the_orbits_are_reported(read):
    wanted = Selection(name_pattern="^MINE$", orbits=[{"altitude_km": [500, 600]}])
    assert "'SAT 0'" in select(read(samples.generated(3)), wanted).warnings[0]


@pytest.mark.slow
def test_the_36_tba_onewebs_of_2021_are_counted_or_named(large_data):
    folder = large_data / "catalogues"
    assert select(read_sets([folder / "2021-05-29"]), ONEWEB).warnings[0].startswith("36 object")
    found = load_catalogue([folder / "2021-05-29"], folder / "2025-10-03/names.csv.gz")
    assert len(select(found, ONEWEB).sets) == 218


@pytest.mark.parametrize(
    ("file", "count", "renumbered"),
    [
        ("two-shells", 10, 4),
        ("number-zero.tle", 6, 6),
        ("negative-numbers.tle", 6, 6),
        ("no-number.kvn", 1, 1),
    ],
)
def test_each_sample_keeps_its_satellites_under_numbers_that_last(read, file, count, renumbered):
    found = load_catalogue([INPUTS / file])
    assert len({s.norad_id for s in found.sets if s.norad_id > 0}) == count
    (warning,) = found.warnings
    assert warning.startswith(f"{renumbered} satellite(s)") and "to 800000001" in warning
    printed = io.StringIO()
    write_omm_csv(found.sets, printed)
    assert read(printed.getvalue()).sets == found.sets


@pytest.mark.parametrize(
    "other",
    [
        {"name": "B", "motion": 15.07},
        {"name": "B", "tilt_deg": 53.2, "epoch": "25110.25000000"},
        {"name": "B", "motion": 13.16, "epoch": "25100.25000000"},
        {"name": "B", "epoch": "25109.25100000"},
        {"tilt_deg": 53.2},
        {"tilt_deg": 70, "epoch": "25050.25000000"},
        {"name": "", "motion": 15.1},
    ],
    ids=str,
)
def test_two_files_numbered_from_one_keep_every_satellite(read, other):
    assert len(read(samples.generated(30), samples.generated(30, **other)).sets) == 60


@pytest.mark.parametrize("name", [None, "SAME", ""])
@pytest.mark.parametrize("number", [0, 99999])
def test_one_number_for_all_keeps_each_satellite_once(read, name, number):
    rows = samples.generated(300, number=number)
    rows = rows if name is None else named(rows, name)
    assert len(read(rows, rows).sets) == 300


@pytest.mark.parametrize("names", [True, False])
def test_real_satellites_given_one_number_stay_apart(read, names):
    rows = samples.renumbered(samples.triples("ONEWEB")[:200], "00001")
    assert len(read(samples.tle(rows, names)).sets) == 200


def test_a_history_of_satellites_that_share_a_number_gives_one_set_each(read):
    days = [samples.generated(30, number=7, epoch=f"2510{day}.25000000") for day in (7, 9, 8)]
    assert [s.epoch.day for s in read(*days).sets] == [19] * 30


def test_a_catalogued_object_keeps_its_number_before_a_generated_one(read):
    number = int(ROWS[0][1][2:7])
    assert read(samples.generated(2, number=number), ROWS[:1]).sets[0].name == NAMES[0]


def test_a_bad_record_is_listed_though_another_satellite_has_its_number(read):
    first, *rest = samples.generated(30, "ONEWEB B", tilt_deg=70)
    found = read(samples.generated(30, "ONEWEB A"), [(*first[:2], first[2][:30]), *rest])
    assert [d.name for d in select(found, ONEWEB).dropped] == ["ONEWEB B 0"]


def test_renames_manoeuvres_and_reissues_are_still_one_history(read):
    history = []
    for step, label in enumerate(["OBJECT A", "{}", "{}", "{} (RETIRED)", "NEW {}"]):
        for name, one, two in samples.on_day(ROWS, date(2025, 5, 1) + timedelta(3 * step)):
            two = samples.changed(two, 8, f"{87.4 + step / 8:8.4f}")
            two = samples.changed(two, 43, f"{step * 70:8.4f} {15.4 - step / 2:11.8f}")
            reissued = samples.changed(two, 50, "9")
            history += [(label.format(name), one, two), (label.format(name), one, reissued)]
    for rows in (history, history[::-1], sorted(history)):
        found = read(rows)
        assert [s.name for s in found.sets] == [f"NEW {name}" for name in NAMES]
        assert not found.warnings


def test_a_rename_that_no_designator_confirms_is_reported(read):
    found = read(samples.generated(3), samples.generated(3, "NEW", epoch="25112.25000000"))
    assert [s.name for s in found.sets] == ["NEW 0", "NEW 1", "NEW 2"]
    assert "SAT 0 and NEW 0" in found.warnings[0]


@pytest.mark.slow
def test_five_years_of_real_catalogues_give_one_set_for_each_object(large_data):
    folder = large_data / "catalogues"
    found = read_sets([folder / "2021-05-29", bundle.CATALOGUE, folder / "2026-07-10"]).sets
    # Analyst numbers do pass from one nameless object to another.
    assert not [s for s in found if s.norad_id >= FIRST_MADE_UP and not is_nameless(s.name)]
    assert sum(s.name.startswith("ONEWEB") for s in found) >= 654
