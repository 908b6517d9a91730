"""A table of shells, from a DataFrame, its records or its CSV file, and back."""

import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from satcov.errors import SatcovError, require
from satcov.files.cells import read_records
from satcov.models.shell_row import COLUMNS, ShellRow
from satcov.schema.section import from_keywords

if TYPE_CHECKING:
    import pandas as pd

_LABELS = ("row", "", "index", "unnamed: 0")  # as a run and as pandas write a table's index
_COUNTS = ("satellites", "planes", "satellites_per_plane")
_THOUSAND_OR_DECIMAL = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def as_frame(rows: Sequence[ShellRow]) -> "pd.DataFrame":
    import pandas as pd

    table = pd.DataFrame([row.model_dump() for row in rows], columns=COLUMNS, dtype=float)
    counts = {"planes": "Int64", "satellites_per_plane": "Int64"}
    return table.astype(counts | {"satellites": "int64"}).rename_axis("row")


def _cell(place: str, column: str, value: Any) -> Any:
    """A plain number where it is one, and None for any kind of blank."""
    value = value.item() if hasattr(value, "item") else value
    if isinstance(value, str):
        value = value.strip()
        may_be_large = column in _COUNTS or (column.endswith("_km") and "," in value)
        if may_be_large and _THOUSAND_OR_DECIMAL.fullmatch(value):
            raise SatcovError(
                f"{place}: {column} is {value!r}, which may be thousands or a decimal. "
                "Write it with no mark for thousands."
            )
        with suppress(ValueError):
            value = float(value.replace(",", ".")) if value else math.nan
    return None if str(value).strip().lower() in ("nan", "none", "<na>", "na") else value


def _records(table: Any) -> Mapping[str, Mapping[Any, Any]]:
    """By the place that a message would name."""
    if isinstance(table, str | os.PathLike):
        return read_records(table, needed="altitude_km")
    if hasattr(table, "iterrows"):
        pairs = zip(table.index, table.to_dict("records"), strict=True)
        if table.index.is_unique:
            return {f"shells[{index}]": record for index, record in pairs}
        table = table.to_dict("records")
    table = table.to_dict() if hasattr(table, "to_dict") else table  # one row of a DataFrame
    is_list = isinstance(table, Iterable) and not isinstance(table, Mapping)
    given = list(table) if is_list else [table]
    wanted = (
        "a table, its CSV file, or a list of rows of altitude_km, inclination_deg and satellites"
    )
    require(all(isinstance(row, Mapping) for row in given), "shells", table, wanted)
    return {f"shells[{index}]": record for index, record in enumerate(given)}


def rows_of(table: Any) -> tuple[ShellRow, ...]:
    rows, fleets = [], set()
    for place, record in _records(table).items():
        written = {str(key).strip().lower(): value for key, value in record.items()}
        cells = {column: _cell(place, column, value) for column, value in written.items()}
        fleets.add(str(cells.pop("constellation", "")))
        fields = {key: x for key, x in cells.items() if x is not None and key not in _LABELS}
        try:
            rows.append(from_keywords(ShellRow, fields))
        except SatcovError as error:
            raise SatcovError(f"{place}: {error}") from None
    require(bool(rows), "shells", "empty", "a table of one or more rows")
    if len(fleets) > 1:
        raise SatcovError(
            f"shells has the rows of {', '.join(sorted(fleets))}. Choose one, as in "
            f"table[table.constellation == {min(fleets)!r}], or drop that column to fly them all."
        )
    return tuple(rows)
