"""Tables in CSV, as services and spreadsheets write them."""

import csv
from collections.abc import Collection, Iterator
from itertools import islice

from satcov.elements.formats.omm import KEYWORDS, Message, keyword, skipped
from satcov.elements.formats.text import Text
from satcov.elements.sets import Skipped
from satcov.errors import SatcovError
from satcov.spreadsheet import unguard

_DELIMITERS = ",;\t|"
_HEADER_WITHIN_LINES = 100
_MAX_BREAKS_IN_A_ROW = 3


def _cells(line: str, delimiter: str) -> list[str]:
    # One line at a time, so that a stray quote costs one record and not the rest of the file.
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))


def _header(line: str, needed: Collection[str]) -> tuple[str, list[str]] | None:
    for delimiter in _DELIMITERS:
        if delimiter in line and len(line) < 10_000:
            columns = [keyword(cell) for cell in _cells(line, delimiter)]
            if set(needed) <= set(columns):
                return delimiter, columns
    return None


def has_header(head: str, needed: Collection[str]) -> bool:
    lines = head.lstrip().split("\n", _HEADER_WITHIN_LINES)[:_HEADER_WITHIN_LINES]
    return any(_header(line, needed) for line in lines)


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
        if (not columns or "NORAD" in line.upper()) and (header := _header(line, needed)):
            delimiter, columns = header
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
        try:
            cells = _cells(line, delimiter)
        except csv.Error as error:
            yield Skipped(text.place(number), f"the row is not CSV: {error}")
            continue
        if not "".join(cells).strip() or (len(cells) < width and line.startswith(("#", "```"))):
            continue
        pairs = zip(columns, cells, strict=False)
        fields = {key: unguard(cell.strip()) for key, cell in pairs if key in KEYWORDS}
        # A short row is whole if all that it lacks is a trailing text column.
        lacks = set(columns[len(cells) : width]) - {"OBJECT_TYPE"}
        if lacks or "".join(cells[len(columns) :]).strip():
            reason = f"the row has {len(cells)} cells but the header has {width}"
            yield skipped(text.place(number), reason, fields)
        else:
            yield number, fields
