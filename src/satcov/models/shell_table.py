"""A table of shells as checked rows, and back."""

import difflib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

from satcov.elements.stated_shell import column_named, count_in, probable_slips, stated_shell
from satcov.errors import SatcovError, require, warn
from satcov.models.shell_records import Record, records_of
from satcov.models.shell_row import COLUMNS, ShellRow
from satcov.schema.section import from_keywords

if TYPE_CHECKING:
    import pandas as pd

_FLEET = "constellation"
_OUR_LABELS = (_FLEET, "row", "index", "unnamed: 0", "")  # as a run and as pandas write them
_STAR_SPREAD_DEG = 180
_MOST_WARNINGS = 10
# Satellites scatter about their slots by a few degrees. A launch train that is bunched as tightly
# as that is still young, so its RAANs have not drifted far apart.
_SLOT_SCATTER_DEG = 10
_YOUNG_TRAIN_SPREAD_DEG = 30


def as_frame(rows: Sequence[ShellRow]) -> "pd.DataFrame":
    import pandas as pd

    table = pd.DataFrame([row.model_dump() for row in rows], columns=COLUMNS, dtype=float)
    counts = {"planes": "Int64", "satellites_per_plane": "Int64"}
    return table.astype(counts | {"satellites": "int64"}).rename_axis("row")


def rows_of(table: Any) -> tuple[ShellRow, ...]:
    """The rows of a table in any form of docs/tables.md. Warns of all that it does not use."""
    records = records_of(table)
    require(bool(records), "shells", "empty", "a table of one or more rows")
    _require_one_fleet(records)
    rows = []
    unused: dict[str, None] = {}  # in the table's order
    places_by_doubt: dict[str, list[str]] = defaultdict(list)
    for record in records:
        try:
            shell = stated_shell(record.cells)
            others = _take_others(shell)
            doubts = _drop_what_has_no_meaning(shell, record.cells)
            _require_the_needed(shell, others)
            rows.append(from_keywords(ShellRow, shell))
        except SatcovError as error:
            raise SatcovError(f"{record.place}: {error}") from None
        unused |= dict.fromkeys(others)
        for doubt in (*doubts, *probable_slips(rows[-1].model_dump(exclude_none=True))):
            places_by_doubt[doubt].append(record.place)

    if unused:
        warn(f"shells: {_not_used(list(unused))}")
    for doubt, places in islice(places_by_doubt.items(), _MOST_WARNINGS):
        more = f" and {len(places) - 1} more row(s)" if len(places) > 1 else ""
        warn(f"{places[0]}{more}: {doubt}")
    return tuple(rows)


def _require_one_fleet(records: Sequence[Record]) -> None:
    fleets = {
        str(value).strip()
        for record in records
        for name, value in record.cells.items()
        if str(name).strip().lower() == _FLEET
    }
    if len(fleets) > 1:
        raise SatcovError(
            f"shells has the rows of {', '.join(sorted(fleets))}. Choose one, as in "
            f'table.query("constellation == {min(fleets)!r}"), or drop that column to fly them all.'
        )


def _take_others(shell: dict[str, Any]) -> list[str]:
    """Leave only the fields of a row, and give the names of the user's other columns."""
    if "pattern" in shell:
        pattern = shell.pop("pattern")
        require(pattern in ("delta", "star"), "pattern", pattern, "delta or star")
        if pattern == "star":  # a delta's spread is what a blank means
            shell.setdefault("spread_deg", _STAR_SPREAD_DEG)
    others = [name for name in shell if name not in COLUMNS]
    for name in others:
        del shell[name]
    return [name for name in others if name.strip().lower() not in _OUR_LABELS]


def _not_used(names: Sequence[str]) -> str:
    described = []
    for name in names:
        close = difflib.get_close_matches(name.lower(), COLUMNS, n=1, cutoff=0.75)
        described.append(f"{name!r} (did you mean {close[0]}?)" if close else repr(name))
    return f"these columns are not used: {', '.join(described)}."


def _require_the_needed(shell: Mapping[str, Any], others: Sequence[str]) -> None:
    for key in ("altitude_km", "inclination_deg", "satellites"):
        if key not in shell:
            or_else = ", or else planes and satellites_per_plane" if key == "satellites" else ""
            unused = f" Note that {_not_used(others)}" if others else ""
            raise SatcovError(f"{key} is missing or blank. Give it{or_else}.{unused}")


def _drop_what_has_no_meaning(shell: dict[str, Any], cells: Mapping[Any, Any]) -> list[str]:
    """A column may describe another that the user has deleted. Gives a sentence for each loss."""
    doubts = []

    def drop(keys: Sequence[str], reason: str) -> None:
        given = [key for key in keys if key in shell]
        for key in given:
            del shell[key]
        if given:
            doubts.append(f"{', '.join(given)}: not used, since {reason}.")

    if "planes" not in shell:
        of_slots = ("satellites_per_plane", "phasing")
        if any(key in shell for key in of_slots):
            drop((*of_slots, "phase_deg", "scatter_deg"), "the number of planes is not given")
    if "satellites_per_plane" in shell:
        return doubts
    if "phasing" in shell:
        reason = "satellites_per_plane is not given, and satellites is no multiple of planes"
        drop(("phasing", "phase_deg", "scatter_deg"), reason)
    elif "phase_deg" not in shell:
        drop(("scatter_deg",), "phase_deg is not given")
    elif _has_lost_its_slots(shell, cells):
        reason = "they seem to describe slots, and there is no column satellites_per_plane"
        drop(("phase_deg", "scatter_deg"), reason)
    return doubts


def _has_lost_its_slots(shell: Mapping[str, Any], cells: Mapping[Any, Any]) -> bool:
    """With no slots, a phase bunches the whole row into a train, which a shell must not become."""
    if any(column_named(str(name)).key == "satellites_per_plane" for name in cells):
        return False  # it is blank on purpose
    planes = count_in(shell, "planes")
    if planes:
        return planes > 1
    is_wide = "spread_deg" not in shell or count_in(shell, "spread_deg") > _YOUNG_TRAIN_SPREAD_DEG
    return is_wide and count_in(shell, "scatter_deg") < _SLOT_SCATTER_DEG
