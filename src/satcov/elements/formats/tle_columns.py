"""Reads long runs of TLEs in the standard 69 columns, a column at a time.

A whole catalogue has some 30,000 sets, and numpy reads them several times as fast as a loop. This
is only a short cut: whatever is unusual or bad is left to `tle.py`, which gives the reason.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from satcov.elements.sets import NUMBER_RANGES, ElementSet
from satcov.files.text import Line, Text, numbered_lines
from satcov.geometry.arrays import Float64

FIRST_YEAR = 1957  # of spaceflight, so a TLE's two digits stand for 1957 to 2056
MICROSECONDS_PER_DIGIT = 864  # the eighth decimal of a day
# By byte: a digit adds its value to a line's checksum, a minus sign adds 1, and the rest nothing.
CHECKSUM_WORTH = bytes(
    int(chr(code)) if chr(code) in "0123456789" else int(chr(code) == "-") for code in range(256)
)

_WIDTH = 69
_SHORTEST_RUN = 16  # sets; for fewer, a loop is quicker than numpy's calls


def _right_aligned(width: int) -> str:
    """The pattern of a whole number that is padded with spaces to `width`."""
    choices = (rf" {{{spaces}}}\d{{{width - spaces}}}" for spaces in range(width))
    return f"(?:{'|'.join(choices)})"


_DESIGNATOR = r"(?:\d{5}(?:[A-Z]  |[A-Z]{2} |[A-Z]{3})| {8})"
_EXPONENTIAL = r"[-+ ]\d{5}[-+]\d"
_ANGLE = rf"{_right_aligned(3)}\.\d{{4}}"
_LINE_1 = (
    rf"1 {_right_aligned(5)}[A-Z] {_DESIGNATOR} \d{{5}}\.\d{{8}} [-+ ]\.\d{{8}} "
    rf"{_EXPONENTIAL} {_EXPONENTIAL} 0 {_right_aligned(4)}\d"
)
_LINE_2 = (
    rf"2 {_right_aligned(5)} {_ANGLE} {_ANGLE} \d{{7}} {_ANGLE} {_ANGLE} "
    rf"{_right_aligned(2)}\.\d{{8}}{_right_aligned(5)}\d"
)
# A name that needs no tidying: it has single spaces, no markup or delimiter, and no decimal number.
_WORD = r"(?:[\w()\[\]/+&'*#-]++|\.(?!\d))++"
_NAME = rf"(?=\w)(?!\d+ )(?=.{{1,50}}\n){_WORD}(?: {_WORD})*+"
# Space-Track starts a name with "0 ", and in its yearly files ends line 1 with a backslash.
_SET = rf"(?:(?:0 )?{_NAME} *+\n)?{_LINE_1}\\?\n{_LINE_2}\n"
# A run starts just after a line 2, where no name or line 1 can be waiting for its other lines.
_RUN = re.compile(rf"\n{_LINE_2}\n((?:{_SET}){{{_SHORTEST_RUN},}}+)", re.ASCII)
_PARTS_OF_A_SET = re.compile(r"(?:(?:0 )?(.{1,50})\n)?(.{69})\\?\n(.{69})\n")


class Run(NamedTuple):
    """Consecutive sets in the standard columns."""

    first_line: int
    content: str


class Doubtful(NamedTuple):
    """A set of a run that failed a check."""

    name: str
    first: Line
    second: Line


def runs_and_lines(text: Text) -> Iterator[Run | Line]:
    """The whole text in order: its runs, and each other line that is not blank."""
    for number, block in text.blocks():
        if block.isspace():  # each of its line ends would be tried as the start of a run
            continue
        done = 0
        for match in _RUN.finditer(block):
            before = block[done : match.start(1)]
            yield from numbered_lines(before, number)
            number += before.count("\n")
            yield Run(number, match[1])
            number += match[1].count("\n")
            done = match.end()
        yield from numbered_lines(block[done:], number)


class _Columns:
    """One line of each of many sets. Columns count from 1, ends included, as the format's do."""

    def __init__(self, lines: tuple[str, ...]) -> None:
        self._bytes = np.frombuffer("".join(lines).encode(), np.uint8).reshape(-1, _WIDTH)
        self._worth = np.frombuffer(CHECKSUM_WORTH, np.uint8)[self._bytes]

    def whole(self, first: int, last: int) -> np.ndarray:
        place_values = 10 ** np.arange(last - first, -1, -1)
        return np.asarray(self._worth[:, first - 1 : last] @ place_values)

    def sign(self, column: int) -> np.ndarray:
        return np.where(self._bytes[:, column - 1] == ord("-"), -1, 1)

    def decimal(self, first: int, point: int, last: int) -> Float64:
        """One division of two whole numbers rounds just as `float` does."""
        scale = 10 ** (last - point)
        digits = self.whole(first, point - 1) * scale + self.whole(point + 1, last)
        return np.asarray(digits / scale)

    def exponential(self, first: int) -> Float64:
        """A field such as -12345-6, which stands for -0.12345e-6."""
        digits = self.sign(first) * self.whole(first + 1, first + 5)
        power = self.sign(first + 6) * self.whole(first + 7, first + 7) - 5
        return np.asarray(digits * 10 ** np.maximum(power, 0) / 10 ** np.maximum(-power, 0))

    def has_true_checksum(self) -> np.ndarray:
        return np.asarray(self._worth[:, :-1].sum(axis=1) % 10 == self._worth[:, -1])


def full_year(two_digits: int) -> int:
    return FIRST_YEAR + (two_digits - FIRST_YEAR) % 100


_YEARS = {f"{digits:02}": full_year(digits) for digits in range(100)}


def _epochs(line_1: _Columns) -> np.ndarray:
    years = np.array([str(year) for year in _YEARS.values()], "datetime64[Y]")
    new_year = years[line_1.whole(19, 20)]
    days = (line_1.whole(21, 23) - 1).astype("timedelta64[D]")
    time_of_day = (line_1.whole(25, 32) * MICROSECONDS_PER_DIGIT).astype("timedelta64[us]")
    return np.asarray(new_year + days + time_of_day)


def _elements(line_1: _Columns, line_2: _Columns) -> dict[str, Float64]:
    """By OMM keyword, in the order of the fields of `ElementSet`."""
    return {
        "MEAN_MOTION": line_2.decimal(53, 55, 63),
        "ECCENTRICITY": line_2.whole(27, 33) / 10**7,
        "INCLINATION": line_2.decimal(9, 12, 16),
        "RA_OF_ASC_NODE": line_2.decimal(18, 21, 25),
        "ARG_OF_PERICENTER": line_2.decimal(35, 38, 42),
        "MEAN_ANOMALY": line_2.decimal(44, 47, 51),
        "BSTAR": line_1.exponential(54),
        "MEAN_MOTION_DOT": line_1.sign(34) * line_1.whole(36, 43) / 10**8,
        "MEAN_MOTION_DDOT": line_1.exponential(45),
    }


def _are_sound(
    line_1: _Columns, line_2: _Columns, elements: dict[str, Float64], verify: bool
) -> np.ndarray:
    day_of_year = line_1.whole(21, 23)
    are_sound = (day_of_year >= 1) & (day_of_year <= 366)
    are_sound &= line_1.whole(3, 7) == line_2.whole(3, 7)
    if verify:
        are_sound &= line_1.has_true_checksum() & line_2.has_true_checksum()
    for keyword, (low, high) in NUMBER_RANGES.items():
        are_sound &= (elements[keyword] >= low) & (elements[keyword] <= high)
    for keyword in ("RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY"):
        are_sound &= elements[keyword] <= 360  # a larger angle has to be wrapped
    return np.asarray(are_sound)


def read_run(run: Run, verify: bool) -> list[ElementSet | Doubtful]:
    """The run's sets in order. `verify` is whether their checksums must be true."""
    padded_names, firsts, seconds = zip(*_PARTS_OF_A_SET.findall(run.content), strict=True)
    names = [name.rstrip() for name in padded_names]
    line_1 = _Columns(firsts)
    line_2 = _Columns(seconds)
    elements = _elements(line_1, line_2)
    designators = [
        "" if line[9] == " " else f"{_YEARS[line[9:11]]}-{line[11:17].rstrip()}" for line in firsts
    ]
    fields = [line_1.whole(3, 7), _epochs(line_1), *elements.values()]
    sets: list[ElementSet | Doubtful] = list(
        map(ElementSet, *(field.tolist() for field in fields), names, designators)
    )

    lines_so_far = np.cumsum([3 if name else 2 for name in names])
    for index in np.flatnonzero(~_are_sound(line_1, line_2, elements, verify)):
        last_line = run.first_line + int(lines_so_far[index]) - 1
        first = Line(last_line - 1, firsts[index])
        sets[index] = Doubtful(names[index], first, Line(last_line, seconds[index]))
    return sets
