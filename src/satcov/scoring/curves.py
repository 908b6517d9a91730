"""A coverage curve, and its form on disk."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from satcov.files.storage import StrPath, read_json, write_json
from satcov.geometry.arrays import Float64
from satcov.radio.fading_table import tabulated
from satcov.radio.link import Link
from satcov.radio.sinr_law import SinrLaw

STEP_DB = 0.5
FINE_STEP_DB = 0.1
FLAT = 5e-4  # of a curve's height, within which its ends count as flat
_SMOOTH_SPREAD_DB = 4.0
_HALVINGS = 7
_MOST_DROP = 0.01
_MOST_OUTAGE_RATIO = 1.5


class Curve(NamedTuple):
    """Coverage at rising thresholds. It is flat beyond both ends.

    `reading` is empty for the survey's link, else such as shadowing=ILS or scenario=dish.
    """

    latitude_deg: float
    reading: str
    model: str
    density: str
    thresholds_db: Float64
    coverage: Float64
    standard_error: Float64
    long_run_error: Float64
    method: str = "analytic"

    @classmethod
    def of(
        cls, labels: tuple[float, str, str, str], law: SinrLaw, thresholds_db: Float64
    ) -> "Curve":
        values = law.coverage(thresholds_db)
        standard, long_run = law.errors(thresholds_db)
        return cls(*labels, thresholds_db, values, standard, long_run, law.method)

    @property
    def top(self) -> float:
        """The coverage at the lowest threshold."""
        return float(self.coverage[0])

    @property
    def step_db(self) -> float:
        return STEP_DB if np.diff(self.thresholds_db).max() > 2 * FINE_STEP_DB else FINE_STEP_DB

    def at(self, thresholds_db: ArrayLike) -> Float64:
        return np.asarray(np.interp(np.asarray(thresholds_db), self.thresholds_db, self.coverage))

    def errors_at(self, thresholds_db: Float64) -> list[Float64]:
        errors = self.standard_error, self.long_run_error
        return [np.interp(thresholds_db, self.thresholds_db, error) for error in errors]


def threshold_grid_db(low_db: float, high_db: float, step_db: float = STEP_DB) -> Float64:
    steps = np.arange(np.floor(low_db / step_db + 1e-6), np.ceil(high_db / step_db - 1e-6) + 1)
    return np.round(steps * step_db, 3) + 0.0


def whole_fall_db(law: SinrLaw, link: Link) -> Float64:
    """With little fading a curve can fall within 0.1 dB, so the grid is finer where it is steep."""
    low_db, high_db = law.fall_db
    if tabulated(link.fading).spread_db >= _SMOOTH_SPREAD_DB and not link.beam_reuse:
        return threshold_grid_db(low_db, max(high_db, low_db + STEP_DB))
    grid_db = threshold_grid_db(low_db, max(high_db, low_db + FINE_STEP_DB), FINE_STEP_DB)
    for _ in range(_HALVINGS):
        outage = np.maximum(1 - law.coverage(grid_db), 1e-6)
        is_steep = (np.diff(outage) > _MOST_DROP) | (outage[1:] > _MOST_OUTAGE_RATIO * outage[:-1])
        if not is_steep.any():
            break
        grid_db = np.union1d(grid_db, ((grid_db[:-1] + grid_db[1:]) / 2)[is_steep].round(3))
    return grid_db


def save_curves(curves: Iterable[Curve], path: StrPath) -> None:
    rows = [[np.asarray(part).tolist() for part in curve] for curve in curves]
    write_json(path, "curves", {"curves": rows}, indent=None)


def load_curves(path: StrPath) -> list[Curve]:
    rows = read_json(path, "curves")["curves"]
    return [Curve._make([*row[:4], *map(np.array, row[4:8]), *row[8:]]) for row in rows]
