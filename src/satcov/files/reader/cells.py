"""What one cell or heading says: a number, a unit, a blank, or some words."""

import math
import re
from typing import NamedTuple


class _Unit(NamedTuple):
    measures: str
    spellings: str  # a pattern, in lower case and with spaces for punctuation


# The units that satcov works in, and those that could be mistaken for them.
UNITS = {
    "km": _Unit("length", "km|kilomet(?:er|re)s?"),
    "m": _Unit("length", "m|met(?:er|re)s?"),
    "miles": _Unit("length", "mi|miles?|nmi?"),
    "deg": _Unit("angle", "deg|degs|degrees?"),
    "rad": _Unit("angle", "rad|radians?"),
    "bit/s/Hz": _Unit("rate", "(?:bits? s|b s|bps) hz|bpcu"),
    "nat/s/Hz": _Unit("rate", "nats?(?: s hz)?"),
    "bit/s": _Unit("rate", "bps|bits? s"),
    "kbit/s": _Unit("rate", "kbps|kb(?:its?)? s"),
    "Mbit/s": _Unit("rate", "mbps|mb(?:its?)? s"),
    "Gbit/s": _Unit("rate", "gbps|gb(?:its?)? s"),
    "s": _Unit("time", "s|secs?|seconds?"),
    "ms": _Unit("time", "ms|milliseconds?"),
    "min": _Unit("time", "mins?|minutes?"),
    "h": _Unit("time", "h|hrs?|hours?"),
    "kHz": _Unit("frequency", "khz"),
    "Hz": _Unit("frequency", "hz"),
    "MHz": _Unit("frequency", "mhz"),
    "dB": _Unit("level", "db"),
    "dBm": _Unit("level", "dbm"),
    "dBW": _Unit("level", "dbw"),
    "%": _Unit("share", "percent|percentage|pct"),
}
_SIGNS = str.maketrans({"%": " percent ", "°": " deg ", "\N{MASCULINE ORDINAL INDICATOR}": " deg "})
# Between the words of thresholdDb or SINRdB, but not within kHz or dBm.
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])(?!Hz|Bm)|(?=d[Bb](?![a-z]))")
_ANY_UNIT = "|".join(f"({unit.spellings})" for unit in UNITS.values())
_ONLY_A_UNIT = re.compile(_ANY_UNIT)
_UNIT_AT_THE_END = re.compile(rf" (?:in )?(?:{_ANY_UNIT})$")
# The mark is a point or a comma, and Fortran writes an exponent with a D.
_NUMBER = re.compile(
    r"'?([+-]?(?:(?:\d+(?:\.\d*|,\d+)?|[.,]\d+)(?:[ed][+-]?\d+)?|inf)) ?([^\W\d][\w/]*|[%°])?'?",
    re.IGNORECASE,
)
_BLANK = re.compile(r"[-\N{EM DASH}]*|[+-]?nan|#?n/?a|n\.a\.|<na>|null|none", re.IGNORECASE)
SPREADSHEET_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?])")  # such as #REF! or #DIV/0!


def plain_words(text: str) -> str:
    """The words in lower case, with one space between them and no punctuation."""
    spaced = _CAMEL_CASE.sub(" ", text).translate(_SIGNS)
    return " ".join(re.findall(r"[^\W\d_]+|\d+", spaced.lower()))


def _matched_unit(match: re.Match[str] | None) -> str:
    return list(UNITS)[match.lastindex - 1] if match and match.lastindex else ""


def unit_named(text: str) -> str:
    """The key in `UNITS` of a text that is only a unit, such as `[deg]`. Else it is blank."""
    return _matched_unit(_ONLY_A_UNIT.fullmatch(plain_words(text)))


class Heading(NamedTuple):
    """`Altitude (km)`, `altitude_km` and `ALTITUDE in km` all have the same words and unit."""

    words: str
    unit: str  # a key of `UNITS`, or blank

    @classmethod
    def of(cls, name: str) -> "Heading":
        words = plain_words(name)
        match = _UNIT_AT_THE_END.search(words)
        return cls(words[: match.start()] if match else words, _matched_unit(match))


class Quantity(NamedTuple):
    """A cell such as `550`, `53,2°` or `99%`."""

    value: float  # NaN if the cell is no number
    unit: str  # a key of `UNITS`, or blank

    @classmethod
    def of(cls, cell: str) -> "Quantity":
        match = _NUMBER.fullmatch(cell)
        if not match:
            return cls(math.nan, "")
        digits, suffix = match.groups()
        unit = unit_named(suffix) if suffix else ""
        if suffix and not unit:
            return cls(math.nan, "")
        return cls(float(digits.lower().replace(",", ".").replace("d", "e")), unit)


def is_number(cell: str) -> bool:
    """Whether `Quantity.of` would find a value. This is asked of every row, so it does no more."""
    match = _NUMBER.fullmatch(cell)
    return match is not None and (not match[2] or bool(unit_named(match[2])))


def is_blank(cell: str) -> bool:
    """Whether the cell is empty, or says so, as `-`, `N/A` and `NaN` do."""
    return _BLANK.fullmatch(cell) is not None
