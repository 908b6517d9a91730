"""The spellings of an epoch."""

import re
from datetime import datetime, timedelta

from satcov.elements.sets import BadRecord

_EPOCH = re.compile(
    r"(?:(?P<year>\d{4})[-/.](?:(?P<month>\d\d?)[-/.](?P<day>\d\d?)|(?P<ordinal>\d{3}))"
    r"|(?P<dotted>\d\d?\.\d\d?\.\d{4})"
    r"|(?P<worded>(?:\d\d?[- ][A-Z]{3,9}|[A-Z]{3,9} \d\d?),?[- ]\d{4}),?)"
    r"(?:T| +)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d*)?))?"
    r" ?(?P<half>[AP]M)? ?(?:Z|UTC|GMT|(?P<sign>[-+])(?P<zone_h>\d\d):?(?P<zone_m>\d\d)?)?",
    re.ASCII,
)
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_WAY_OUT = "Use the file as downloaded, or import the EPOCH column as text"


def parse_epoch(text: str) -> datetime:
    """UTC, from the calendar or day-of-year form of OMM, or an unambiguous spreadsheet form."""
    match = _EPOCH.fullmatch(text.upper())
    if match is None:
        raise BadRecord(f"EPOCH {text[:40]!r} {_what_is_wrong(text)}. {_WAY_OUT}")
    try:
        return _date(match) + _time_of_day(match)
    except (ValueError, OverflowError):
        raise BadRecord(f"EPOCH {text[:40]!r} is no real date and time") from None


def _what_is_wrong(text: str) -> str:
    if re.match(r"\d\d?[-/]\d\d?[-/]\d\d", text):
        return "is in a form where day and month change places from country to country"
    if re.fullmatch(r"[\d/.-]{8,10}", text) and not re.fullmatch(r"\d+\.?\d*", text):
        return "has lost its time of day"
    if re.fullmatch(r"[\d:.,]+", text):
        return "has lost its date, or is a spreadsheet's serial number"
    return "is not of the form 2025-04-19T12:34:56.789"


def _date(match: re.Match[str]) -> datetime:
    if match["dotted"]:
        day, month, year = map(int, match["dotted"].split("."))
        return datetime(year, month, day)
    if match["worded"]:
        day, year = map(int, re.findall(r"\d+", match["worded"]))
        word = re.sub(r"[^A-Z]", "", match["worded"])
        return datetime(year, 1 + _MONTHS.index(word[:3]), day)
    year = int(match["year"])
    if not match["ordinal"]:
        return datetime(year, int(match["month"]), int(match["day"]))
    date = datetime(year, 1, 1) + timedelta(days=int(match["ordinal"]) - 1)
    if date.year != year:
        raise ValueError
    return date


def _time_of_day(match: re.Match[str]) -> timedelta:
    hour = int(match["hour"])
    minute = int(match["minute"])
    second = float((match["second"] or "0").replace(",", "."))
    if hour > (12 if match["half"] else 23) or minute > 59 or second >= 61:  # 60 is a leap second
        raise ValueError
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "PM" else 0)
    zone = timedelta(hours=int(match["zone_h"] or 0), minutes=int(match["zone_m"] or 0))
    local = timedelta(hours=hour, minutes=minute, seconds=second)
    return local + zone if match["sign"] == "-" else local - zone
