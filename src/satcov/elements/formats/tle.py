"""Two-line element sets, with or without names."""

import html
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import chain, islice

from satcov.elements.formats.text import Text
from satcov.elements.sets import BadRecord, ElementSet, Record, Skipped, checked, tidy_name

BAD_CHECKSUM = "checksum is"
_ALPHA5 = "ABCDEFGHJKLMNPQRSTUVWXYZ"
_NUMBER = r"([A-HJ-NP-Z]\d{4}|-?\d{1,9})"
_POWER = r"([-+]?)(\d{5})([-+ 0]\d)"
_ANGLE = r"(\d{1,3}\.\d{4,8})"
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
# Generators keep to the columns, but fill them in their own ways. These give the same groups.
_ANY_POWER = r"(?: {8}|([-+ 0])([ \d]{5})([-+ 0]\d))"
_ANY_ANGLE = r"(?=.{8} ) *([-+]?\d*\.\d+)"
_COLUMNS_1 = re.compile(
    rf"1 (?=.{{6}} )(?: *{_NUMBER})? *[A-Z]? (?<=^.{{9}})(?:(\d{{5}})([A-Z]{{0,3}}) *|.{{8}} )"
    rf"(?<=^.{{18}})(\d\d) {{0,2}}(\d{{1,3}})\.(?<=^.{{24}})(\d{{8}}) +([-+]?\d?\.\d+|0)? +"
    rf"(?<=^.{{44}}){_ANY_POWER} {_ANY_POWER} ([ \d]) [ \d]{{0,5}}",
    re.ASCII,
)
_COLUMNS_2 = re.compile(
    rf"2 (?: *{_NUMBER})? +(?<=^.{{8}}){_ANY_ANGLE} +(?<=^.{{17}}){_ANY_ANGLE} (?<=^.{{26}})"
    rf"([ \d]{{7}}) {_ANY_ANGLE} +(?<=^.{{43}}){_ANY_ANGLE} +(?<=^.{{52}})"
    r" *(\d{1,2}\.\d+) *(?<=^.{63})[ \d]{5,6}",
    re.ASCII,
)
_START = re.compile(rf"([12]) +{_NUMBER}[A-Z]?(?: |$)", re.ASCII | re.IGNORECASE)
_ANY_LINE = re.compile(r"\d{5}\.\d{8}\s|\.\d{4}(\s|&nbsp;)+\d{7}(\s|&nbsp;)")
_COUNTS = re.compile(r"[1-9]\d{0,3} [1-9]\d{0,3}")  # Hypatia's header: planes, and their size
_SIZES = re.compile(r"(?: +-?\d{1,3}\.\d\d?){3}(?: .*)?$")  # McCants's columns after a name
_PAGE = re.compile(r"<(?:html|body|pre|br)\b", re.IGNORECASE)
_TAG = re.compile(r"<[^<>]{0,500}>")
_ENOUGH_TO_TELL = 100  # records, to tell a title from a name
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


def line_kind(line: str) -> str | None:
    """The digit 1 or 2, if the line starts as that line of a TLE does."""
    if len(line) >= 60 and line[:2] in ("1 ", "2 ") and "." in line:
        return line[0]
    start = _START.match(line)
    return start[1] if start and not _COUNTS.fullmatch(line) else None


def name_in(line: str) -> str:
    name = tidy_name(line)
    return _SIZES.sub("", name) if "." in name else name


def _fields(line: str, which: int, verify: bool) -> tuple[str, ...]:
    shape, columns = (_LINE_1, _COLUMNS_1) if which == 1 else (_LINE_2, _COLUMNS_2)
    match = (
        shape.fullmatch(line) or shape.fullmatch(line.upper()) or columns.fullmatch(line.upper())
    )
    if match is None:
        raise BadRecord(f"TLE line {which} is cut short or malformed: {line[:80]!r}")
    total = sum(line[:-1].encode(errors="replace").translate(_WORTH)) % 10
    if verify and str(total) != line[-1]:
        raise BadRecord(f"{BAD_CHECKSUM} {line[-1]} but the line sums to {total}")
    return match.groups("")


def _year(two_digits: str) -> int:
    return int(two_digits) + (1900 if two_digits >= "57" else 2000)


def _power(sign: str, digits: str, exponent: str) -> float:
    return float(f"{sign}0.{digits.replace(' ', '0')}e{exponent or 0}".replace("e ", "e"))


def _element_set(name: str, one: tuple[str, ...], two: tuple[str, ...]) -> ElementSet:
    number, launch, piece, year, day, fraction, dot = one[:7]
    norad_id = catalogue_number(number or "0")
    if number != two[0] and norad_id != catalogue_number(two[0] or "0"):
        raise BadRecord(f"line 1 is of object {number} but line 2 is of object {two[0]}")
    if not 1 <= int(day) <= 366:
        raise BadRecord(f"the epoch is on day {int(day)} of the year")
    # Eight decimals of a day are a whole number of microseconds.
    since_new_year = timedelta(int(day) - 1, 0, int(fraction) * 864)
    _, inclination, node, eccentricity, perigee, anomaly, motion = two
    found = ElementSet(
        norad_id,
        datetime(_year(year), 1, 1) + since_new_year,
        float(motion),
        float(f"0.{eccentricity.replace(' ', '0')}"),
        float(inclination),
        float(node),
        float(perigee),
        float(anomaly),
        _power(*one[10:13]),
        float(dot or 0),
        _power(*one[7:10]),
        name,
        f"{_year(launch[:2])}-{launch[2:]}{piece}" if launch else "",
    )
    return checked(found, int(one[13].strip() or 0))


def _skipped(text: Text, number: int, reason: str, name: str, line: str) -> Skipped:
    start = _START.match(line)
    norad_id = catalogue_number(start[2].upper()) if start else 0
    return Skipped(text.place(number), reason, name, norad_id if norad_id > 0 else None)


def read_pair(
    text: Text, name: str, first: tuple[int, str], second: tuple[int, str], verify: bool
) -> Record:
    """The set in two numbered lines. `verify` is whether their checksums must be true."""
    at = first[0]
    try:
        one = _fields(first[1], 1, verify)
        at = second[0]
        return _element_set(name, one, _fields(second[1], 2, verify))
    except BadRecord as bad:
        return _skipped(text, at, str(bad), name, first[1] or second[1])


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


def _records(text: Text, verify: bool) -> Iterator[Record]:
    name, name_at = "", 0
    first: tuple[int, str] | None = None
    strays, first_stray, started = 0, "", False
    for number, line in _plain_lines(text):
        kind = line_kind(line)
        if (
            kind is None and len(line) > 12 and "." in line and looks_like_tle(line)
        ):  # a data line with a damaged start
            kind = "2" if first else "1"
        if first and kind != "2":
            yield _skipped(text, first[0], "TLE line 1 has no line 2", name, first[1])
            name, first = "", None
        if kind == "1":
            first = number, line
        elif kind == "2":
            if first:
                yield read_pair(text, name, first, (number, line), verify)
            else:
                yield _skipped(text, number, "TLE line 2 has no line 1", name, line)
            name, first, started = "", None, True
        else:
            if name and started and not _COUNTS.fullmatch(name):
                strays, first_stray = strays + 1, first_stray or f"line {name_at}, {name!r}"
            name, name_at = name_in(line), number
    if first:
        yield _skipped(text, first[0], "TLE line 1 has no line 2", name, first[1])
    elif name:
        strays, first_stray = strays + 1, first_stray or f"line {name_at}, {name!r}"
    if strays:
        text.note(f"ignored {strays} line(s) with no element set after them; first: {first_stray}.")


def read_tle(text: Text, verify: bool = True) -> Iterator[Record]:
    records = _records(text, verify)
    opening = list(islice(records, _ENOUGH_TO_TELL))
    names = [record.name for record in opening]
    if len(names) > 1 and names[0] and not any(names[1:]) and not _COUNTS.fullmatch(names[0]):
        text.note(f"took {names[0]!r} for a title, since the next sets have no names.")
        opening[0] = opening[0]._replace(name="")
    if all(names):
        return chain(opening, records)
    # Where sets go without names, a header stands just where a name would.
    return (
        r._replace(name="") if _COUNTS.fullmatch(r.name) else r for r in chain(opening, records)
    )
