"""Two-line element sets, with or without names."""

import html
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta

from satcov.elements.formats.text import Text
from satcov.elements.sets import BadRecord, ElementSet, Record, Skipped, checked, tidy_name

_ALPHA5 = "ABCDEFGHJKLMNPQRSTUVWXYZ"
_NUMBER = r"([A-HJ-NP-Z]\d{4}|\d{1,5})"
_POWER = r"([-+]?)(\d{5})([-+ 0]\d)"
_ANGLE = r"(\d{1,3}\.\d{4})"
# Fields are found by shape and not by column, since web pages collapse runs of spaces.
_LINE_1 = re.compile(
    rf"1 +{_NUMBER}[A-Z]? +(?:(\d{{5}}) {{0,2}}([A-Z]{{0,3}}) +)?"
    rf"(\d\d) {{0,2}}(\d{{1,3}})\.(\d{{8}})"
    rf" +([-+]?\d?\.\d{{8}}) +{_POWER} +{_POWER} +(?:(\d) +)?\d{{1,5}}",
    re.ASCII,
)
_LINE_2 = re.compile(
    rf"2 +{_NUMBER} +{_ANGLE} +{_ANGLE} +(\d{{7}}) +{_ANGLE} +{_ANGLE}"
    r" +(\d{1,2}\.\d{8}) *\d{1,6}",
    re.ASCII,
)
_START = re.compile(rf"([12]) +{_NUMBER}[A-Z]?(?: |$)", re.ASCII | re.IGNORECASE)
_ANY_LINE = re.compile(r"\d{5}\.\d{8}\s|\.\d{4}(\s|&nbsp;)+\d{7}(\s|&nbsp;)")
_PAGE = re.compile(r"<(?:html|body|pre|br)\b", re.IGNORECASE)
_TAG = re.compile(r"<[^<>]{0,500}>")
_WORTH = bytes(
    int(chr(code)) if chr(code) in "0123456789" else int(chr(code) == "-") for code in range(256)
)


def looks_like_tle(head: str) -> bool:
    return _ANY_LINE.search(head) is not None


def catalogue_number(field: str) -> int:
    """A five-character catalogue number. In Alpha-5, a letter stands for the first two digits."""
    if field[0] in _ALPHA5:
        return (10 + _ALPHA5.index(field[0])) * 10_000 + int(field[1:])
    return int(field)


def _fields(pattern: re.Pattern[str], line: str, which: int) -> tuple[str, ...]:
    match = pattern.fullmatch(line.upper())
    if match is None:
        raise BadRecord(f"TLE line {which} is cut short or malformed: {line[:80]!r}")
    total = sum(match[0][:-1].encode().translate(_WORTH)) % 10
    if total != int(line[-1]):
        raise BadRecord(f"checksum is {line[-1]} but the line sums to {total}")
    return match.groups("")


def _year(two_digits: str) -> int:
    return int(two_digits) + (1900 if two_digits >= "57" else 2000)


def _power(sign: str, digits: str, exponent: str) -> float:
    return float(f"{sign}0.{digits}e{exponent.strip()}")


def _element_set(name: str, one: tuple[str, ...], two: tuple[str, ...]) -> ElementSet:
    number, launch, piece, year, day, fraction, dot = one[:7]
    if catalogue_number(number) != catalogue_number(two[0]):
        raise BadRecord(f"line 1 is of object {number} but line 2 is of object {two[0]}")
    # Eight decimals of a day are a whole number of microseconds.
    since_new_year = timedelta(days=int(day) - 1, microseconds=int(fraction) * 864)
    if not 1 <= int(day) <= 366:
        raise BadRecord(f"the epoch is on day {int(day)} of the year")
    found = ElementSet(
        catalogue_number(number),
        datetime(_year(year), 1, 1) + since_new_year,
        mean_motion_rev_day=float(two[6]),
        eccentricity=float(f"0.{two[3]}"),
        inclination_deg=float(two[1]),
        node_deg=float(two[2]),
        perigee_deg=float(two[4]),
        anomaly_deg=float(two[5]),
        bstar=_power(*one[10:13]),
        mean_motion_dot=float(dot),
        mean_motion_ddot=_power(*one[7:10]),
        name=name,
        object_id=f"{_year(launch[:2])}-{launch[2:]}{piece}" if launch else "",
    )
    return checked(found, int(one[13] or 0))


def _skipped(text: Text, number: int, reason: str, name: str, line: str) -> Skipped:
    start = _START.match(line)
    norad_id = catalogue_number(start[2].upper()) if start else None
    return Skipped(text.place(number), reason, name, norad_id)


def _pair(text: Text, name: str, first: tuple[int, str], second: tuple[int, str]) -> Record:
    at = first[0]
    try:
        one = _fields(_LINE_1, first[1], 1)
        at = second[0]
        return _element_set(name, one, _fields(_LINE_2, second[1], 2))
    except BadRecord as bad:
        return _skipped(text, at, str(bad), name, first[1])


def _plain_lines(text: Text) -> Iterator[tuple[int, str]]:
    """Lines without the markup of a saved page, or the quotes and commas of a spreadsheet."""
    # Markup before any data marks a page; in a plain file, a tag is part of a name.
    is_page = _PAGE.match(text.head.lstrip()) or text.head.lstrip().lower().startswith("<!doctype")
    for number, raw in text.lines():
        parts = [raw]
        if is_page:
            parts = [html.unescape(_TAG.sub("", part)) for part in re.split(r"(?i)<br ?/?>", raw)]
        for part in parts:
            # Space-Track's yearly files end line 1 with a backslash.
            line = part.replace("\t", " ").replace("\xa0", " ").strip().rstrip("\\,; ")
            if len(line) > 1 and line[0] == line[-1] == '"':
                line = line[1:-1].strip()
            if line and not line.startswith(("#", "```")):
                yield number, line


def _records(text: Text) -> Iterator[Record]:
    name, name_at = "", 0
    first: tuple[int, str] | None = None
    strays, first_stray, started = 0, "", False
    for number, line in _plain_lines(text):
        start = _START.match(line)
        kind = start[1] if start else None
        if kind is None and looks_like_tle(line):  # a data line with a damaged start
            kind = "2" if first else "1"
        if first and kind != "2":
            yield _skipped(text, first[0], "TLE line 1 has no line 2", name, first[1])
            name, first = "", None
        if kind == "1":
            first = number, line
        elif kind == "2":
            if first:
                yield _pair(text, name, first, (number, line))
            else:
                yield _skipped(text, number, "TLE line 2 has no line 1", name, line)
            name, first, started = "", None, True
        else:
            if name and started:
                strays, first_stray = strays + 1, first_stray or f"line {name_at}, {name!r}"
            name, name_at = tidy_name(line), number
    if first:
        yield _skipped(text, first[0], "TLE line 1 has no line 2", name, first[1])
    elif name:
        strays, first_stray = strays + 1, first_stray or f"line {name_at}, {name!r}"
    if strays:
        text.note(f"ignored {strays} line(s) with no element set after them; first: {first_stray}.")


def read_tle(text: Text) -> Iterator[Record]:
    records = _records(text)
    with suppress(StopIteration):
        opening = next(records)
        named = nameless = 0
        for record in records:
            named, nameless = named + bool(record.name), nameless + (not record.name)
            yield record
        if opening.name and nameless and not named:
            text.note(f"took {opening.name!r} for a title, since no other set has a name.")
            opening = opening._replace(name="")
        yield opening
