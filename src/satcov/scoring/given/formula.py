"""The user's own formula: a function from thresholds in dB to coverage."""

from collections.abc import Callable
from typing import Any

import numpy as np

from satcov.analysis.sinr_law import STEP_DB, threshold_grid_db
from satcov.errors import SatcovError
from satcov.geometry.arrays import Float64
from satcov.scoring.curves import FLAT
from satcov.scoring.given.checks import checked_coverage

_WIDEN_DB = 5.0
_WIDENINGS = 12  # 60 dB each way, past which no link has any coverage left to lose


class Formula:
    """It may be slow, so no threshold is asked for twice."""

    def __init__(self, function: Callable[[Any], Any], label: str, unit: str) -> None:
        self.function = function
        self.label = label
        self.unit = unit
        self._known: dict[float, Any] = {}

    def _call(self, thresholds_db: Float64) -> Any:
        """A function may take all thresholds at once, or only one at a time."""
        try:
            values = self.function(thresholds_db.copy())
            if np.shape(values) == thresholds_db.shape:
                return values
        except (TypeError, ValueError, AttributeError):
            pass
        try:
            return [self.function(threshold_db) for threshold_db in thresholds_db.tolist()]
        except (TypeError, ValueError, AttributeError, ArithmeticError) as error:
            raise SatcovError(
                f"{self.label}: called with a threshold, it raised {error!r}. A function "
                "that draws positions must be wrapped in point_process."
            ) from error

    def at(self, thresholds_db: Float64) -> Float64:
        """NaN where it has no value."""
        wanted = thresholds_db.tolist()
        new = [each for each in wanted if each not in self._known]
        if new:
            self._known.update(zip(new, self._call(np.array(new)), strict=True))
        return checked_coverage(
            thresholds_db, [self._known[each] for each in wanted], self.label, self.unit
        )

    def with_its_fall(self, grid_db: Float64) -> Float64:
        """The grid, widened while the formula is still falling at either end."""
        for _ in range(_WIDENINGS):
            values = self.at(grid_db)
            inner = np.interp(grid_db[0] + _WIDEN_DB, grid_db, values)
            # A tail shrinks threefold in that many dB, so little is left beyond a small step.
            is_falling_at_start = values[0] < 1 - FLAT and values[0] - inner > FLAT
            is_falling_at_end = values[-1] > FLAT
            if not (is_falling_at_start or is_falling_at_end):
                break
            wider_db = threshold_grid_db(grid_db[0] - _WIDEN_DB, grid_db[-1] + _WIDEN_DB, STEP_DB)
            if is_falling_at_start:
                grid_db = np.union1d(grid_db, wider_db[wider_db < grid_db[0]])
            if is_falling_at_end:
                grid_db = np.union1d(grid_db, wider_db[wider_db > grid_db[-1]])
        return grid_db
