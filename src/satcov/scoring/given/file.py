"""The user's own curves, from a file or a table."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from satcov.errors import SatcovError, SatcovWarning
from satcov.files.storage import StrPath
from satcov.geometry.arrays import Float64
from satcov.scoring.given import names as words
from satcov.scoring.given.checks import NOISE, are_shares, checked_coverage, rises
from satcov.scoring.given.columns import CHOOSE, roles, rows_by_label
from satcov.scoring.given.sheet import Column, file_columns, table_columns

__all__ = ["GivenCurve", "checked_coverage", "read_curves"]

MAX_THRESHOLD_DB = 200
_SEVERAL = "If there are several curves, add a column of labels, or give each on its own."


class GivenCurve(NamedTuple):
    name: str  # of its column, or its label; blank if it is the only curve
    thresholds: Float64  # rising
    coverage: Float64
    description: str  # one line that says what was read


def read_curves(
    source: StrPath | pd.DataFrame,
    label: str = "",
    columns: Sequence[str] | None = None,
    metric: str = words.SINR,
) -> list[GivenCurve]:
    """Every curve of P[metric > threshold] in a file or a table, as docs/curves.md describes.

    `columns` names the thresholds' column, then any of coverage and of labels, by name or by
    number from 1. Messages call a table by its `label`, and a file by its path.
    """
    given = columns.split(",") if isinstance(columns, str) else () if columns is None else columns
    chosen = [str(name).strip() for name in given]

    def names_thresholds(name: str) -> bool:
        is_chosen = name in chosen[:1] and not name.isdigit()
        return is_chosen or words.names_thresholds(name, metric)

    if isinstance(source, pd.DataFrame):
        place = label or "the table"
        found = table_columns(source, place)
    else:
        place, found = str(source), file_columns(Path(source), names_thresholds)
    thresholds, curves, labels = roles(found, chosen, metric, place)
    unused = [str(c) for c in found if c not in (thresholds, *curves, *labels) and c.is_numeric]
    read = []
    for group, rows in rows_by_label(labels, len(thresholds.cells)).items():
        if labels and len(rows) == 1:
            raise SatcovError(
                f"{thresholds.places[rows[0]]}: no other row has the label {group!r:.60}. Mend or "
                "remove that row."
            )
        for column in (column for column in curves if not column.is_blank[rows].all()):
            what = f"{column} against {thresholds}" + (f" for {group!r}" if labels else "")
            reading = _Reading(f"{place}, {what}", metric, [])
            at, coverage = reading.curve(thresholds, column, rows)
            notes = [f"{len(at)} points from {at[0]:g} to {at[-1]:g}{reading.unit}", *reading.notes]
            notes += [f"not used: {', '.join(unused)}"] if unused else []
            own_name = (column.name or str(column)) if len(curves) > 1 else ""
            name = ", ".join(filter(None, [group, own_name])) or "unlabelled"
            read.append(GivenCurve(name, at, coverage, f"{what}: {'; '.join(notes)}"))
    return read if len(read) > 1 else [read[0]._replace(name="")]


class _Reading(NamedTuple):
    """The steps from two columns to one curve. `notes` gathers the conversions made."""

    place: str
    metric: str
    notes: list[str]

    @property
    def unit(self) -> str:
        return " dB" if self.metric == words.SINR else ""

    def curve(self, x: Column, y: Column, rows: list[int]) -> tuple[Float64, Float64]:
        rows = [row for row in rows if not y.is_blank[row]]
        for row in rows:
            for column, role in ((x, f"threshold{self.unit.lower()}"), (y, "coverage")):
                _require_number(column, row, column.name or role.replace(" ", "_"))
        thresholds, values = x.values[rows], y.values[rows]
        if are_shares(thresholds, NOISE) and not (x.name or are_shares(values, NOISE)):
            raise self.refusal(
                "the thresholds lie from 0 to 1 and the coverage does not, so the columns look "
                f"swapped. Put the thresholds first. {CHOOSE}"
            )
        if self.metric == words.SINR:
            thresholds = self._in_db(thresholds, x.name)
        scored = thresholds > -np.inf  # the dB of a zero ratio
        if not scored.any():
            raise self.refusal("no row has both a threshold and a coverage.")
        coverage = self._as_coverage(values[scored], y)
        thresholds, coverage = self._in_order(thresholds[scored], coverage)
        if rises(coverage) and (x.name or y.name):
            raise self.refusal(
                f"coverage{', as 1 minus outage,' * words.is_outage(y.name)} rises from "
                f"{coverage[0]:g} at {thresholds[0]:g}{self.unit} to {coverage[-1]:g}, but must "
                "fall as the threshold rises. A plot against the mean SNR or the power cannot be "
                "scored. If it is outage against the threshold, name the column outage."
            )
        return thresholds, checked_coverage(thresholds, coverage, self.place, self.unit)

    def refusal(self, message: str) -> SatcovError:
        return SatcovError(f"{self.place}: {message}")

    def doubt(self, message: str) -> None:
        warnings.warn(f"{self.place}: {message}", SatcovWarning, stacklevel=5)

    def _in_db(self, thresholds: Float64, name: str) -> Float64:
        says_db, low, high = words.DB.are_in(name), thresholds.min(), thresholds.max()
        if words.LINEAR.are_in(name) and not says_db:
            if low < 0:
                raise self.refusal(f"the header says ratios, but one is {low:g}. Mend the header.")
            self.notes.append("ratios converted to dB")
            with np.errstate(divide="ignore"):
                return np.asarray(10 * np.log10(thresholds))
        if _look_linear(np.unique(thresholds)):
            raise self.refusal(
                f"the thresholds, from {low:g} to {high:g}, look like ratios and not dB. Give "
                "10 * log10 of each, or name their column threshold_linear."
            )
        if not says_db and low >= 0:
            self.doubt(
                f"the thresholds, from {low:g} to {high:g}, have no unit and are read as dB. Name "
                "their column threshold_db, or if they are ratios, threshold_linear."
            )
        return thresholds

    def _as_coverage(self, values: Float64, column: Column) -> Float64:
        is_outage = words.is_outage(column.name)
        if words.PERCENT.are_in(column.name) and not any("%" in cell for cell in column.cells):
            if is_outage or not are_shares(values, NOISE):
                values = values / 100
                self.notes.append("percent divided by 100")
            else:
                self.doubt("the header says percent, but no value is above 1, so 1 is read as all.")
        if is_outage and are_shares(values, NOISE):
            values = 1 - values
            self.notes.append("1 minus outage")
        if are_shares(values, NOISE) and not are_shares(values):  # as a digitised plot leaves
            self.doubt(f"coverage runs from {values.min():g} to {values.max():g}, and is clipped.")
            self.notes.append("clipped to between 0 and 1")
            values = values.clip(0, 1)
        return values

    def _in_order(self, thresholds: Float64, values: Float64) -> tuple[Float64, Float64]:
        """Rising thresholds, each once, from rows in the file's order that must be one curve."""
        at, coverage = np.unique(np.c_[thresholds, values], axis=0).T
        repeats = np.flatnonzero((np.diff(at) == 0) & (np.diff(coverage) > 1e-9))
        steps = np.diff(thresholds)
        restarts = min(np.sum(steps < 0), np.sum(steps > 0))
        # An empirical law falls straight down at its least sample, and at any tie.
        is_steps = not restarts and _is_monotone(values) and 4 * len(repeats) <= len(at)
        if len(repeats) and not is_steps:
            row = repeats[0]
            raise self.refusal(
                f"{at[row]:g}{self.unit} has the coverage {coverage[row]:g} and also "
                f"{coverage[row + 1]:g}. {_SEVERAL}"
            )
        at, lowest = np.unique(at, return_index=True)
        coverage = coverage[lowest]
        rise = coverage - np.minimum.accumulate(coverage)
        if rise.max() > NOISE and are_shares(coverage) and not rises(coverage):
            message = f"coverage rises by {rise.max():.2g} at {at[rise.argmax()]:g}{self.unit}"
            if 0 < restarts <= len(steps) / 4:  # more would be rows in no order at all
                raise self.refusal(f"the thresholds start over, and {message}. {_SEVERAL}")
            self.doubt(f"{message}, which only noise can explain. {_SEVERAL}")
        return at, coverage


def _require_number(column: Column, row: int, name: str) -> None:
    place, value = column.places[row], column.values[row]
    if np.isnan(value):
        raise SatcovError(
            f"{place}: {name} is {column.cells[row]!r:.60}, which is not a number. Mend or remove "
            "that row."
        )
    if value == np.inf:
        raise SatcovError(f"{place}: {name} is infinite. Mend or remove that row.")


def _is_monotone(values: Float64) -> bool:
    return bool(np.all(np.diff(values) <= 0) or np.all(np.diff(values) >= 0))


def _look_linear(thresholds: Float64) -> bool:
    """Only what nobody means as dB: a huge value, or even steps in dB that were converted."""
    if thresholds[0] < 0:
        return False
    if thresholds[-1] > MAX_THRESHOLD_DB:
        return True
    if len(thresholds) < 5 or not 0 < 10 * thresholds[0] <= thresholds[-1]:
        return False
    steps = np.diff(np.log(thresholds))
    is_whole = np.all(thresholds % 1 == 0)  # such as 1, 2, 4, 8 and 16 dB
    return bool(np.allclose(steps, steps.mean(), rtol=0.05) and not is_whole)
