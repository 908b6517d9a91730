"""How a table is laid out: its delimiter, its header, and which lines hold data."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from satcov.files.reader.cells import SPREADSHEET_ERROR, Heading, is_blank, is_number, unit_named
from satcov.files.spreadsheet import unguard
from satcov.files.text import Line

# Whether these cells name the columns that a caller wants.
IsHeader = Callable[[Sequence[str]], bool]

# In order of preference. The comma is last, since beside another mark it is a decimal comma.
MARKS = ("\t", ";", "|", ",")
SPACES = " "  # the delimiter of a table that has no mark between its cells

_COMMENT_MARK = re.compile(r"\s*(?:#+|%+|//)")
# Between spaces, a cell is a word with any unit after it. A heading may also be several words.
_WORD = re.compile(r"\S+(?: (?:[(\[][^\s)\]]*[)\]]|(?:dB|km|deg|%)(?!\S)))?")
_PHRASE = re.compile(r"\S+(?: \S+)*")
# A digit after at most two signs, or a missing value: "nan" or "-".
_STARTS_AS_A_NUMBER = re.compile(r"\W{0,2}\d|nan$|-$", re.IGNORECASE)
_WELL_QUOTED = re.compile(r'(?:[^"]|(?<![^,;|\s])"(?:[^"]|"")*+"(?![^,;|\s]))*+')
_MOST_BREAKS_IN_A_ROW = 12  # each heading of a table of shells may be wrapped once


def is_comment(content: str) -> bool:
    return bool(_COMMENT_MARK.match(content)) and not SPREADSHEET_ERROR.match(content.lstrip())


def uncommented(content: str) -> str:
    """The line with spaces in place of its comment mark, so that its columns do not move."""
    if not is_comment(content):
        return content
    return _COMMENT_MARK.sub(lambda mark: " " * len(mark[0]), content, count=1)


def is_decoration(content: str) -> bool:
    """Whether the line is a rule, a row of empty cells, or the fence of a block in Markdown."""
    return content.startswith("```") or not content.strip(' \t,;|:+="-')


def joined_at_quotes(lines: Iterable[Line]) -> Iterator[Line]:
    """Join the lines of a row that has a line break in a quoted cell.

    A stray quote joins nothing, so it costs one row and not the rest of the file.
    """
    unread = iter(lines)
    ahead: list[Line] = []
    while True:
        line = ahead.pop(0) if ahead else next(unread, None)
        if line is None:
            return
        if line.content.count('"') % 2:
            ahead += islice(unread, _MOST_BREAKS_IN_A_ROW - len(ahead))
            joined = line.content
            for count, following in enumerate(ahead, 1):
                joined += f"\n{following.content}"
                if _WELL_QUOTED.fullmatch(joined):
                    line = Line(line.number, joined)
                    del ahead[:count]
                    break
        yield line


def split(content: str, delimiter: str) -> list[str]:
    """A line's cells. It has none if it is not CSV, as when a quote is left open."""
    if delimiter == SPACES:
        return [word.strip('"') for word in _WORD.findall(content)]
    if delimiter == "|" and content.lstrip().startswith("|"):  # Markdown
        content = content.strip().removeprefix("|").removesuffix("|")
    try:
        cells = next(csv.reader([f"{content}\n"], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return []
    if content.count('"') % 2 and cells[-1].endswith("\n"):
        return []
    cells = [cell.strip() for cell in cells]
    return [unguard(cell) for cell in cells] if "'" in content else cells


def is_data(cells: Sequence[str], delimiter: str, is_value: Callable[[str], bool]) -> bool:
    """Whether a line is a row of a table, and not its title or header.

    A row with a typo must count as data, or it would be passed over without a word.
    """
    if len(cells) < 2 or not any(map(is_value, cells)):
        return False
    return delimiter != SPACES or most_start_as_numbers(cells)


def most_start_as_numbers(words: Sequence[str]) -> bool:
    """Any text splits at its spaces, and may hold a number, as the title "550 km shell" does."""
    numbers = [word for word in words if _STARTS_AS_A_NUMBER.match(word)]
    return len(numbers) > max(1, len(words) / 2)


def is_mostly_numbers(content: str) -> bool:
    """Whether a line may be data under some delimiter, and so must not be dropped in silence."""
    words = re.findall(r"[^\s,;|]+", content)
    numbers = [word for word in words if is_number(word)]
    return len(numbers) > max(1, len(words) / 2)


@dataclass(frozen=True)
class Header:
    """A table's delimiter and the names of its columns. A bare table has no names."""

    line: Line
    delimiter: str
    names: tuple[str, ...] = ()
    height: int = 1  # in lines
    ends: tuple[int, ...] = ()  # between spaces, where each name ends in its line
    groups: tuple[str, ...] = ()  # for each column, the heading that it shares with others

    @property
    def width(self) -> int:
        """The number of columns, less any unnamed ones at the end."""
        width = len(self.names)
        while width and not self.names[width - 1]:
            width -= 1
        return width

    def cells(self, content: str) -> list[str]:
        """A row's cells. Between spaces, an empty cell shows only if the columns are aligned."""
        cells = split(content, self.delimiter)
        if self.delimiter == SPACES and len(cells) < len(self.names):
            by_end = {word.end(): word[0] for word in _WORD.finditer(content)}
            if set(by_end) <= set(self.ends):
                return [by_end.get(end, "") for end in self.ends]
        return cells


def header_in(line: Line, is_header: IsHeader) -> Header | None:
    """The header that this line is, judged by its names alone, as a stream has to judge it."""
    for mark in MARKS:
        if mark in line.content:
            names = split(uncommented(line.content), mark)
            filled = [name for name in names if not is_blank(name)]
            if len(filled) > 1 and is_header(names):
                return Header(line, mark, tuple(names))
    return None


def find_header(
    lines: Sequence[Line], is_header: IsHeader, is_value: Callable[[str], bool] = is_number
) -> Header | None:
    """The layout of the table in a file's opening lines, or None if they hold no data.

    The delimiter is the one that yields the most values. The header is the line that names the
    wanted columns, or else the fullest line above the data. Everything above it is a title.
    """
    lines = [line for line in joined_at_quotes(lines) if not is_decoration(line.content)]
    data = {delimiter: _data(lines, delimiter, is_value) for delimiter in (*MARKS, SPACES)}
    delimiter = max(data, key=lambda delimiter: sum(data[delimiter].values()))
    rows = list(data[delimiter])
    if not rows:
        return None
    header = _by_names(lines, rows, delimiter, is_header) or _by_place(lines, rows[0], delimiter)
    if header is None:
        return Header(Line(rows[0].number - 1, ""), delimiter)
    position = lines.index(header.line)
    header = _with_second_line(header, lines[position + 1])
    return _with_groups(header, lines[position - 1]) if position else header


def _data(
    lines: Sequence[Line], delimiter: str, is_value: Callable[[str], bool]
) -> dict[Line, int]:
    """The lines that are data under this delimiter, each with its number of values."""
    found = {}
    for line in lines:
        if delimiter == SPACES and re.search("[\t;|]", line.content):
            continue  # beside such a mark, a space is within a cell, as in "1 584"
        if delimiter in line.content and not is_comment(line.content):
            cells = split(line.content, delimiter)
            if is_data(cells, delimiter, is_value):
                found[line] = sum(map(is_value, cells))
    return found


def _as_header(line: Line, row: Line, delimiter: str) -> Header | None:
    """The line as the header of that row, if it has a name for each cell."""
    content = uncommented(line.content)
    if delimiter != SPACES:
        names = tuple(split(content, delimiter))
        return Header(line, delimiter, names) if len(names) > 1 else None
    for pattern in (_PHRASE, _WORD):
        found = list(pattern.finditer(content))
        names = tuple(match[0].strip('"') for match in found)
        header = Header(line, delimiter, names, ends=tuple(match.end() for match in found))
        if len(header.cells(row.content)) == len(names):
            return header
    return None


def _by_names(
    lines: Sequence[Line], rows: Sequence[Line], delimiter: str, is_header: IsHeader
) -> Header | None:
    """A title may name the columns too, so it is the last such line before a row of data."""
    data = set(rows)
    header = None
    for line in lines:
        if header and line in data:
            return header
        if is_header(split(uncommented(line.content), delimiter)):
            row = next((row for row in rows if row.number > line.number), None)
            if row:
                header = _as_header(line, row, delimiter) or header
    return header


def _by_place(lines: Sequence[Line], row: Line, delimiter: str) -> Header | None:
    """Of the lines above the first row, the nearest of those that name most of its cells."""
    width = len(split(row.content.rstrip(delimiter), delimiter))
    nearest_first = reversed(lines[: lines.index(row)])
    headers = (_as_header(line, row, delimiter) for line in nearest_first)
    wide_enough = [header for header in headers if header and len(header.names) >= width]
    return max(wide_enough, key=lambda header: sum(map(bool, header.names[:width])), default=None)


def _with_second_line(header: Header, below: Line) -> Header:
    """Units may stand under the names. Between spaces, so may the rest of a long name."""
    cells = header.cells(below.content)
    filled = [cell for cell in cells if not is_blank(cell)]
    units = [cell for cell in filled if unit_named(cell)]
    continues = units and (header.delimiter == SPACES or units == filled)
    if not continues or len(cells) > len(header.names) or any(map(is_number, cells)):
        return header
    if header.delimiter == SPACES and len(cells) < len(header.names):
        return header  # nothing shows which names they belong to
    cells += [""] * (len(header.names) - len(cells))
    names = tuple(map(_continued, header.names, cells))
    return replace(header, names=names, height=below.number - header.line.number + 1)


def _continued(name: str, rest: str) -> str:
    repeats_the_unit = unit_named(rest) and unit_named(rest) == Heading.of(name).unit
    return name if repeats_the_unit else f"{name} {rest}".strip()


def _with_groups(header: Header, above: Line) -> Header:
    """Where names repeat, as in X,Y,X,Y, the line above may say whose each one is."""
    names = [name for name in header.names if name]
    cells = split(above.content, header.delimiter)
    if len(set(names)) == len(names) or header.delimiter == SPACES:
        return header
    cells += [""] * (len(header.names) - len(cells))
    groups = cells[:1]
    for cell in cells[1:]:
        groups.append(cell or groups[-1])  # a heading also covers the empty cells to its right
    return replace(header, groups=tuple(groups))
