"""Real sets from the bundled catalogue, written in each format without satcov's help."""

import csv
import gzip
import io
import json
import tarfile
from functools import cache
from xml.sax.saxutils import escape

from sgp4.api import Satrec
from sgp4.exporter import export_omm
from sgp4.io import fix_checksum

from satcov.files import bundle


@cache
def triples(prefix):
    lines = gzip.decompress(bundle.CATALOGUE.read_bytes()).decode().splitlines()
    found = zip(lines[::3], lines[1::3], lines[2::3], strict=True)
    return [(name[2:], one, two) for name, one, two in found if name[2:].startswith(prefix)]


def tle(rows, names=True):
    return "".join(f"{line}\n" for row in rows for line in row[0 if names else 1 :])


def changed(line, start, text):
    return fix_checksum(line[:start] + text + line[start + len(text) :])


def on_day(rows, day):
    """The same orbits, each at its own time of another day."""
    return [(name, changed(one, 18, f"{day:%y%j}"), two) for name, one, two in rows]


def messages(rows):
    """OMM keywords by the sgp4 package, less the rounding noise of its unit conversions."""
    result = []
    for name, one, two in rows:
        fields = export_omm(Satrec.twoline2rv(one, two), name)
        result.append({k: float(f"{v:.12g}") if type(v) is float else v for k, v in fields.items()})
    return result


def as_csv(records, delimiter=","):
    stream = io.StringIO()
    writer = csv.DictWriter(stream, list(records[0]), delimiter=delimiter)
    writer.writeheader()
    writer.writerows(records)
    return stream.getvalue()


def as_spacetrack_json(records):
    rows = [{k: str(v) for k, v in r.items()} | {"DECAY_DATE": None} for r in records]
    return json.dumps(rows, indent=1)


def as_kvn(records):
    return "".join(f"{k} = {'' if v is None else v}\n" for r in records for k, v in r.items())


def as_xml(records):
    segments = (
        "".join(f"<{k}>{escape(str(v))}</{k}>\n" for k, v in record.items()) for record in records
    )
    body = "".join(f"<omm><body><segment>{s}</segment></body></omm>" for s in segments)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<ndm>{body}</ndm>'


def every_format(rows):
    records = messages(rows)
    return {
        "tle": tle(rows),
        "csv": as_csv(records),
        "json": json.dumps(records),
        "spacetrack-json": as_spacetrack_json(records),
        "kvn": as_kvn(records),
        "xml": as_xml(records),
    }


def generated(count, name="SAT", number=None, epoch="25109.25000000", tilt_deg=53.0, motion=15.06):
    """A generator's file: one designator for all, and numbers from 1 unless all get `number`."""
    rows = []
    for k in range(count):
        n = k + 1 if number is None else number
        one = f"1 {n:05}U 25001A   {epoch}  .00000100  00000+0  10000-3 0  999"
        angles = f"{k // 20 * 5 % 360:8.4f} 0001500  90.0000 {k % 20 * 18 + k // 1440:8.4f}"
        two = f"2 {n:05} {tilt_deg:8.4f} {angles} {motion:11.8f}  100"
        rows.append((f"{name} {k}" if name else "", fix_checksum(one), fix_checksum(two)))
    return rows


def renumbered(rows, number):
    return [(name, changed(one, 2, number), changed(two, 2, number)) for name, one, two in rows]


def as_tar(members, form=tarfile.PAX_FORMAT):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w", format=form) as archive:
        for name, content in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(content)
            archive.addfile(info, io.BytesIO(content))
    return stream.getvalue()
