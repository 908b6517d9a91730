"""Element sets in lines of text: the rows of a table, TLEs, or both in one file."""

from collections.abc import Collection, Iterator, Sequence
from functools import partial
from itertools import groupby, islice
from typing import cast

from satcov.elements.formats.embedded import fields_in, sets_in_lines
from satcov.elements.formats.omm import KEYWORDS, TLE_LINES, Entry, Message, keyword, skipped
from satcov.elements.formats.tle import TleReader, looks_like_tle
from satcov.elements.formats.tle_columns import Run, runs_and_lines
from satcov.errors import SatcovError
from satcov.files.reader.layout import Header, find_header, header_in
from satcov.files.reader.rows import Row, RowReader
from satcov.files.text import Line, Text, numbered_lines

OMM_COLUMNS = ("EPOCH", "MEAN_MOTION")  # a header with these is one of element sets
_OPENING_LINES = 100
_OPENING_CHARS = 200_000


def _names_all(needed: Collection[str], names: Sequence[str]) -> bool:
    return set(needed) <= set(map(keyword, names))


_is_omm_header = partial(_names_all, OMM_COLUMNS)


def _opening(text: Text) -> list[Line]:
    return list(islice(numbered_lines(text.head[:_OPENING_CHARS], 1), _OPENING_LINES))


def has_header(text: Text, needed: Collection[str]) -> bool:
    """Whether the text opens with a table that has the `needed` columns."""
    return any(header_in(line, partial(_names_all, needed)) for line in _opening(text))


def column_names(text: Text) -> Sequence[str]:
    """The names in the header, if the text looks like a table of any kind."""
    header = find_header(_opening(text), _is_omm_header)
    return header.names if header else ()


def tle_table_header(text: Text) -> Header | None:
    """The layout of a table that has TLE lines in its cells, under any names or none."""
    opening = _opening(text)
    header = find_header(opening, _is_omm_header, lambda cell: bool(sets_in_lines([cell])))
    if header is None:
        return None
    # A plain file of TLEs that a spreadsheet saved has marks too, but one line in each row.
    rows = [row for row in RowReader(_is_omm_header, header).read(opening) if isinstance(row, Row)]
    found = (fields for row in rows for fields in sets_in_lines(row.cells))
    return header if any(set(TLE_LINES) <= set(fields) for fields in found) else None


class _Columns:
    """Turns rows into OMM keywords, under whichever header each row has."""

    def __init__(self, text: Text) -> None:
        self._text = text
        self._header: Header | None = None
        self._keywords: list[str] = []

    def messages(self, row: Row) -> Iterator[Message]:
        if row.header is not self._header:
            self._take_header(row.header)
        if row.is_commented_out:
            self._text.note("a row that starts as a comment does was read like any other row.")
        if not row.header.names:
            yield from self._from_bare_row(row)
            return
        found = fields_in(list(zip(self._keywords, row.cells, strict=False)))
        # A short row is whole if all that it lacks is a trailing column of text.
        is_short = any(keyword(name) != "OBJECT_TYPE" for name in row.lacks)
        if row.is_broken or is_short:
            yield skipped(self._text.place(row.line.number), row.fault, found[0])
        else:
            yield from (Entry(row.line.number, fields) for fields in found)

    def _take_header(self, header: Header) -> None:
        self._header = header
        self._keywords = [keyword(name) for name in header.names]
        for column in KEYWORDS.intersection(self._keywords):
            if self._keywords.count(column) > 1:
                place = self._text.place(header.line.number)
                raise SatcovError(f"{place}: two columns are named {column}.")

    def _from_bare_row(self, row: Row) -> Iterator[Message]:
        """With no header, a row's name is its first cell of other text."""
        words = [x for x in row.cells if x.strip(" 0123456789") and not sets_in_lines([x])]
        name = {"OBJECT_NAME": words[0]} if words else {}
        found = sets_in_lines(row.cells)
        yield from (Entry(row.line.number, fields | name) for fields in found)
        if not found:
            yield skipped(self._text.place(row.line.number), "the row has no TLE lines", name)


def _is_a_plain_tle_line(row: Row) -> bool:
    return len(row.cells) == 1 and looks_like_tle(row.cells[0])


def _parts(text: Text, table: RowReader) -> Iterator[Run | Row | Line]:
    """The table reader looks ahead for a closing quote, so it takes the lines as a stream."""
    for are_runs, parts in groupby(runs_and_lines(text), key=lambda part: isinstance(part, Run)):
        if are_runs:
            yield from parts
        else:
            yield from table.read(cast(Iterator[Line], parts))


def read_lines(text: Text, verify: bool, header: Header | None = None) -> Iterator[Message]:
    """A table's rows and the TLEs around it. A line that is part of neither is counted."""
    columns = _Columns(text)
    tles = TleReader(text, verify)
    for part in _parts(text, RowReader(_is_omm_header, header)):
        if isinstance(part, Run):
            yield from tles.add_run(part)
        elif isinstance(part, Line):
            yield from tles.add_line(part)
        elif _is_a_plain_tle_line(part):
            yield from tles.add_line(part.line)
        else:
            yield from tles.interrupt()
            yield from columns.messages(part)
    yield from tles.interrupt()


def read_rows(text: Text, needed: Collection[str]) -> Iterator[Message]:
    """Only the rows of a table that has the `needed` columns, such as a table of names."""
    columns = _Columns(text)
    for part in RowReader(partial(_names_all, needed)).read(text.lines()):
        if isinstance(part, Row):
            yield from columns.messages(part)
