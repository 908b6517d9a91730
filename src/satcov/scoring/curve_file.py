"""The user's own coverage curve, from a file or a table, and the checks on its values."""

import csv
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from satcov.elements.formats.containers import open_streams
from satcov.elements.formats.text import Text
from satcov.errors import SatcovError
from satcov.files.cells import cells as split
from satcov.files.cells import sniff
from satcov.files.storage import StrPath
from satcov.geometry.arrays import Float64

MAX_LINES = 1_000_000
OVERSHOOT = 1e-3  # past 0 or 1, as numerical integration leaves
NOISE = 0.02  # a simulated curve may rise by this much where it is flat
MAX_THRESHOLD_DB = 200

_COLUMNS = ("threshold_db", "coverage")
_SHAPES = (
    "Give the columns threshold_db and coverage, or just those two with no header, as MATLAB's "
    "writematrix([threshold_db(:) coverage(:)], 'curve.csv') writes them."
)
# The comma comes last, since beside any other delimiter it is a decimal comma.
_DELIMITERS = ";\t| ,"
_THRESHOLD = re.compile(r"thresholds?[ _.(\[-]*db[)\]]?", re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?((\d+[.,]?\d*|[.,]\d+)([ed][+-]?\d+)?|inf)( ?%)?", re.IGNORECASE)
_BLANK = re.compile(r"-*|[+-]?nan|#?n/?a|<na>|null|none", re.IGNORECASE)
_SHARE = re.compile(r"[01]?[.,]\d+([eE].*)?")
# A spreadsheet's error cells, such as #DIV/0!, are not comments.
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|%|//|```|[\s|:+-]+$)")

Lines = list[tuple[int, str]]
Row = tuple[str, list[str]]  # its place, and its cells


def read_curve(source: StrPath | pd.DataFrame, label: str = "") -> tuple[Float64, Float64]:
    """Rising thresholds in dB, and the coverage at each, from 0 to 1.

    `source` has the columns `threshold_db` and `coverage`, or only those two, in that order. A
    file may also hold them as two rows. Thresholds with no coverage are left out. Messages call
    a table by its `label`, and a file by its path.
    """
    if isinstance(source, pd.DataFrame):
        place = label or "the table"
        pairs = _table_pairs(source, place)
    else:
        place, pairs = str(source), _file_pairs(Path(source))
    points = [point for row in pairs if (point := _point(*row))]
    if not points:
        raise SatcovError(f"{place}: no row has both a threshold and a coverage. {_SHAPES}")
    thresholds_db, values = np.unique(points, axis=0).T
    if _are_shares(thresholds_db) and not _are_shares(values):
        raise SatcovError(
            f"{place}: the thresholds lie from 0 to 1 and the coverage does not, so the columns "
            "look swapped. Put the thresholds in dB first, or under threshold_db."
        )
    _refuse_several_curves(thresholds_db, values, place)
    if _look_linear(thresholds_db):
        raise SatcovError(
            f"{place}: the thresholds, from {thresholds_db[0]:g} to {thresholds_db[-1]:g}, look "
            "like ratios and not dB. Give 10 * log10 of each."
        )
    thresholds_db, first = np.unique(thresholds_db, return_index=True)
    return thresholds_db, checked_coverage(thresholds_db, values[first], place)


def checked_coverage(thresholds_db: ArrayLike, values: ArrayLike, place: str) -> Float64:
    """`values` as coverage from 0 to 1, one for each threshold. NaN means no value, and stays."""
    levels_db = np.ravel(np.asarray(thresholds_db, dtype=float))
    try:
        coverage = np.ravel(np.real_if_close(np.asarray(values, dtype=complex), tol=1e-9))
    except (TypeError, ValueError):
        coverage = None
    if coverage is None or values is None or np.iscomplexobj(coverage):
        raise SatcovError(f"{place}: coverage is {values!r:.60}. Give real numbers from 0 to 1.")
    if coverage.size != levels_db.size:
        raise SatcovError(
            f"{place}: {coverage.size} coverage values for {levels_db.size} thresholds. "
            "Give one for each."
        )
    known = np.array([i for i in np.argsort(levels_db) if not np.isnan(coverage[i])], dtype=int)
    if not known.size:
        raise SatcovError(f"{place}: coverage is NaN at every threshold. Thresholds are in dB.")
    _refuse_out_of_range(levels_db[known], coverage[known], place)
    coverage = np.clip(coverage, 0, 1)
    _refuse_outage(levels_db[known], coverage[known], place)
    return np.asarray(coverage, dtype=float).reshape(np.shape(thresholds_db))


def _are_shares(values: Float64) -> bool:
    return bool(np.all(np.abs(values - 0.5) <= 0.5 + OVERSHOOT))


def _refuse_out_of_range(thresholds_db: Float64, values: Float64, place: str) -> None:
    if _are_shares(values):
        return
    worst = np.argmax(np.abs(values - 0.5))
    in_percent = values[worst] > 2 and _are_shares(values / 100)
    way_out = "If it is in percent, divide it by 100." if in_percent else "Check how it was made."
    raise SatcovError(
        f"{place}: coverage is {values[worst]:g} at {thresholds_db[worst]:g} dB, but must be "
        f"from 0 to 1. {way_out}"
    )


def _refuse_outage(thresholds_db: Float64, values: Float64, place: str) -> None:
    first, last = values[0], values[-1]
    # The tail of an outage curve rises by less than the noise, but many times over.
    is_tail = last > max(2 * first, 1e-9) and np.all(np.diff(values) >= 0)
    if last - first > NOISE or is_tail:
        raise SatcovError(
            f"{place}: coverage rises from {first:g} at {thresholds_db[0]:g} dB to {last:g} at "
            f"{thresholds_db[-1]:g} dB, but must fall. If this is outage, give 1 minus it."
        )


def _refuse_several_curves(thresholds_db: Float64, values: Float64, place: str) -> None:
    for at in np.flatnonzero((np.diff(thresholds_db) == 0) & (np.diff(values) > 1e-9)):
        raise SatcovError(
            f"{place}: {thresholds_db[at]:g} dB has the coverage {values[at]:g} and also "
            f"{values[at + 1]:g}. If there are several curves, give each on its own."
        )


def _look_linear(thresholds: Float64) -> bool:
    """Only what nobody means as dB: a huge value, or even steps in dB that were converted."""
    if thresholds[0] < 0:
        return False
    if thresholds[-1] > MAX_THRESHOLD_DB:
        return True
    if len(thresholds) < 5 or not 0 < 10 * thresholds[0] <= thresholds[-1]:
        return False
    steps = np.diff(np.log(thresholds))
    is_whole = np.all(thresholds % 1 == 0)  # such as 1, 2, 4, 8 and 16 dB
    return bool(np.allclose(steps, steps.mean(), rtol=0.05) and not is_whole)


def _point(place: str, cells: list[str]) -> tuple[float, float] | None:
    threshold, coverage = cells
    if _BLANK.fullmatch(coverage):
        return None
    for name, cell in zip(_COLUMNS, cells, strict=True):
        if not _NUMBER.fullmatch(cell):
            raise SatcovError(
                f"{place}: {name} is {cell!r:.60}, which is not a number. Mend or remove that row."
            )
    if _value(threshold) == np.inf:
        raise SatcovError(f"{place}: threshold_db is infinite. Mend or remove that row.")
    # The dB of a zero ratio is -Inf, where nothing is scored.
    return (_value(threshold), _value(coverage)) if _value(threshold) > -np.inf else None


def _value(cell: str) -> float:
    number = float(cell.lower().rstrip(" %").replace(",", ".").replace("d", "e"))
    return number / 100 if cell.endswith("%") else number


def _named_columns(place: str, header: list[str]) -> list[int] | None:
    names = [_THRESHOLD.sub("threshold_db", cell).lower().strip(" \t'\"*`") for cell in header]
    if not set(_COLUMNS) <= set(names):
        return None
    for name in _COLUMNS:
        if names.count(name) > 1:
            raise SatcovError(f"{place}: two columns are named {name}. Keep one.")
    return [names.index(name) for name in _COLUMNS]


def _table_pairs(table: pd.DataFrame, place: str) -> list[Row]:
    for each in (table, table.reset_index(allow_duplicates=True)):
        if columns := _named_columns(place, [str(name) for name in each.columns]):
            break
    else:
        if table.shape[1] != 2:
            raise SatcovError(f"{place}: its columns are {list(table.columns)!r:.200}. {_SHAPES}")
        each, columns = table, [0, 1]
    rows = each.iloc[:, columns].itertuples(name=None)
    return [(f"{place}, row {row}", [str(cell).strip() for cell in pair]) for row, *pair in rows]


def _file_pairs(path: Path) -> list[Row]:
    found = None
    for label, stream in open_streams(path):
        if found is not None:
            raise SatcovError(f"{path}: holds several files. Give each curve's file on its own.")
        text = Text(label, stream)
        lines = list(islice(text.lines(), MAX_LINES + 1))
        if len(lines) > MAX_LINES:
            raise SatcovError(f"{label}: longer than the limit of {MAX_LINES} lines. Thin it out.")
        found = _text_pairs(text, lines)
    return found or []


def _text_pairs(text: Text, lines: Lines) -> list[Row]:
    """Whatever comes before the header, or else before the first numbers, is a title."""
    for at, (number, line) in enumerate(lines):
        place, line = text.place(number), _THRESHOLD.sub("threshold_db", line).lstrip("#% ")
        if delimiter := sniff([line], partial(_is_header, place), _DELIMITERS):
            header, rows = split(line, delimiter), _rows(text, lines[at + 1 :], delimiter)
            # A title may name both columns too, but in words, which no row below matches.
            if delimiter != " " or _has_row(lines[at + 1 : at + 4], len(header)):
                columns = _named_columns(place, header) or []
                return list(_under_header(rows, header, columns, delimiter))
    for at, (_, line) in enumerate(lines):
        if delimiter := sniff([line], _starts_with_numbers, _DELIMITERS):
            return _bare(list(_rows(text, lines[_top(lines, at, delimiter) :], delimiter)))
    found = "It is a MAT-file." if text.head.startswith("MATLAB") else text.quote()
    raise SatcovError(f"{text.label}: no rows of numbers. {found} {_SHAPES}")


def _is_header(place: str, row: list[str]) -> bool:
    return bool(_named_columns(place, row))


def _has_row(lines: Lines, width: int) -> bool:
    rows = (split(line, " ") for _, line in lines)
    return any(len(row) == width and any(map(_NUMBER.fullmatch, row)) for row in rows)


def _starts_with_numbers(cells: list[str]) -> bool:
    first, second, *_ = [*filter(None, (cell.strip(" '") for cell in cells)), "", ""]
    if not _NUMBER.fullmatch(first) or first.endswith(","):
        return False
    return bool(re.match(r"[+-]?[.,]?\d|nan$", second, re.IGNORECASE))


def _top(lines: Lines, at: int, delimiter: str) -> int:
    """Rows above `at` with a coverage but a bad threshold are no title, and must be refused."""
    while at and len(cells := split(lines[at - 1][1], delimiter)) == 2:
        if not (_SHARE.fullmatch(cells[1]) or (cells[1] in ("0", "1") and delimiter != " ")):
            break
        at -= 1
    return at


def _rows(text: Text, lines: Lines, delimiter: str) -> Iterator[Row]:
    kept = [(number, line) for number, line in lines if not _COMMENT.match(line)]
    tidy = (" ".join(line.split()) if delimiter == " " else line for _, line in kept)
    reader = csv.reader(tidy, delimiter=delimiter, skipinitialspace=True, strict=True)
    while reader.line_num < len(kept):
        place = text.place(kept[reader.line_num][0])
        try:
            cells = [cell.strip(" \t'") for cell in next(reader)]
        except csv.Error as error:
            raise SatcovError(f"{place}: the row is not CSV ({error}). Check its quotes.") from None
        if any(cells):
            yield place, cells


def _under_header(
    rows: Iterator[Row], header: list[str], columns: list[int], delimiter: str
) -> Iterator[Row]:
    width = len(header)
    for place, cells in rows:
        # Between spaces, nothing shows which cell a short row lacks.
        if any(cells[width:]) or (delimiter == " " and 1 < len(cells) < width):
            raise SatcovError(
                f"{place}: the row has {len(cells)} cells but the header has {width}. Mend it; "
                "with decimal commas, put semicolons between the cells."
            )
        if not _named_columns(place, cells):  # files joined end to end repeat the header
            yield place, [cells[at] if at < len(cells) else "" for at in columns]


def _bare(rows: list[Row]) -> list[Row]:
    used = sorted({at for _, cells in rows for at, cell in enumerate(cells) if cell})
    if len(used) > 2 and len(rows) != 2:
        place = next(place for place, cells in rows if any(cells[used[2] :]))
        raise SatcovError(f"{place}: {len(used)} columns, and no header to choose by. {_SHAPES}")
    table = [[cells[at] if at < len(cells) else "" for at in used] for _, cells in rows]
    if len(used) == 2:
        return [(place, cells) for (place, _), cells in zip(rows, table, strict=True)]
    columns = zip(used, *table, strict=True)
    return [(f"{rows[0][0]} and the next, column {at + 1}", pair) for at, *pair in columns]
