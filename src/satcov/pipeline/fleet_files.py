"""The files in work/ that hold a constellation's tables of shells, and the summary of its fit."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from satcov.files.arrays import read_arrays, write_arrays
from satcov.files.storage import StrPath, read_json, write_json
from satcov.fitting.fitter import Fitter, FleetSummary
from satcov.fitting.shells.table import Shells
from satcov.models.heights import EmpiricalHeights
from satcov.models.shell_row import ShellRow
from satcov.orbits.mean_orbits import MeanOrbits


class ShellTables(NamedTuple):
    """Both are empty for a constellation with no usable satellite."""

    full: tuple[ShellRow, ...]
    short: tuple[ShellRow, ...]


def _dumped(rows: Iterable[ShellRow]) -> list[dict[str, Any]]:
    return [row.model_dump(exclude_none=True) for row in rows]


def save_shells(fitter: Fitter, path: StrPath) -> None:
    if not fitter.orbits.sets:
        write_arrays(path, {"full": [], "short": []}, {})
        return
    shells = fitter.shells
    facts = {"full": _dumped(shells.rows), "short": _dumped(fitter.short_shells)}
    write_arrays(path, facts, {"row_of": shells.row_of, **shells.orbits._asdict()})


def _shell_tables(facts: Mapping[str, Any]) -> ShellTables:
    """The rows skip the checks on a user's table, as a real orbit may be too high for them."""
    return ShellTables(
        full=tuple(ShellRow.model_construct(**row) for row in facts["full"]),
        short=tuple(ShellRow.model_construct(**row) for row in facts["short"]),
    )


def load_shell_tables(path: StrPath) -> ShellTables:
    return _shell_tables(read_arrays(path).facts)


def restore_shells(fitter: Fitter, path: StrPath) -> None:
    """Fill in the fitter's cached properties, so that it does not search for the shells again."""
    facts, arrays = read_arrays(path)
    tables = _shell_tables(facts)
    row_of = arrays.pop("row_of")
    shells = Shells(tables.full, row_of, MeanOrbits(**arrays))
    vars(fitter).update(shells=shells, short_shells=tables.short)


def save_summary(summary: FleetSummary, path: StrPath) -> None:
    body = summary._asdict()
    body["empirical"] = {
        "altitudes_km": summary.empirical.altitudes_km.tolist(),
        "weights": summary.empirical.weights.tolist(),
    }
    write_json(path, "fleet", body, indent=None)


def save_no_summary(path: StrPath) -> None:
    """Record that the constellation had no usable satellite."""
    write_json(path, "fleet", {})


def load_summary(path: StrPath) -> FleetSummary | None:
    """None if the constellation had no usable satellite."""
    body = read_json(path, "fleet")
    if not body:
        return None
    body["empirical"] = EmpiricalHeights(**body["empirical"])
    return FleetSummary(**body)
