"""A curve's file or DataFrame, as columns of cells. What they mean is not decided here."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, zip_longest
from pathlib import Path

import numpy as np
import pandas as pd

from satcov.errors import SatcovError
from satcov.files.cells import cells, sniff
from satcov.files.containers import open_streams
from satcov.files.spreadsheet import unguard
from satcov.files.text import Text
from satcov.geometry.arrays import Float64

MAX_LINES = 1_000_000
SHAPES = (
    "Give the columns threshold_db and coverage, or just those two with no header, as MATLAB's "
    "writematrix([threshold_db(:) coverage(:)], 'curve.csv') writes them."
)
INDEX = "index"  # the name given to pandas's first column, which has none

# The comma comes last, since beside any other delimiter it is a decimal comma.
_DELIMITERS = ";\t| ,"
_OPENING_LINES = 1000  # in which to find the delimiter and the header
_NUMBER = re.compile(r"[+-]?((\d+[.,]?\d*|[.,]\d+)([ed][+-]?\d+)?|inf)( ?%)?", re.IGNORECASE)
_SHARE = re.compile(r"[01]?[.,]\d+([eE].*)?")
_BLANK = re.compile(r"-*|[+-]?nan|#?n/?a|<na>|null|none", re.IGNORECASE)
_LIKE_A_NUMBER = re.compile(r"\W{0,2}\d|nan$", re.IGNORECASE)
# A spreadsheet's error cells, such as #DIV/0!, are not comments.
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|%|//|```|[\s|:+-]+$)")
_BEFORE_A_UNIT = re.compile(r" +(?=[(\[]|dB\b)", re.IGNORECASE)

Row = tuple[str, list[str]]  # its place, and its cells


@dataclass(frozen=True, eq=False)
class Column:
    number: int  # from 1
    name: str  # blank if it has none
    cells: Sequence[str]
    places: Sequence[str]

    def __str__(self) -> str:
        return repr(self.name) if self.name else f"column {self.number}"

    @cached_property
    def values(self) -> Float64:
        """NaN where a cell is no number."""
        return np.array([_value(cell) for cell in self.cells], dtype=float)

    @cached_property
    def is_blank(self) -> np.ndarray:
        return np.array([bool(_BLANK.fullmatch(cell)) for cell in self.cells], dtype=bool)

    @property
    def is_numeric(self) -> bool:
        """A typo does not make a column one of text."""
        return bool(2 * np.sum(~np.isnan(self.values)) >= max(1, np.sum(~self.is_blank)))


def _value(cell: str) -> float:
    if not _NUMBER.fullmatch(cell):
        return np.nan
    number = float(cell.lower().rstrip(" %").replace(",", ".").replace("d", "e"))
    return number / 100 if cell.endswith("%") else number


def table_columns(table: pd.DataFrame, place: str) -> list[Column]:
    """The index is a column too, unless it can only be the rows' numbers."""
    header = ["" if str(name) == str(at) else str(name) for at, name in enumerate(table.columns)]
    places = [f"{place}, row {row}" for row in table.index]
    index = table.index
    if any(index.names) or len(header) == 1 or index.dtype.kind == "f":
        header = [*(str(name or INDEX) for name in index.names), *header]
        table = table.reset_index(allow_duplicates=True)
    rows = ([str(cell).strip() for cell in row] for row in table.itertuples(False, None))
    return _columns(header, list(zip(places, rows, strict=True)))


def file_columns(path: Path, names_thresholds: Callable[[str], bool]) -> list[Column]:
    found = None
    for label, stream in open_streams(path):
        if found is not None:
            raise SatcovError(f"{path}: holds several files. Give each curve's file on its own.")
        found = _text_columns(Text(label, stream), names_thresholds)
    return found or []


def _columns(header: list[str], rows: list[Row]) -> list[Column]:
    places, columns = [place for place, _ in rows], zip_longest(*(r for _, r in rows), fillvalue="")
    named = enumerate(zip_longest(header, columns, fillvalue=""), 1)
    return [Column(number, name, own, places) for number, (name, own) in named if any(own)]


def _text_columns(text: Text, names_thresholds: Callable[[str], bool]) -> list[Column]:
    lines = list(islice(text.lines(), MAX_LINES + 1))
    if len(lines) > MAX_LINES:
        raise SatcovError(f"{text.label}: longer than the limit of {MAX_LINES} lines. Thin it out.")
    opening = [line for _, line in lines[:_OPENING_LINES]]
    delimiter = sniff([x for x in opening if not _COMMENT.match(x)], _has_numbers, _DELIMITERS)
    if delimiter is None:
        found = "It is a MAT-file." if text.head.startswith("MATLAB") else text.quote()
        raise SatcovError(f"{text.label}: no rows of two numbers or more. {found} {SHAPES}")
    header, start = _header(opening, delimiter, names_thresholds)
    # Files that were joined end to end repeat the header.
    rows = [row for row in _rows(text, lines[start:], delimiter) if row[1] != header]
    if not any(header[1:]) and _is_numbering(rows):
        numbering = rows[0][1]
        header = [INDEX if not numbering[0] else "", *[""] * (len(numbering) - 1)]
        rows = [row for row in rows if row[1] != numbering]
    for place, row in rows if header else ():
        # Between spaces, nothing shows which cell a short row lacks.
        if any(row[len(header) :]) or (delimiter == " " and 1 < len(row) < len(header)):
            raise SatcovError(
                f"{place}: the row has {len(row)} cells but the header has {len(header)}. Mend it; "
                "with decimal commas, put semicolons between the cells."
            )
    if not any(header) and len(rows) == 2 and sum(map(bool, rows[0][1])) > 2:  # the curve lies flat
        pairs = enumerate(zip_longest(rows[0][1], rows[1][1], fillvalue=""), 1)
        return _columns([], [(f"{rows[0][0]} and the next, column {n}", [*p]) for n, p in pairs])
    return _columns([name or INDEX for name in header[:1] if any(header)] + header[1:], rows)


def _has_numbers(row: list[str]) -> bool:
    return sum(bool(_NUMBER.fullmatch(c.strip(" \t'"))) and c[-1] != "," for c in row) > 1


def _is_data(line: str, delimiter: str) -> bool:
    """A row with a typo or a gap is one too, so that it is not passed over as a title."""
    row = [cell.strip(" \t'") for cell in cells(line, delimiter)]
    if _COMMENT.match(line) or len(row) < 2 or not any(map(_NUMBER.fullmatch, row)):
        return False
    is_half = delimiter != " " and bool(_NUMBER.fullmatch(row[0]) or _SHARE.fullmatch(row[-1]))
    return is_half or row == ["", "0"] or sum(bool(_LIKE_A_NUMBER.match(c)) for c in row) > 1


def _header(
    lines: list[str], delimiter: str, names_thresholds: Callable[[str], bool]
) -> tuple[list[str], int]:
    """The header, if any, and the line at which the rows start. What is above them is a title.

    It is the line that names the thresholds, or else the one just above the first numbers.
    """

    def names(line: str) -> list[str]:
        line = _BEFORE_A_UNIT.sub("", line) if delimiter == " " else line
        return [cell.strip(" \t'*`") for cell in cells(line.lstrip("#% "), delimiter)]

    def is_as_wide(at: int, first: int) -> bool:
        width, row = len(names(lines[at])), cells(lines[first], delimiter)
        # Between spaces, a title is told by its number of words.
        return width == len(row) if delimiter == " " else width > 1

    data = [at for at, line in enumerate(lines) if _is_data(line, delimiter)]
    naming = [at for at, line in enumerate(lines) if any(map(names_thresholds, names(line)))]
    for at in naming:
        first = next((row for row in data if row > at), None)
        if first and is_as_wide(at, first) and not any(at < other < first for other in naming):
            return names(lines[at]), at + 1
    first = min(data, default=0)
    above = [at for at in range(first) if re.search(r"\w", lines[at])][-1:]
    if above and is_as_wide(above[0], first):
        header = names(lines[above[0]])
        if len(header) >= len(cells(lines[first].rstrip(delimiter), delimiter)):
            return header, first
    return [], first


def _is_numbering(rows: list[Row]) -> bool:
    """Whether the first row is the 0,1 that pandas writes over columns with no names."""
    first = ",".join(rows[0][1]).rstrip(",").split(",") if len(rows) > 2 else []
    numbers = first if all(first[:1]) else first[1:]
    if not numbers or numbers != [str(number) for number in range(len(numbers))]:
        return False
    # It may as well be a coverage of 1 at 0 dB, if it fits the rows below in order and in style.
    below = [row[0] for _, row in rows[1:]]
    return first != ["0", "1"] or any(_value(cell) <= 0 or cell.endswith(".0") for cell in below)


def _rows(text: Text, lines: list[tuple[int, str]], delimiter: str) -> Iterator[Row]:
    kept = [(number, line) for number, line in lines if not _COMMENT.match(line)]
    tidy = (" ".join(line.split()) if delimiter == " " else line.strip(" ") for _, line in kept)
    reader = csv.reader(tidy, delimiter=delimiter, skipinitialspace=True, strict=True)
    while reader.line_num < len(kept):
        place = text.place(kept[reader.line_num][0])
        try:
            row = [unguard(cell).strip(" \t'") for cell in next(reader)]
        except csv.Error as error:
            raise SatcovError(f"{place}: the row is not CSV ({error}). Check its quotes.") from None
        if any(row):
            yield place, row
