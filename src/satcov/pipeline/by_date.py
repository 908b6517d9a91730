"""The tables of several dates, gathered for the page that compares them."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from satcov.files.tables import read_table
from satcov.fitting.registry import MODELS

Runs = dict[str, dict[str, pd.DataFrame]]  # by date, and then by the table's name
_COUNTS = ("planes", "satellites_per_plane")  # whole numbers, or blank


def read_runs(paths: Iterable[str]) -> Runs:
    """From paths that end in DATE/tables/NAME.csv."""
    runs: Runs = {}
    for path in sorted(map(Path, paths)):
        day = path.parents[1].name
        runs.setdefault(day, {})[path.stem] = read_table(path)
    return runs


def with_headline_models_only(runs: Runs) -> Runs:
    """So that a date which had a full run is shown like the others."""
    names = [kind.name for kind in MODELS.values() if kind.in_headline]
    return {
        day: tables
        | {key: tables[key][tables[key].model.isin(names)] for key in ("errors", "methods")}
        for day, tables in runs.items()
    }


def stacked(runs: Mapping[str, Mapping[str, pd.DataFrame]], name: str) -> pd.DataFrame:
    """One table of every date, with the date as its first column."""
    parts = {day: tables[name] for day, tables in runs.items()}
    table = pd.concat(parts, names=["date"]).reset_index(level="date").reset_index(drop=True)
    return table.astype({column: "Int64" for column in _COUNTS if column in table})
