"""A table's rows, one at a time, so that a file of any length takes little memory."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from satcov.files.reader.cells import SPREADSHEET_ERROR, is_number
from satcov.files.reader.layout import (
    SPACES,
    Header,
    IsHeader,
    header_in,
    is_comment,
    is_data,
    is_decoration,
    is_mostly_numbers,
    joined_at_quotes,
    most_start_as_numbers,
    uncommented,
)
from satcov.files.text import Line


class Row(NamedTuple):
    line: Line
    header: Header
    cells: list[str]

    @property
    def is_commented_out(self) -> bool:
        return is_comment(self.line.content)

    @property
    def lacks(self) -> tuple[str, ...]:
        """The names of the columns that the row stops short of."""
        return self.header.names[len(self.cells) : self.header.width]

    @property
    def is_broken(self) -> bool:
        """Whether its cells cannot be matched with the columns."""
        names = self.header.names
        if not self.cells or (names and any(self.cells[len(names) :])):
            return True
        if self._has_another_delimiter:
            return True
        # Between spaces, nothing shows which cell a short row lacks.
        return self.header.delimiter == SPACES and bool(self.lacks)

    @property
    def _has_another_delimiter(self) -> bool:
        return len(self.cells) == 1 and is_mostly_numbers(self.cells[0])

    @property
    def fault(self) -> str:
        """What to say of a row that is broken or short."""
        if not self.cells:
            return "the row is not CSV: check its quotes, and the length of its cells"
        if self._has_another_delimiter:
            return f"its cells are not parted by {self.header.delimiter!r}, as the other rows' are"
        return f"the row has {len(self.cells)} cells but the header has {self.header.width}"


class RowReader:
    """Sorts lines into rows and other text. Only headers, rules and empty rows are left out.

    Without a `header` to start from, it waits for a line that `is_header`. Files that were joined
    end to end repeat their header, which may then list the columns in another order.
    """

    def __init__(self, is_header: IsHeader, header: Header | None = None) -> None:
        self._is_header = is_header
        self.header = header

    def read(self, lines: Iterable[Line]) -> Iterator[Row | Line]:
        """It may be called again with later lines of the same text."""
        for line in joined_at_quotes(lines):
            if is_decoration(line.content):
                continue
            if self.header is None:
                self.header = header_in(line, self._is_header)
                if self.header is None:
                    yield line
            elif line.number < self.header.line.number:
                yield line
            elif not _is_part_of(self.header, line):
                yield from self._under(self.header, line)

    def _under(self, header: Header, line: Line) -> Iterator[Row | Line]:
        if is_comment(line.content):
            yield _comment_or_row(header, line)
            return
        cells = header.cells(line.content)
        if any(map(is_number, cells)) or any(map(SPREADSHEET_ERROR.match, cells)):
            yield Row(line, header, cells)
            return
        new_header = header_in(line, self._is_header)
        # A caption splits at its spaces too, but seldom at the table's own mark.
        if header.delimiter == SPACES:
            has_cells = most_start_as_numbers(cells)
        else:
            has_cells = header.delimiter in line.content
        if new_header:
            self.header = new_header
        elif has_cells or is_mostly_numbers(line.content):
            yield Row(line, header, cells)
        else:
            yield line


def _is_part_of(header: Header, line: Line) -> bool:
    return line.number < header.line.number + header.height or line.content == header.line.content


def _comment_or_row(header: Header, line: Line) -> Row | Line:
    """A comment in the shape of a row is given as one, so that the caller accounts for it."""
    cells = header.cells(uncommented(line.content))
    if len(cells) >= header.width and is_data(cells, header.delimiter, is_number):
        return Row(line, header, header.cells(line.content))
    return line
