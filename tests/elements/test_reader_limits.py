import bz2
import gzip
import io
import json
import lzma
import math
import tracemalloc
import zipfile
from datetime import date, timedelta

import pytest
import samples
from hypothesis import given, settings
from hypothesis import strategies as st

from satcov import SatcovError
from satcov.elements.reader import read_sets

ROWS = samples.triples("ONEWEB")[:30]
PADDED = samples.tle(ROWS[:1]).encode() + b"\n" * 2**20
TAR = samples.as_tar({"a": b"x" * 512, "b": samples.tle(ROWS).encode()})


def _zip(content, name="sets"):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: gzip.compress(samples.tle(ROWS).encode() + b"\n" * 2**22), "unpacks to more"),
        (lambda: _zip(gzip.compress(_zip(_zip(samples.tle(ROWS))))), "nested deeper"),
        (lambda: b"[" * 100_000, "nested deeper"),
        (lambda: b'{"a":' * 100_000, "nested deeper"),
        (lambda: b"<ndm>" + b"<a>" * 100_000, "nested deeper"),
        (lambda: b'<!DOCTYPE ndm [<!ENTITY a "b">]><ndm>&a;</ndm>', "no DOCTYPE"),
        (lambda: samples.tle(ROWS).encode() + b"x" * 2**22, "longer than the limit"),
        (lambda: gzip.compress(samples.tle(ROWS).encode())[:-30], "cannot be unpacked"),
        (lambda: bz2.compress(PADDED) * 4, "unpacks to more"),
        (lambda: lzma.compress(PADDED) * 4, "unpacks to more"),
        (lambda: gzip.compress(samples.as_tar({"a": PADDED * 4})), "unpacks to more"),
        (lambda: lzma.compress(samples.as_tar({"a": bz2.compress(TAR)})), "nested deeper"),
        (lambda: bz2.compress(TAR)[:-30], "cannot be unpacked"),
        (lambda: lzma.compress(TAR)[:-30], "cannot be unpacked"),
        (lambda: gzip.compress(TAR)[:-8] + bytes(8), "cannot be unpacked"),
        (lambda: TAR[:1024], "cut off"),
        (lambda: TAR[:2000], "cannot be unpacked"),
        (lambda: TAR[:1024] + b"?" + TAR[1025:], "damaged"),
        (lambda: TAR + TAR, "more data after the end"),
        (lambda: _zip("", "[Content_Types].xml"), "Save it as CSV"),
    ],
)
def test_input_past_a_limit_is_refused(tmp_path, monkeypatch, make, message):
    monkeypatch.setattr("satcov.files.containers.RATIO_APPLIES_FROM_BYTES", 2**21)
    (tmp_path / "f").write_bytes(make())
    with pytest.raises(SatcovError, match=message):
        read_sets([tmp_path / "f"])


def test_a_tar_that_is_cut_anywhere_before_its_end_is_refused(tmp_path):
    end = -(-len(TAR.rstrip(b"\0")) // 512) * 512
    for size in range(512, end + 512, 128):
        (tmp_path / "f").write_bytes(TAR[:size])
        with pytest.raises(SatcovError, match="cannot be unpacked"):
            read_sets([tmp_path / "f"])
    (tmp_path / "f").write_bytes(TAR[: end + 512])
    assert len(read_sets([tmp_path / "f"]).sets) == len(ROWS)


def test_a_tar_of_too_many_files_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("satcov.files.containers.MAX_FILES", 1)
    (tmp_path / "f").write_bytes(TAR)
    with pytest.raises(SatcovError, match="more than the limit of 1 files"):
        read_sets([tmp_path / "f"])


def test_a_file_over_the_size_limit_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr("satcov.files.containers.MAX_FILE_BYTES", 100)
    (tmp_path / "f").write_text(samples.tle(ROWS))
    with pytest.raises(SatcovError, match="larger than the limit"):
        read_sets([tmp_path / "f"])


@pytest.mark.slow
@pytest.mark.parametrize("form", ["tle", "csv", "json", "xml"])
def test_memory_does_not_grow_with_the_length_of_a_history(tmp_path, monkeypatch, form):
    monkeypatch.setattr("satcov.files.text.CHUNK_BYTES", 2**13)
    peaks = []
    for days in (10, 50):
        first = date(2024, 1, 1)
        rows = [row for k in range(days) for row in samples.on_day(ROWS, first + timedelta(k))]
        (tmp_path / "f").write_text(samples.every_format(rows)[form])
        tracemalloc.start()
        assert len(read_sets([tmp_path / "f"], date(2024, 1, 5)).sets) == 30
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.5 * peaks[0]


SEEDS = [text.encode() for text in samples.every_format(ROWS[:3]).values()]
SEEDS += [gzip.compress(SEEDS[0], mtime=0), _zip(SEEDS[1]), SEEDS[1].decode().encode("utf-16")]
LINES = [{"name": name, "line1": one, "line2": two} for name, one, two in ROWS[:3]]
SEEDS += [
    bz2.compress(SEEDS[0]),
    lzma.compress(SEEDS[0], preset=0),
    samples.as_tar({"a" * 120: SEEDS[0], "b": SEEDS[1]})[:6144],
    gzip.compress(samples.as_tar({"a": SEEDS[0]}), mtime=0),
    json.dumps({"member": LINES}).encode(),
    json.dumps([{"inner": record} for record in samples.messages(ROWS[:3])]).encode(),
    samples.as_csv(LINES).encode(),
    samples.tle(samples.generated(3, number=0)).encode(),
]
TOKENS = [
    b'"',
    b",",
    b"\n",
    b"\r",
    b"\0",
    b"nan",
    b"1e999",
    b"<",
    b"[",
    b"9" * 30,
    b"\\ud800",
    b"-",
]
EDITS = st.lists(
    st.tuples(
        st.integers(0, 4000), st.integers(0, 12), st.binary(max_size=4) | st.sampled_from(TOKENS)
    ),
    min_size=1,
    max_size=4,
)


@pytest.mark.slow
@settings(max_examples=800, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(SEEDS), EDITS)
def test_any_mutated_input_gives_valid_sets_or_our_own_error(tmp_path_factory, seed, edits):
    data = bytearray(seed)
    for place, length, text in edits:
        start = place % len(data)
        data[start : start + length] = text
    file = tmp_path_factory.getbasetemp() / "mutant"
    file.write_bytes(data)
    try:
        sets = read_sets([file]).sets
    except SatcovError as error:
        assert "mutant" in str(error)
        return
    assert len({s.norad_id for s in sets}) == len(sets) > 0
    for s in sets:
        assert all(map(math.isfinite, s[2:11]))
        assert s.norad_id > 0 and s.mean_motion_rev_day > 0
        assert 0 <= s.eccentricity < 1 and 0 <= s.inclination_deg <= 180
        assert "\n" not in s.name.encode().decode()
