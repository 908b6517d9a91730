import gzip
import io
import json
import subprocess
import zipfile
from datetime import date, datetime, timedelta

import pytest
import samples
from runs import SATCOV

from satcov import SatcovError
from satcov.elements.catalogue import load_catalogue
from satcov.elements.formats.epochs import parse_epoch
from satcov.elements.sets import BadRecord, write_omm_csv

ROWS = samples.triples("ONEWEB")[:40]
TEXTS = samples.every_format(ROWS)


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def assert_same(found, expected):
    assert len(found) == len(expected)
    for ours, theirs in zip(found, expected, strict=True):
        # The sgp4 package truncates the epochs that it exports.
        assert abs(ours.epoch - theirs.epoch) <= timedelta(microseconds=1)
        assert ours._replace(epoch=None) == theirs._replace(epoch=None)


SAVINGS = {
    "plain": str.encode,
    "utf-8 mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "CR": lambda text: text.replace("\r", "").replace("\n", "\r"),
    "CR CR LF": lambda text: text.replace("\r", "").replace("\n", "\r\r\n"),
    "blank rows": lambda text: "\n\n" + text.replace("\n", "\n \n"),
    "title": lambda text: "My satellites\n" + text,
    "fenced": lambda text: f"```\n{text}\n```\n",
    "web spaces": lambda text: text.replace(" ", "\xa0").replace("-0.", "\u22120."),
    "twice over": lambda text: text + "\n" + text,
    "gzip": lambda text: gzip.compress(text.encode()),
    "zip": lambda text: zipped(sets=text, **{"__MACOSX/._sets": "junk"}),
    "zip in gzip": lambda text: gzip.compress(zipped(sets=text)),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("form", TEXTS)
def test_every_format_gives_the_same_sets_however_it_is_saved(read, form, saving):
    found = read(SAVINGS[saving](TEXTS[form]))
    assert not found.skipped
    assert_same(found.sets, read(TEXTS["tle"]).sets)


@pytest.mark.parametrize(
    "text",
    [
        samples.as_csv(samples.messages(ROWS), ";").replace(".", ","),
        "sep=\t\n" + samples.as_csv(samples.messages(ROWS), "\t"),
        TEXTS["csv"].replace("MEAN_MOTION,", " Mean Motion ,").replace("EPOCH", "epoch"),
        "\n".join(" ".join(line.split()) for line in TEXTS["tle"].splitlines()),
        "<html><body>" + TEXTS["tle"].replace(" ", "&nbsp;").replace("\n", "<br>"),
        samples.tle([(name, one + "\\", two) for name, one, two in ROWS]),
        "Title\n" + samples.tle(ROWS, names=False),
        json.dumps({"request_metadata": {}, "data": samples.messages(ROWS)}),
    ],
    ids=["semicolons", "tabs", "case", "collapsed", "page", "yearly", "nameless", "wrapped"],
)
def test_dialects_are_read(read, text):
    assert_same(read(text).sets, read(TEXTS["tle"]).sets)


def test_records_that_straddle_chunks_are_whole(read, monkeypatch):
    expected = read(TEXTS["tle"]).sets
    monkeypatch.setattr("satcov.files.text.CHUNK_BYTES", 1001)
    for text in TEXTS.values():
        assert_same(read(SAVINGS["CR CR LF"](text).encode("utf-16")).sets, expected)


def test_alpha5_numbers_skip_i_and_o(read):
    name, one, two = ROWS[0]
    numbers = {"A0001": 100001, "J2345": 182345, "P0000": 230000, "Z9999": 339999}
    rows = [(name, samples.changed(one, 2, n), samples.changed(two, 2, n)) for n in numbers]
    assert [s.norad_id for s in read(samples.tle(rows)).sets] == list(numbers.values())


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-01T04:05:06",
        "2024-03-01T04:05:06.000000000Z",
        "2024-061T04:05:06Z",
        "2024-03-01 13:05:06+09:00",
        "01.03.2024 04:05:06,0",
        "1 Mar 2024 4:05:06 AM",
    ],
)
def test_epoch_spellings(text):
    assert parse_epoch(text) == datetime(2024, 3, 1, 4, 5, 6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("03/01/2024 04:05", "day and month"),
        ("2024-03-01", "time of day"),
        ("05:06.4", "lost its date"),
        ("45352.17", "serial number"),
        ("2023-366T00:00:00", "no real date"),
    ],
)
def test_doubtful_epochs_are_not_guessed(text, cause):
    with pytest.raises(BadRecord, match=cause):
        parse_epoch(text)


def test_epochs_cut_to_the_minute_are_reported(read):
    records = [r | {"EPOCH": r["EPOCH"][:16]} for r in samples.messages(ROWS)]
    assert "40 epoch(s) have no seconds" in read(samples.as_csv(records)).warnings[0]
    assert not read(TEXTS["csv"]).warnings


@pytest.mark.parametrize(
    ("spoil", "line", "reason"),
    [
        (lambda one, two: (one, two[:-1] + str((int(two[-1]) + 1) % 10)), 6, "checksum"),
        (lambda one, two: (one[:40], two), 5, "cut short"),
        (lambda one, two: (one, ROWS[7][2]), 6, "line 2 is of object"),
        (lambda one, two: (one, ""), 5, "no line 2"),
        (lambda one, two: (samples.changed(one, 62, "4"), two), 6, "SGP4-XP"),
        (lambda one, two: (one, samples.changed(two, 8, "187")), 6, "INCLINATION"),
    ],
)
def test_a_bad_record_is_skipped_with_its_line_and_reason(read, spoil, line, reason):
    found = read(samples.tle([ROWS[0], (ROWS[1][0], *spoil(*ROWS[1][1:])), *ROWS[2:]]))
    (skipped,) = found.skipped
    assert len(found.sets) == 39
    assert skipped.place.endswith(f"line {line}")
    assert reason in skipped.reason
    assert skipped.name == ROWS[1][0]


def test_stray_quotes_cost_only_their_rows_but_a_quoted_line_break_is_read(read):
    records = samples.messages(ROWS)
    records[0]["OBJECT_NAME"] = "TWO\nLINES"
    lines = samples.as_csv(records).split("\r\n")
    lines[5:7] = [line.replace("ONEWEB", '"ONEWEB') for line in lines[5:7]]
    found = read("\n".join(lines))
    assert (len(found.sets), len(found.skipped)) == (38, 2)
    assert found.sets[0].name == "TWO LINES"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("No GP data found", "It starts: 'No GP data found'"),
        ("<html><body>Blocked</body></html>", "Blocked"),
        ("", "It is empty"),
        ("[]", "no usable"),
        (TEXTS["json"][:3000], "cut off"),
        (TEXTS["xml"][:3000], "cut off"),
        (TEXTS["csv"].replace("TEME", "GCRF"), "REF_FRAME"),
        (TEXTS["csv"].replace("TEME", "GCRF", 3), "3 of 40 records are bad.*It starts"),
    ],
    ids=range(8),
)
def test_a_hopeless_file_is_refused(read, text, message):
    with pytest.raises(SatcovError, match=message):
        read(text)


def test_the_set_nearest_the_date_is_taken_and_else_the_newest(read):
    days = [date(2024, 5, day) for day in (20, 1, 9, 12)]
    history = "".join(samples.tle(samples.on_day(ROWS, day)) for day in days)
    assert {s.epoch.day for s in read(history, day=date(2024, 5, 9)).sets} == {9}
    assert {s.epoch.day for s in read(history).sets} == {20}
    with pytest.raises(SatcovError, match="asked for 2024-05-16"):
        read(history, day=date(2024, 5, 16))
    assert "only 0 of 40" in read(history, day=date(2024, 5, 21)).warnings[0]


def test_given_names_come_first_and_recent_nameless_objects_are_counted(read, tmp_path):
    name, one, two = ROWS[0]
    recent = [
        (name, samples.changed(one, 2, n), samples.changed(two, 2, n)) for n in ("69000", "A0001")
    ]
    names = tmp_path / "names.csv"
    names.write_text(f"OBJECT_NAME;NORAD_CAT_ID\nMINE;{int(one[2:7])}\n")
    found = read(samples.tle([*ROWS[:2], *recent], names=False), names=names)
    assert [s.name for s in found.sets] == ["MINE", ROWS[1][0], "", ""]
    assert found.warnings[0].startswith("2 recent")


def test_a_folder_is_read_whole_and_its_other_files_are_reported(tmp_path):
    (tmp_path / "deep").mkdir()
    (tmp_path / "a.txt").write_text(samples.tle(ROWS[:10]))
    (tmp_path / "deep" / "b").write_text(samples.as_kvn(samples.messages(ROWS[10:])))
    (tmp_path / "notes.txt").write_text("Downloaded last week")
    found = load_catalogue([tmp_path])
    assert len(found.sets) == 40
    assert "notes.txt" in found.warnings[0]


@pytest.mark.slow
def test_printed_sets_read_back_the_same_and_hold_no_formula(read, tmp_path):
    names = ["=1+1", "'=1", "-3+x", "@x", 'a,"b"', "$x^2$", "<b>é</b>"]
    records = [r | {"OBJECT_NAME": n} for r, n in zip(samples.messages(ROWS), names, strict=False)]
    original = read(json.dumps(records)).sets
    printed = subprocess.check_output([SATCOV, "elements", tmp_path / "input.dat"])
    assert [s.name for s in original] == names
    assert not any(line[:1] in b"=-+@" for line in printed.splitlines())
    assert read(printed).sets == original


@pytest.mark.slow
def test_a_sample_of_the_bundled_catalogue_survives_a_round_trip(read):
    sets = read(samples.tle(samples.triples("")[::25])).sets
    stream = io.StringIO()
    write_omm_csv(sets, stream)
    assert read(stream.getvalue()).sets == sets


def test_a_column_at_a_time_gives_just_what_a_line_at_a_time_does(read):
    rows = samples.triples("")[::50]
    # Two spaces after the line's number are not the standard columns.
    shifted = [(name, f"1 {one[1:]}", two) for name, one, two in rows]
    assert read(samples.tle(rows)).sets == read(samples.tle(shifted)).sets


@pytest.mark.parametrize("names", [True, False])
@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda one, two: (one, two[:-1] + str((int(two[-1]) + 1) % 10)), "checksum"),
        (lambda one, two: (one, ROWS[7][2]), "line 2 is of object"),
        (lambda one, two: (samples.changed(one, 20, "367"), two), "day 367"),
        (lambda one, two: (one, samples.changed(two, 8, "187")), "INCLINATION"),
    ],
)
def test_a_bad_record_within_a_long_run_keeps_its_line_and_reason(read, spoil, reason, names):
    rows = list(ROWS)
    rows[30] = (rows[30][0], *spoil(*rows[30][1:]))
    found = read(samples.tle(rows, names))
    (skipped,) = found.skipped
    assert len(found.sets) == 39
    assert skipped.place.endswith(f"line {31 * (3 if names else 2)}")
    assert reason in skipped.reason
