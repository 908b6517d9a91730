"""An Orbit Mean-elements Message's keywords, to an element set."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from satcov.elements.formats.epochs import parse_epoch
from satcov.elements.formats.tle import catalogue_number, read_pair
from satcov.elements.sets import (
    NUMBER_RANGES,
    BadRecord,
    ElementSet,
    Record,
    Skipped,
    checked,
    tidy_name,
)
from satcov.files.text import Line, Text

Fields = Mapping[str, str]


class Entry(NamedTuple):
    """The keywords of one record, as text."""

    line: int
    fields: Fields


# A syntax yields keywords, or else a set that it has already read or found bad.
Message = Entry | Record

_OPTIONAL = ("MEAN_MOTION_DOT", "MEAN_MOTION_DDOT")  # SGP4 does not use them
REQUIRED = ("EPOCH", *(key for key in NUMBER_RANGES if key not in _OPTIONAL))
TLE_LINES = ("TLE_LINE1", "TLE_LINE2")
_IDENTITY = ("NORAD_CAT_ID", "OBJECT_NAME", "OBJECT_ID", "OBJECT_TYPE")
_ACCEPTED = {
    "CENTER_NAME": ("EARTH",),
    "REF_FRAME": ("TEME",),
    "TIME_SYSTEM": ("UTC",),
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SDP4", "SGP4/SDP4", "TLE"),
}
KEYWORDS = frozenset((*REQUIRED, *_OPTIONAL, *_ACCEPTED, *_IDENTITY, "EPHEMERIS_TYPE"))
_NULLS = ("", "NULL", "NONE", "N/A", "NA", "NAN")
_DECIMAL = re.compile(r"([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?)\s*(?:\[.*\])?", re.ASCII)
_WHOLE = re.compile(r"([-+]?\d{1,12})(?:[.,]0{1,2})?|[1-9]\d{0,2}(?:[,. ']\d{3}){1,2}", re.ASCII)
_ENOUGH_TO_TELL = 3  # sets; fewer may be round by chance
_NEARLY_ALL = 0.9


@lru_cache(maxsize=1024)
def keyword(text: str) -> str:
    """A column or key in OMM's own spelling."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", text.strip().strip("\"'#").strip())
    return re.sub(r"[\s-]+", "_", words).upper().removeprefix("USER_DEFINED_")


def whole_number(key: str, text: str) -> int:
    if re.fullmatch(r"[A-HJ-NP-Z][0-9]{4}", text):
        return catalogue_number(text)
    match = _WHOLE.fullmatch(text)
    if match is None:
        raise BadRecord(f"{key} {text[:40]!r} is not a whole number")
    return int(match[1] or re.sub(r"\D", "", text))


def _decimal(key: str, text: str) -> float:
    match = _DECIMAL.fullmatch(text[:100])
    if match is None:
        raise BadRecord(f"{key} {text[:40]!r} is not a number")
    return float(match[1].replace(",", "."))


def _element_set(fields: Fields) -> ElementSet:
    missing = [key for key in REQUIRED if key not in fields]
    if missing:
        raise BadRecord(f"it lacks {', '.join(missing)}" if fields else "the record is empty")
    for key, accepted in _ACCEPTED.items():
        if fields.get(key, accepted[0]).upper() not in accepted:
            raise BadRecord(f"{key} is {fields[key][:40]!r}, but SGP4 needs {accepted[0]}")
    numbers = [_decimal(key, fields.get(key, "0")) for key in NUMBER_RANGES]
    texts = [tidy_name(fields.get(key, "")) for key in ("OBJECT_NAME", "OBJECT_ID", "OBJECT_TYPE")]
    norad_id = whole_number("NORAD_CAT_ID", fields.get("NORAD_CAT_ID", "0"))
    found = ElementSet._make([norad_id, parse_epoch(fields["EPOCH"]), *numbers, *texts])
    return checked(found, whole_number("EPHEMERIS_TYPE", fields.get("EPHEMERIS_TYPE", "0")))


def skipped(place: str, reason: str, fields: Fields) -> Skipped:
    norad_id = 0
    with suppress(BadRecord):
        norad_id = whole_number("NORAD_CAT_ID", fields.get("NORAD_CAT_ID", ""))
    name = tidy_name(fields.get("OBJECT_NAME", ""))
    return Skipped(place, reason, name, norad_id if norad_id > 0 else None)


def _from_tle_lines(text: Text, line: int, fields: Fields, verify: bool) -> Record:
    first = Line(line, fields.get(TLE_LINES[0], ""))
    second = Line(line, fields.get(TLE_LINES[1], ""))
    found = read_pair(text, tidy_name(fields.get("OBJECT_NAME", "")), first, second, verify)
    if isinstance(found, Skipped):
        return found
    return found._replace(object_type=tidy_name(fields.get("OBJECT_TYPE", "")))


@dataclass
class _Rounding:
    """Counts the signs that a spreadsheet has rounded a file's numbers."""

    sets: int = 0
    seconds_missing: bool = False
    whole_minutes: int = 0
    whole_seconds: int = 0
    short_motions: int = 0
    without_drag: int = 0

    def add(self, found: ElementSet, epoch_as_written: str) -> None:
        self.sets += 1
        if not re.search(r"\d:\d\d:\d\d", epoch_as_written):
            self.seconds_missing = True
        if found.epoch.microsecond == 0:
            self.whole_seconds += 1
            if found.epoch.second == 0:
                self.whole_minutes += 1
        if round(found.mean_motion_rev_day, 4) == found.mean_motion_rev_day:
            self.short_motions += 1
        if found.bstar == 0:
            self.without_drag += 1

    def doubts(self) -> Iterator[str]:
        """The distances are what a low satellite flies in a minute and in a second."""
        most = max(_ENOUGH_TO_TELL, _NEARLY_ALL * self.sets)
        if self.seconds_missing or self.whole_minutes >= most:
            yield (
                f"{self.whole_minutes} epoch(s) have no seconds. If they were cut off, satellites "
                "are up to 450 km from their places and their spacing is wrong."
            )
        elif self.whole_seconds >= most:
            yield "the epochs are in whole seconds, so positions may be 8 km off."
        if self.short_motions >= most:
            yield "MEAN_MOTION has at most four decimals, so precision was lost."
        if self.without_drag >= most:
            yield "BSTAR is 0 throughout, so drag is ignored."


def read_messages(text: Text, messages: Iterable[Message], verify: bool) -> Iterator[Record]:
    """Turn messages into sets, and note any sign that a spreadsheet rounded them."""
    rounding = _Rounding()
    for message in messages:
        if not isinstance(message, Entry):
            yield message
            continue
        fields = {
            key: value.strip()
            for key, value in message.fields.items()
            if value.strip().upper() not in _NULLS
        }
        if any(key in fields for key in TLE_LINES):
            yield _from_tle_lines(text, message.line, fields, verify)
            continue
        try:
            found = _element_set(fields)
        except BadRecord as bad:
            yield skipped(text.place(message.line), str(bad), fields)
            continue
        rounding.add(found, fields["EPOCH"])
        yield found
    for doubt in rounding.doubts():
        text.note(f"{doubt} If a spreadsheet saved this file, use the original download.")
