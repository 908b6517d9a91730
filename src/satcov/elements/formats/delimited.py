"""Tables in CSV, as services and spreadsheets write them."""

import csv
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from satcov.elements.formats.embedded import fields_in, sets_in_lines
from satcov.elements.formats.omm import KEYWORDS, TLE_LINES, Message, keyword, skipped
from satcov.elements.sets import Skipped
from satcov.errors import SatcovError
from satcov.files.cells import DELIMITERS, cells, sniff
from satcov.files.spreadsheet import unguard
from satcov.files.text import Text

_HEADER_WITHIN_LINES = 100
_MAX_BREAKS_IN_A_ROW = 3
_DECIMAL = re.compile(r"[.,]\d{3}")


def _header_delimiter(lines: Sequence[str], needed: Collection[str]) -> str | None:
    short = [line for line in lines if len(line) < 10_000]
    return sniff(short, lambda row: set(needed) <= set(map(keyword, row)))


def _opening(head: str) -> list[str]:
    return head.lstrip().split("\n", _HEADER_WITHIN_LINES)[:_HEADER_WITHIN_LINES]


def has_header(head: str, needed: Collection[str]) -> bool:
    return _header_delimiter(_opening(head), needed) is not None


def column_names(head: str) -> list[str]:
    """The cells of the first line, if the text looks like a table."""
    lines = _opening(head)[:2]
    delimiter = sniff(lines, lambda row: len(row) > 1)
    rows = [cells(line, delimiter) for line in lines] if delimiter else []
    return rows[0] if len(rows) == 2 and len(rows[0]) == len(rows[1]) else []


def _has_both_lines(row: Sequence[str]) -> bool:
    return any(set(TLE_LINES) <= set(fields) for fields in sets_in_lines(row))


def read_tle_table(text: Text) -> Iterator[Message] | None:
    """The rows of a table with TLE lines in its cells, or None if the text is no such table."""
    lines = [f"{line}\n" for line in _opening(text.head)]
    for delimiter in DELIMITERS:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows += csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        rows = [row for row in rows if sum(bool(cell.strip()) for cell in row) > 1]
        first = next((at for at, row in enumerate(rows) if _has_both_lines(row)), None)
        if first is None:
            continue
        # A title is narrower than the header.
        for row in rows[:first]:
            if len(row) >= len(rows[first]):
                return read_rows(text, [keyword(cell) for cell in row])
        return _bare_rows(text, delimiter)
    return None


def _bare_rows(text: Text, delimiter: str) -> Iterator[Message]:
    """With no header, a row's name is its first cell of other text."""
    for number, line in text.lines():
        row = cells(line, delimiter)
        if row and not "".join(row).strip():
            continue
        words = [cell for cell in row if cell.strip(" 0123456789") and not sets_in_lines([cell])]
        name = {"OBJECT_NAME": words[0]} if words else {}
        found = sets_in_lines(row)
        yield from ((number, fields | name) for fields in found)
        if not found:
            yield skipped(text.place(number), "the row has no TLE lines", name)


def _with_its_continuation(
    line: str, ahead: list[tuple[int, str]], delimiter: str, width: int
) -> str:
    """Join a row with a line break in a quoted cell, taking the lines from `ahead`."""
    joined = line
    for count, (_, more) in enumerate(ahead, 1):
        joined += f" {more}"
        # Two whole rows, each with a stray quote, must not be taken for one.
        if joined.count('"') % 2 == 0 and joined.count(delimiter) < 2 * (width - 1):
            del ahead[:count]
            return joined
    return line


def read_rows(text: Text, needed: Collection[str]) -> Iterator[Message]:
    """The rows under a header that has the `needed` columns. Lines above it are a title."""
    delimiter, columns, width = "", list[str](), 0
    lines = text.lines()
    ahead: list[tuple[int, str]] = []
    while entry := (ahead.pop(0) if ahead else next(lines, None)):
        number, line = entry
        # Downloads joined end to end repeat the header.
        may_be_header = not columns or not _DECIMAL.search(line)
        if may_be_header and (found_delimiter := _header_delimiter([line], needed)):
            delimiter = found_delimiter
            columns = [keyword(cell) for cell in cells(line, delimiter)]
            width = max(index for index, column in enumerate(columns) if column) + 1
            for column in KEYWORDS.intersection(columns):
                if columns.count(column) > 1:
                    raise SatcovError(f"{text.place(number)}: two columns are named {column}.")
            continue
        if not columns:
            continue
        if line.count('"') % 2:
            ahead += islice(lines, _MAX_BREAKS_IN_A_ROW - len(ahead))
            line = _with_its_continuation(line, ahead, delimiter, width)
        # One line at a time, so that a stray quote costs one record and not the rest of the file.
        if not (row := cells(line, delimiter)):
            yield Skipped(text.place(number), "the row is not CSV, or has an overlong cell")
            continue
        if not "".join(row).strip() or (len(row) < width and line.startswith(("#", "```"))):
            continue
        pairs = zip(columns, row, strict=False)
        found = fields_in([(key, unguard(cell.strip())) for key, cell in pairs])
        # A short row is whole if all that it lacks is a trailing text column.
        lacks = set(columns[len(row) : width]) - {"OBJECT_TYPE"}
        if lacks or "".join(row[len(columns) :]).strip():
            reason = f"the row has {len(row)} cells but the header has {width}"
            yield skipped(text.place(number), reason, found[0])
        else:
            yield from ((number, fields) for fields in found)
