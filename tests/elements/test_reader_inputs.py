"""The files of tests/data/inputs, and their relatives."""

import bz2
import gzip
import json
import lzma
import tarfile
from pathlib import Path

import pytest
import samples
import yaml

from satcov import SatcovError
from satcov.config import load_config
from satcov.elements.catalogue import load_catalogue
from satcov.elements.selection import select

INPUTS = Path(__file__).parents[1] / "data/inputs"
SIX = [f"ONEWEB-900{k}" for k in range(1, 7)]
ROWS = samples.triples("ONEWEB")[:40]
TLE = samples.tle(ROWS).encode()
OMM = samples.messages(ROWS)


def assert_all_forty(found):
    assert not found.skipped
    assert not found.warnings
    assert [(s.name, s.norad_id, s.node_deg) for s in found.sets] == [
        (name, int(one[2:7]), float(two[17:25])) for name, one, two in ROWS
    ]


@pytest.mark.parametrize(
    "file",
    [
        "bundle.tar.gz",
        "base.tle.bz2",
        "tle012.json",
        "member-line12.json",
        "tle-line-columns.csv",
        "nested-omm.json",
    ],
)
def test_packed_and_embedded_samples_give_six_named_sets(file):
    found = load_catalogue([INPUTS / file])
    assert [(s.name, s.node_deg) for s in found.sets] == list(
        zip(SIX, range(0, 180, 30), strict=True)
    )
    assert not found.skipped + found.warnings


@pytest.mark.parametrize(("file", "tilt_deg"), [("five-decimals", 53), ("header-2-planes", 87.9)])
def test_hypatias_files_give_six_sets_and_no_warning(file, tilt_deg):
    found = load_catalogue([INPUTS / f"{file}.tle"])
    assert [(s.name, s.inclination_deg) for s in found.sets] == [
        (f"Shell {k}", tilt_deg) for k in range(6)
    ]
    assert not found.skipped + found.warnings


@pytest.mark.parametrize("header", ["1 40", "2 20", "72 22"])
@pytest.mark.parametrize("names", [True, False])
def test_a_header_of_counts_is_no_object_even_between_files(read, header, names):
    halves = (samples.tle(rows, names) for rows in (ROWS[:20], ROWS[20:]))
    found = read("".join(f"{header}\n{half}" for half in halves))
    assert_all_forty(found)


@pytest.mark.parametrize(
    ("line", "start", "text", "field", "value"),
    [
        (1, 9, "00000ABC", "object_id", "2000-000ABC"),
        (1, 9, "SHELL-A ", "object_id", ""),
        (1, 33, "+.00000000", "mean_motion_dot", 0),
        (1, 33, " " * 19, "mean_motion_dot", 0),
        (1, 53, "00000000", "bstar", 0),
        (1, 53, "     0-0", "bstar", 0),
        (2, 8, "  53.000", "inclination_deg", 53),
        (2, 8, "53.0    ", "inclination_deg", 53),
        (2, 17, "-30.0000", "node_deg", -30),
        (2, 26, "   1500", "eccentricity", 0.00015),
        (2, 52, "15.05      ", "mean_motion_rev_day", 15.05),
    ],
)
def test_generators_may_fill_the_columns_their_own_way(read, line, start, text, field, value):
    (row,) = map(list, samples.generated(1))
    row[line] = samples.changed(row[line], start, text)
    assert getattr(read(samples.tle([row])).sets[0], field) == value


def test_half_a_character_in_a_line_is_a_bad_record(read):
    _, one, two = ROWS[0]
    with pytest.raises(SatcovError, match="checksum"):
        read(json.dumps([{"tle": [one[:9] + "\ud800" + one[10:], two]}]))


def test_a_lost_zero_is_not_read_as_another_number(read):
    ((name, one, two),) = samples.generated(1, tilt_deg=53.05)
    with pytest.raises(SatcovError, match="malformed"):
        read(samples.tle([(name, one, two.replace("53.05", "53.5"))]))


def test_fixed_checksums_cite_the_first_record_and_the_setting_that_accepts_them(read):
    with pytest.raises(SatcovError, match=r"The first: \S+, line 2: checksum.*checksums=ignore"):
        load_catalogue([INPUTS / "fixed-checksums.tle"])
    found = load_catalogue([INPUTS / "fixed-checksums.tle"], checksums="ignore")
    assert [s.name for s in found.sets] == SIX
    bare = [{"name": name, "line1": one[:-1], "line2": two[:-1]} for name, one, two in ROWS]
    assert_all_forty(read(json.dumps(bare), checksums="ignore"))
    with pytest.raises(SatcovError, match="verify or ignore"):
        read(TLE, checksums="no")


def test_size_columns_are_no_part_of_a_name(config, read):
    found = load_catalogue([INPUTS / "size-columns-in-names.tle"])
    assert len(select(found, config.constellations["strela"]).sets) == 6
    for columns in (" 30.0 20.0  0.0 -0.5 v  404", "  0.0  0.0  0.0  5.5", " 1.5 1.0 0.0"):
        assert_all_forty(read(samples.tle([(name + columns, *lines) for name, *lines in ROWS])))


def test_generated_sets_borrow_no_names_and_are_all_listed():
    settings = yaml.safe_load((INPUTS / "unnamed-generated.yaml").read_text())
    found = load_catalogue([INPUTS / "unnamed-generated.tle"])
    members = select(found, load_config(settings).constellations["mine"])
    assert [(d.norad_id, d.name) for d in members.dropped] == [(60001 + k, "") for k in range(12)]
    assert members.warnings[0].startswith("12 object(s)")


PACKINGS = {
    "bzip2": lambda: bz2.compress(TLE),
    "two bzip2 streams": lambda: bz2.compress(TLE[:999]) + bz2.compress(TLE[999:]),
    "xz": lambda: lzma.compress(TLE),
    "lzma": lambda: lzma.compress(TLE, lzma.FORMAT_ALONE),
    "tar": lambda: samples.as_tar({"./a/" + "long" * 40: TLE, "./._a": b"junk"}),
    "GNU tar.xz": lambda: lzma.compress(samples.as_tar({"../a": TLE}, tarfile.GNU_FORMAT)),
    "gzips in tar.bz2": lambda: bz2.compress(
        samples.as_tar({row[0]: gzip.compress(samples.tle([row]).encode()) for row in ROWS})
    ),
}


@pytest.mark.parametrize("packing", PACKINGS)
def test_each_packing_gives_every_set(read, packing):
    assert_all_forty(read(PACKINGS[packing]()))


def test_other_data_in_a_tar_is_passed_over_with_a_warning(read):
    found = read(samples.as_tar({"sets": TLE, "about.json": b'{"made": "today"}'}))
    assert len(found.sets) == 40
    assert "about.json" in found.warnings[0]


def test_an_unknown_packing_is_not_quoted_as_noise(read):
    with pytest.raises(SatcovError, match=r"It is not text\. .* unpack it yourself\.$"):
        read(b"\x28\xb5\x2f\xfd" + bytes(range(200)))


def each(shape):
    return [shape(name, one, two) for name, one, two in ROWS]


LINES = each(lambda n, a, b: {"name": n, "line1": a, "line2": b})
DOCUMENTS = {
    "any keys": each(lambda n, a, b: {"second": b, "satName": n, "first": a}),
    "one field": each(lambda n, a, b: {"tle": f"{n}\r\n{a}\r\n{b}"}),
    "name beside": each(lambda n, a, b: {"info": {"satname": n}, "tle": f"{a}\r\n{b}"}),
    "name above": each(lambda n, a, b: {"name": n, "orbit": {"tle": {"l1": a, "l2": b}}}),
    "list in a field": each(lambda n, a, b: {"name": n, "tle": [a, b]}),
    "real name second": each(lambda n, a, b: {"tle0": "0 TBA", "name": n, "tle1": a, "tle2": b}),
    "some OMM too": each(lambda n, a, b: {"name": n, "MEAN_MOTION": 13, "tle1": a, "tle2": b}),
    "triples": each(lambda n, a, b: [n, a, b]),
    "lines": [line for row in ROWS for line in row],
    "whole file": {"name": "my group", "text": TLE.decode()},
    "by name": {name: [one, two] for name, one, two in ROWS},
    "deep wrapper": {"name": "page 1", "links": [{"to": "x"}], "result": {"items": LINES}},
    "GeoJSON": {"features": [{"geometry": None, "properties": record} for record in OMM]},
    "OMM by number": {record["NORAD_CAT_ID"]: record for record in OMM},
    "OMM in sections": [
        {"metadata": dict(pairs[:7]), "data": {"mean": dict(pairs[7:14]), "tle": dict(pairs[14:])}}
        for pairs in (list(record.items()) for record in OMM)
    ],
}


@pytest.mark.parametrize("shape", DOCUMENTS)
def test_sets_are_found_wherever_json_has_them(read, shape, monkeypatch):
    monkeypatch.setattr("satcov.elements.names._bundled_labels", dict)  # no name may be borrowed
    assert_all_forty(read(json.dumps(DOCUMENTS[shape], indent=1)))


@pytest.mark.parametrize("shape", ["deep wrapper", "GeoJSON", "by name", "OMM by number"])
def test_a_wrapper_may_be_larger_than_a_record(read, shape, monkeypatch):
    monkeypatch.setattr("satcov.elements.names._bundled_labels", dict)
    monkeypatch.setattr("satcov.files.text.CHUNK_BYTES", 501)
    monkeypatch.setattr("satcov.elements.formats.json_stream.MAX_RECORD_CHARS", 1000)
    text = json.dumps(DOCUMENTS[shape])
    assert_all_forty(read(text))
    with pytest.raises(SatcovError, match="cut off"):
        read(text[:-1])


TABLES = {
    "semicolons": "My list\n" + samples.as_csv(LINES, ";"),
    "tabs": samples.as_csv(each(lambda n, a, b: {"Id": 1, "Sat name": n, "A": a, "B": b}), "\t"),
    "one cell": samples.as_csv(each(lambda n, a, b: {"name": n, "tle": f"{a}\n{b}"})),
    "name in the cell": samples.as_csv(each(lambda n, a, b: {"id": 7, "tle": f"{n}\n{a}\n{b}"})),
    "some OMM too": samples.as_csv([r | {"EPOCH": "x", "MEAN_MOTION": 13} for r in LINES]),
    "no header": samples.as_csv(LINES).partition("\n")[2],
    "twice over": samples.as_csv(LINES) * 2,
}


@pytest.mark.parametrize("shape", TABLES)
def test_tle_lines_are_found_in_a_tables_cells(read, shape, monkeypatch):
    monkeypatch.setattr("satcov.elements.names._bundled_labels", dict)
    assert_all_forty(read(TABLES[shape]))


@pytest.mark.parametrize("write", [lambda rows: json.dumps({"member": rows}), samples.as_csv])
@pytest.mark.parametrize("lost", [{"line2": None}, {"line1": None, "line2": None}])
@pytest.mark.parametrize("at", [0, 7])
def test_a_record_that_lacks_its_lines_is_listed(read, write, lost, at):
    found = read(write([*LINES[:at], LINES[at] | lost, *LINES[at + 1 :]]))
    assert len(found.sets) == 39
    assert [bad.name for bad in found.skipped] == [ROWS[at][0]]


@pytest.mark.parametrize(
    "text",
    [
        '[{"id": 1, "position": {"height_km": 550}}]',
        '{"results": [{"id": 1, "height_km": 550}]}',
        "a" * 200 + ",id,height_km\nx,1,550\n",
    ],
    ids=range(3),
)
def test_where_nothing_is_found_the_keys_are_named(read, text):
    with pytest.raises(SatcovError, match=r"(keys|columns) are .*'id'.*'height_km'"):
        read(text)


def test_ephemeris_type_3_is_another_theory(read):
    as_tle = samples.tle([(name, samples.changed(one, 62, "3"), two) for name, one, two in ROWS])
    for text in (as_tle, json.dumps([record | {"EPHEMERIS_TYPE": 3} for record in OMM])):
        with pytest.raises(SatcovError, match="type 3 is PPT3, not SGP4"):
            read(text)


def test_angles_that_a_generator_did_not_wrap_are_wrapped():
    lines = (INPUTS / "anomaly-past-360.tle").read_text().splitlines()[2::3]
    written = [float(line[43:51]) for line in lines]
    found = load_catalogue([INPUTS / "anomaly-past-360.tle"])
    assert max(written) > 360 and not found.skipped
    assert [s.anomaly_deg % 360 for s in found.sets] == [angle % 360 for angle in written]
    assert max(s.anomaly_deg for s in found.sets) <= 360


def test_ground_stations_are_noted_but_a_satellite_with_no_set_is_a_bad_record(read):
    topology = json.loads((INPUTS / "with-ground-stations.json").read_text())
    topology["instances"].append({"type": "Satellite", "extra": {"TLE_1": None, "TLE_2": None}})
    found = read(json.dumps(topology))
    assert (len(found.sets), len(found.skipped)) == (12, 1)
    assert "passed over 2 other record(s)" in found.warnings[0]


@pytest.mark.parametrize(
    "content", [(INPUTS / "shells.toml").read_text(), '{"planes": 3}', "shells:\n- sats: 4\n"]
)
def test_a_simulators_settings_are_pointed_to_walker(read, content):
    with pytest.raises(SatcovError, match=r"no (usable )?element set.*the setting walker"):
        read(content)


def test_tles_above_a_csv_header_are_not_its_title():
    found = load_catalogue([INPUTS / "tles-then-csv.txt"])
    assert [s.norad_id for s in found.sets] == [*range(44057, 44063), *range(45131, 45135)]
    assert all(s.name.startswith("ONEWEB-00") for s in found.sets)
    assert not found.skipped + found.warnings


@pytest.mark.parametrize("order", ["tc", "ct", "tct", "ctc"])
@pytest.mark.parametrize("chunk_bytes", [700, 2**20])
def test_tles_and_csv_may_be_joined_in_any_order_and_at_any_length(
    read, monkeypatch, order, chunk_bytes
):
    monkeypatch.setattr("satcov.files.text.CHUNK_BYTES", chunk_bytes)
    monkeypatch.setattr("satcov.elements.names._bundled_labels", dict)
    shares = [ROWS[:20], ROWS[20:]] if len(order) == 2 else [ROWS[:19], ROWS[19:38], ROWS[38:]]
    writers = {"t": samples.tle, "c": lambda rows: samples.as_csv(samples.messages(rows))}
    text = "".join(writers[form](rows) for form, rows in zip(order, shares, strict=True))
    assert_all_forty(read(text))


@pytest.mark.parametrize("form", ["json", "kvn", "xml"])
def test_tles_above_another_format_are_counted(read, form):
    found = read(samples.tle(ROWS[:1]) + samples.every_format(ROWS[1:])[form])
    assert len(found.sets) == 39
    assert "ignored 2 line(s)" in found.warnings[0]


def test_rows_above_their_header_and_tles_that_are_commented_out_are_counted(read):
    header, *rows = samples.as_csv(OMM).splitlines()
    found = read("\n".join([*rows[:3], header, *rows[3:]]))
    assert len(found.sets) == 37
    assert "ignored 3 line(s)" in found.warnings[0]
    found = read("".join(f"# {line}\n" for line in ROWS[0]) + samples.tle(ROWS[1:]))
    assert len(found.sets) == 39
    assert "ignored 2 line(s)" in found.warnings[0]


def test_gpredicts_file_gives_its_named_sets(monkeypatch):
    monkeypatch.setattr("satcov.elements.names._bundled_labels", dict)
    found = load_catalogue([INPUTS / "gpredict.dat"])
    assert [(s.norad_id, s.name) for s in found.sets] == [
        (44057, "ONEWEB-0012"),
        (44058, "ONEWEB-0010"),
        (44059, "ONEWEB-0008"),
    ]
    assert not found.skipped + found.warnings
