"""Lines of delimited text, to cells."""

import csv
from collections.abc import Callable, Sequence
from contextlib import suppress

DELIMITERS = ",;\t|"


def cells(line: str, delimiter: str) -> list[str]:
    """A space stands for any run of blanks. A line that is not CSV has no cells."""
    line = " ".join(line.split()) if delimiter == " " else line
    with suppress(csv.Error):
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return []


def sniff(
    lines: Sequence[str], fits: Callable[[list[str]], bool], delimiters: str = DELIMITERS
) -> str | None:
    """The first delimiter of those that give the most lines whose cells fit, if any gives one."""
    counts = {
        delimiter: sum(fits(cells(line, delimiter)) for line in lines if delimiter in line)
        for delimiter in delimiters
    }
    return max(counts, key=counts.__getitem__) if any(counts.values()) else None
