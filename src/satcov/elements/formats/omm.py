"""An Orbit Mean-elements Message's keywords, to an element set."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache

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
# A syntax yields (line number, keywords), or a record that it has already found bad.
Message = tuple[int, Fields] | Skipped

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
_ENOUGH_TO_TELL = 3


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
    first, second = (Line(line, fields.get(key, "")) for key in TLE_LINES)
    found = read_pair(text, tidy_name(fields.get("OBJECT_NAME", "")), first, second, verify)
    if isinstance(found, Skipped):
        return found
    return found._replace(object_type=tidy_name(fields.get("OBJECT_TYPE", "")))


def read_messages(text: Text, messages: Iterable[Message], verify: bool) -> Iterator[Record]:
    """Turn messages into sets, and note any sign that a spreadsheet rounded them."""
    count = no_seconds = whole_minutes = whole_seconds = short_motions = no_drag = 0
    for message in messages:
        if isinstance(message, Skipped):
            yield message
            continue
        line, raw = message
        fields = {key: v.strip() for key, v in raw.items() if v.strip().upper() not in _NULLS}
        if any(key in fields for key in TLE_LINES):
            yield _from_tle_lines(text, line, fields, verify)
            continue
        try:
            found = _element_set(fields)
        except BadRecord as bad:
            yield skipped(text.place(line), str(bad), fields)
            continue
        count += 1
        no_seconds += re.search(r"\d:\d\d:\d\d", fields["EPOCH"]) is None
        whole_seconds += not found.epoch.microsecond
        whole_minutes += not (found.epoch.microsecond or found.epoch.second)
        short_motions += round(found.mean_motion_rev_day, 4) == found.mean_motion_rev_day
        no_drag += not found.bstar
        yield found

    way_out = "If a spreadsheet saved this file, use the original download."
    most = max(_ENOUGH_TO_TELL, 0.9 * count)
    if no_seconds or whole_minutes >= most:
        text.note(
            f"{whole_minutes} epoch(s) have no seconds. If they were cut off, satellites are up "
            f"to 450 km from their places and their spacing is wrong. {way_out}"
        )
    elif whole_seconds >= most:
        text.note(f"the epochs are in whole seconds, so positions may be 8 km off. {way_out}")
    if short_motions >= most:
        text.note(f"MEAN_MOTION has at most four decimals, so precision was lost. {way_out}")
    if no_drag >= most:
        text.note(f"BSTAR is 0 throughout, so drag is ignored. {way_out}")
