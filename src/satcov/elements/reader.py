"""The one reader: any supported file or folder, to one element set per object."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from pathlib import Path

from satcov.elements.formats import delimited, structured, tle
from satcov.elements.formats.containers import open_streams
from satcov.elements.formats.omm import read_messages, whole_number
from satcov.elements.formats.text import Text
from satcov.elements.sets import BadRecord, ElementSet, Record, Skipped, tidy_name
from satcov.errors import SatcovError

MAX_BAD_SHARE = 0.05
MAX_OBJECTS = 1_000_000
MAX_LISTED = 10_000
_OMM_COLUMNS = ("EPOCH", "MEAN_MOTION")
_NAME_COLUMNS = ("NORAD_CAT_ID", "OBJECT_NAME")
_FORMATS = "satcov reads TLE, and OMM as CSV, JSON, XML or KVN."


@dataclass
class Catalogue:
    """What was read: one set per object in order of number, and all that was doubtful or bad."""

    sets: list[ElementSet] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def date(self) -> date:
        """The day the catalogue was current: its 90th-percentile epoch.

        The median trails by the tracking delay, and the newest epoch may be a prediction.
        """
        epochs = sorted(s.epoch for s in self.sets)
        return epochs[int(0.9 * (len(epochs) - 1) + 0.5)].date()


def noon(day: date) -> datetime:
    return datetime.combine(day, time(12))


def _records(text: Text) -> Iterator[Record] | None:
    """The text's records in the format that its content shows, or None if it shows none."""
    head = text.head.lstrip()
    if structured.json_start(head) is not None:
        return read_messages(text, structured.read_json(text))
    if re.search(r"<(\w{1,20}:)?(ndm|omm)[\s>]", head[:10_000], re.IGNORECASE):
        return read_messages(text, structured.read_xml(text))
    if delimited.has_header(head, _OMM_COLUMNS):
        return read_messages(text, delimited.read_rows(text, _OMM_COLUMNS))
    if re.search(r"(CCSDS_OMM_VERS|MEAN_MOTION)[ \t]*=", head, re.IGNORECASE):
        return read_messages(text, structured.read_kvn(text))
    return tle.read_tle(text) if tle.looks_like_tle(head) else None


def _usable(text: Text, records: Iterator[Record], catalogue: Catalogue) -> Iterator[ElementSet]:
    """Yield the good records and list the bad ones; refuse the file if too many are bad."""
    good = bad = 0
    first_bad = ""
    for record in records:
        if isinstance(record, ElementSet):
            good += 1
            yield record
            continue
        bad += 1
        first_bad = first_bad or f" The first: {record.place}: {record.reason}."
        if len(catalogue.skipped) < MAX_LISTED:
            catalogue.skipped.append(record)
        else:
            text.note(f"only the first {MAX_LISTED} bad records are listed.")
        if bad > MAX_LISTED and bad > good:  # hopeless, so do not read gigabytes to say so
            break
    if not good:
        problem = f"no usable element set.{first_bad} {text.quote()}"
        if bad:
            raise SatcovError(f"{text.label}: {problem}")
        text.note(problem)  # an empty table does no harm beside other files
    if bad > max(1, MAX_BAD_SHARE * (good + bad)):
        raise SatcovError(
            f"{text.label}: {bad} of {good + bad} records are bad, more than the "
            f"{MAX_BAD_SHARE:.0%} allowed.{first_bad} {text.quote()}"
        )


def _names_in(text: Text) -> dict[int, str]:
    names = {}
    for row in delimited.read_rows(text, _NAME_COLUMNS):
        if isinstance(row, Skipped):
            raise SatcovError(f"{row.place}: {row.reason}. Mend or remove that row.")
        try:
            norad_id = whole_number("NORAD_CAT_ID", row[1]["NORAD_CAT_ID"])
        except BadRecord as bad:
            raise SatcovError(f"{text.place(row[0])}: {bad}. Mend or remove that row.") from None
        names[norad_id] = tidy_name(row[1]["OBJECT_NAME"])
    return names


def read_names(path: Path) -> dict[int, str]:
    """Names by catalogue number, from a CSV such as CelesTrak's satcat.csv, or from named sets."""
    names: dict[int, str] = {}
    for label, stream in open_streams(path):
        text = Text(label, stream)
        if delimited.has_header(text.head, _NAME_COLUMNS):
            names |= _names_in(text)
        elif records := _records(text):
            names |= {s.norad_id: s.name for s in _usable(text, records, Catalogue()) if s.name}
        else:
            raise SatcovError(
                f"{label}: names need the columns NORAD_CAT_ID and OBJECT_NAME. {text.quote()}"
            )
    if not names:
        raise SatcovError(f"{path}: holds no names.")
    return names


def read_sets(paths: Sequence[Path], day: date | None = None) -> Catalogue:
    """Read the files, keeping for each object the set nearest to noon of `day`, else its newest.

    Memory grows with the number of objects, not with the size of the files.
    """
    target = noon(day) if day else datetime.max

    def rank(s: ElementSet) -> tuple[timedelta, ElementSet]:
        return abs(s.epoch - target), s  # the set itself breaks ties, so order cannot matter

    catalogue = Catalogue()
    best: dict[int, ElementSet] = {}
    names: dict[int, str] = {}
    unknown = []
    for label, stream in (opened for path in paths for opened in open_streams(path)):
        text = Text(label, stream)
        if records := _records(text):
            for found in _usable(text, records, catalogue):
                held = best.get(found.norad_id)
                if held is None or rank(found) < rank(held):
                    best[found.norad_id] = found
                if found.name:
                    names[found.norad_id] = found.name
                if len(best) > MAX_OBJECTS:
                    raise SatcovError(f"{label}: more than the limit of {MAX_OBJECTS} objects.")
        elif delimited.has_header(text.head, _NAME_COLUMNS):
            names = _names_in(text) | names
            unknown.append(f"{label}: no column EPOCH or MEAN_MOTION, so read for names only.")
        else:
            unknown.append(f"{label}: no element sets found. {_FORMATS} {text.quote()}")
        catalogue.warnings += text.notes
    if not best:
        causes = unknown or catalogue.warnings or [f"{paths[0]}: holds no files."]
        raise SatcovError(causes[-1])
    catalogue.warnings += unknown
    catalogue.sets = [s._replace(name=s.name or names.get(n, "")) for n, s in sorted(best.items())]
    return catalogue
