"""Real sets from the bundled catalogue, written in each format without satcov's help."""

import csv
import gzip
import io
import json
from functools import cache
from xml.sax.saxutils import escape

from sgp4.api import Satrec
from sgp4.exporter import export_omm
from sgp4.io import fix_checksum

from satcov import bundle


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
