"""The one reader: any supported file or folder, to one element set per object."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from pathlib import Path
from typing import NamedTuple

from satcov.elements.formats import delimited, json_stream, kvn, tle
from satcov.elements.formats.embedded import NO_SET, name_keys
from satcov.elements.formats.omm import Message, read_messages, whole_number
from satcov.elements.roster import Roster
from satcov.elements.sets import (
    BadRecord,
    ElementSet,
    Record,
    Skipped,
    designator,
    is_nameless,
    tidy_name,
)
from satcov.errors import SatcovError, require
from satcov.files.containers import open_streams
from satcov.files.text import Text

MAX_BAD_SHARE = 0.05
MAX_OBJECTS = 1_000_000
MAX_LISTED = 10_000
_OMM_COLUMNS = ("EPOCH", "MEAN_MOTION")
_NAME_COLUMNS = ("NORAD_CAT_ID", "OBJECT_NAME")
_FORMATS = "satcov reads TLE, and OMM as CSV, JSON, XML or KVN."
_KEY_OF_A_SET = re.compile(r"'(tle|line.?\d|norad|mean.?motion|epoch)", re.IGNORECASE)
_IGNORE_CHECKSUMS = (
    "If the lines were edited or generated, accept them with the setting checksums=ignore "
    "(for satcov elements, --checksums ignore). Else download the file again."
)


@dataclass
class Catalogue:
    """What was read: one set per object in order of number, and all that was doubtful or bad."""

    sets: list[ElementSet] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    empty_downloads: list[str] = field(default_factory=list)  # names for which a service had none

    @property
    def date(self) -> date:
        """The day the catalogue was current: its 90th-percentile epoch.

        The median trails by the tracking delay, and the newest epoch may be a prediction.
        """
        epochs = sorted(s.epoch for s in self.sets)
        return epochs[int(0.9 * (len(epochs) - 1) + 0.5)].date()


class Label(NamedTuple):
    """What a source of names says of one catalogue number."""

    name: str
    object_id: str = ""

    def fits(self, s: ElementSet) -> bool:
        ours, theirs = designator(self.object_id), designator(s.object_id)
        return not (ours and theirs) or ours == theirs


def with_names(sets: list[ElementSet], labels: dict[int, Label]) -> list[ElementSet]:
    """Name the sets that have no real name, unless the label is of another designator."""

    def named(s: ElementSet) -> ElementSet:
        label = labels.get(s.norad_id)
        if label and is_nameless(s.name) and label.fits(s):
            return s if s.name and is_nameless(label.name) else s._replace(name=label.name)
        return s

    return list(map(named, sets)) if labels else sets


def noon(day: date) -> datetime:
    return datetime.combine(day, time(12))


def _messages(text: Text) -> Iterator[Message] | None:
    head = text.head.lstrip()
    if json_stream.json_start(head) is not None:
        return json_stream.read_json(text)
    if re.search(r"<(\w{1,20}:)?(ndm|omm)[\s>]", head[:10_000], re.IGNORECASE):
        from satcov.elements.formats.xml_stream import read_xml  # slow to import

        return read_xml(text)
    if delimited.has_header(head, _OMM_COLUMNS):
        return delimited.read_rows(text, _OMM_COLUMNS)
    if "=" in head and re.search(r"(CCSDS_OMM_VERS|MEAN_MOTION)[ \t]*=", head, re.IGNORECASE):
        return kvn.read_kvn(text)
    return delimited.read_tle_table(text)


def _records(text: Text, checksums: str) -> Iterator[Record] | None:
    """The text's records in the format that its content shows, or None if it shows none."""
    require(checksums in ("verify", "ignore"), "checksums", checksums, "verify or ignore")
    if messages := _messages(text):
        return read_messages(text, messages, checksums == "verify")
    return tle.read_tle(text, checksums == "verify") if tle.looks_like_tle(text.head) else None


def _is_of_another_kind(record: Skipped) -> bool:
    """Such as a ground station, and not a satellite whose set is missing."""
    has_no_set = record.reason.startswith(NO_SET) and not _KEY_OF_A_SET.search(record.reason)
    return has_no_set and record.norad_id is None


def _about(text: Text) -> str:
    """The start of a text with no sets, and the way on if it is a simulator's settings."""
    is_design = re.search(r"(?i)plane|walker|shell", text.head[:10_000])
    return text.quote() + " For planned shells, use the setting walker." * bool(is_design)


def _usable(text: Text, records: Iterator[Record], catalogue: Catalogue) -> Iterator[ElementSet]:
    """Yield the good records and list the bad ones; refuse the file if too many are bad."""
    good = bad = without_set = others = 0
    first_bad = first_other = way_out = ""
    for record in records:
        if isinstance(record, ElementSet):
            good += 1
            yield record
            continue
        if _is_of_another_kind(record):
            others += 1
            first_other = first_other or f" The first: {record.place}: {record.reason}."
            if others > MAX_OBJECTS and not good:
                break
            continue
        bad += 1
        without_set += record.reason.startswith(NO_SET)
        first_bad = first_bad or f" The first: {record.place}: {record.reason}."
        if record.reason.startswith(tle.BAD_CHECKSUM):
            way_out = f" {_IGNORE_CHECKSUMS}"
        if len(catalogue.skipped) < MAX_LISTED:
            catalogue.skipped.append(record)
        else:
            text.note(f"only the first {MAX_LISTED} bad records are listed.")
        if bad > MAX_LISTED and bad > good:  # hopeless, so do not read gigabytes to say so
            break
    if good and others:
        text.note(f"passed over {others} other record(s), with no element set.{first_other}")
    if not good:
        problem = f"no usable element set.{first_bad or first_other}{way_out} {_about(text)}"
        if bad > without_set:
            raise SatcovError(f"{text.label}: {problem}")
        text.note(problem)  # an empty table, or other data, does no harm beside other files
    elif bad > max(1, MAX_BAD_SHARE * (good + bad)):
        raise SatcovError(
            f"{text.label}: {bad} of {good + bad} records are bad, more than the "
            f"{MAX_BAD_SHARE:.0%} allowed.{first_bad}{way_out} {text.quote()}"
        )
    elif way_out:
        text.note(f"a record with a wrong checksum was skipped.{way_out}")


def _labels_in(text: Text) -> Iterator[tuple[int, Label]]:
    for row in delimited.read_rows(text, _NAME_COLUMNS):
        if isinstance(row, Skipped):
            raise SatcovError(f"{row.place}: {row.reason}. Mend or remove that row.")
        line, fields = row
        try:
            norad_id = whole_number("NORAD_CAT_ID", fields["NORAD_CAT_ID"])
        except BadRecord as bad:
            raise SatcovError(f"{text.place(line)}: {bad}. Mend or remove that row.") from None
        yield norad_id, Label(tidy_name(fields["OBJECT_NAME"]), fields.get("OBJECT_ID", ""))


def _learn(labels: dict[int, Label], found: Iterable[tuple[int, Label]]) -> None:
    """A later name replaces an earlier one, but a placeholder never replaces a real name."""
    for number, label in found:
        if label.name and not (number in labels and is_nameless(label.name)):
            labels[number] = label


def read_names(path: Path, checksums: str = "verify") -> dict[int, Label]:
    """Names by catalogue number, from a CSV such as CelesTrak's satcat.csv, or from named sets."""
    labels: dict[int, Label] = {}
    for file, stream in open_streams(path):
        text = Text(file, stream)
        if delimited.has_header(text.head, _NAME_COLUMNS):
            _learn(labels, _labels_in(text))
        elif records := _records(text, checksums):
            sets = _usable(text, records, Catalogue())
            _learn(labels, ((s.norad_id, Label(s.name, s.object_id)) for s in sets))
        else:
            raise SatcovError(
                f"{file}: names need the columns NORAD_CAT_ID and OBJECT_NAME. {text.quote()}"
            )
    if not labels:
        raise SatcovError(f"{path}: holds no names.")
    return labels


def _no_sets(text: Text) -> str:
    columns = delimited.column_names(text.head)
    found = f"Its columns are {name_keys(columns)}. " if columns and text.is_text else ""
    return f"{text.label}: no element sets found. {_FORMATS} {found}{_about(text)}"


def read_sets(
    paths: Sequence[Path], day: date | None = None, checksums: str = "verify"
) -> Catalogue:
    """Read the files, keeping for each object the set nearest to noon of `day`, else its newest.

    Memory grows with the number of objects, not with the size of the files.
    """
    catalogue, roster = Catalogue(), Roster(noon(day) if day else datetime.max)
    labels: dict[int, Label] = {}
    unknown = []
    for file, stream in (opened for path in paths for opened in open_streams(path)):
        text = Text(file, stream)
        if records := _records(text, checksums):
            for found in _usable(text, records, catalogue):
                roster.add(found, file)
                if roster.size > MAX_OBJECTS:
                    raise SatcovError(f"{file}: more than the limit of {MAX_OBJECTS} objects.")
        elif delimited.has_header(text.head, _NAME_COLUMNS):
            _learn(labels, _labels_in(text))
            unknown.append(
                f"{file}: no column EPOCH or MEAN_MOTION, so read for names only. Its columns "
                f"are {name_keys(delimited.column_names(text.head) or _NAME_COLUMNS)}."
            )
        else:
            unknown.append(_no_sets(text))
        catalogue.warnings += text.notes if records or text.is_text else []
    if not roster.size:
        causes = unknown or catalogue.warnings or [f"{paths[0]}: holds no files."]
        raise SatcovError(causes[-1])
    sets, renumbered = roster.settle()
    catalogue.sets = with_names(sets, labels)
    catalogue.warnings += unknown + renumbered
    return catalogue
