"""Lines of delimited text, to cells."""

import csv
import json
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from satcov.errors import SatcovError
from satcov.files.storage import StrPath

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


def read_records(path: StrPath, needed: str) -> dict[str, dict[str, str]]:
    """A small table's rows, by their place in the file. Its header has the `needed` column."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise SatcovError(f"{path}: {error.strerror}.") from None
    text = data.decode(json.detect_encoding(data), "replace").replace("\u00a0", " ")
    lines = [(k, line) for k, line in enumerate(re.split(r"\r*\n|\r", text), 1) if line.strip()]

    def is_header(row: list[str]) -> bool:
        return needed in (cell.strip().lower() for cell in row)

    delimiter = sniff([line for _, line in lines], is_header)
    if delimiter is None:
        raise SatcovError(f"{path}: no line is a header with the column {needed}.")
    header, records = list[str](), {}
    for number, line in lines:
        row, place = cells(line, delimiter), f"{path}, line {number}"
        if is_header(row):
            header, names = row, [cell.strip().lower() for cell in row if cell.strip()]
            if twice := [name for name in names if names.count(name) > 1]:
                raise SatcovError(f"{place}: two columns are called {twice[0]}.")
        elif header and "".join(row).strip(" -:") and not line.startswith(("#", "```")):
            if "".join(row[len(header) :]).strip() or any(header[len(row) :]):
                raise SatcovError(f"{place}: {len(row)} cells, but the header has {len(header)}.")
            records[place] = dict(zip(header, row, strict=False))
    return records
