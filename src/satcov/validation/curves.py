"""A coverage curve, the cases that a run computes, and their form on disk."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from satcov.geometry import Array
from satcov.radio.fading import SHADOWING, ShadowedRician
from satcov.radio.link import Link, LinkBudget
from satcov.storage import StrPath, read_json, write_json

STEP_DB = 0.5


class Case(NamedTuple):
    """A site and a link. `reading` is empty for the configured link, else such as shadowing=ILS."""

    latitude_deg: float
    reading: str
    link: Link


def list_cases(
    *,
    budget: Mapping[str, Any],
    shadowing: str | Mapping[str, float],
    sidelobe_ends: int,
    latitude: float,
    latitudes: Sequence[float],
) -> list[Case]:
    """The survey, then each other reading of the paper at the headline latitude."""
    link = LinkBudget(**budget).link
    fading = shadowing if isinstance(shadowing, str) else ShadowedRician(**shadowing)
    cases = [Case(each, "", link(fading, sidelobe_ends)) for each in latitudes]
    for name in SHADOWING:
        if name != shadowing:
            cases.append(Case(latitude, f"shadowing={name}", link(name, sidelobe_ends)))
    for ends in (1, 2):
        if ends != sidelobe_ends:
            cases.append(Case(latitude, f"sidelobe_ends={ends}", link(fading, ends)))
    return cases


class Curve(NamedTuple):
    """Coverage at thresholds STEP_DB apart. It is flat beyond both ends."""

    latitude_deg: float
    reading: str
    model: str
    density: str
    thresholds_db: Array
    coverage: Array
    standard_error: Array
    long_run_error: Array

    def at(self, thresholds_db: ArrayLike) -> Array:
        return np.asarray(np.interp(np.asarray(thresholds_db), self.thresholds_db, self.coverage))

    def errors_at(self, thresholds_db: Array) -> list[Array]:
        errors = self.standard_error, self.long_run_error
        return [np.interp(thresholds_db, self.thresholds_db, error) for error in errors]


def threshold_grid_db(low_db: float, high_db: float) -> Array:
    return np.arange(np.floor(low_db / STEP_DB), np.ceil(high_db / STEP_DB) + 1) * STEP_DB


def save_curves(curves: Iterable[Curve], path: StrPath) -> None:
    rows = [[*curve[:4], *(np.asarray(part).tolist() for part in curve[4:])] for curve in curves]
    write_json(path, "curves", {"curves": rows}, indent=None)


def load_curves(path: StrPath) -> list[Curve]:
    rows = read_json(path, "curves")["curves"]
    return [Curve._make([*row[:4], *map(np.array, row[4:])]) for row in rows]
