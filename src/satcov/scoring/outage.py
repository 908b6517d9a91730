"""The tail that papers plot on a log axis, where absolute errors say nothing."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from satcov.analysis.sinr_law import threshold_grid_db
from satcov.fitting.registry import HEADLINE_DENSITY
from satcov.geometry.arrays import Float64
from satcov.scoring.curves import Curve
from satcov.scoring.scores import KEY, Comparison, configured

LEVELS = (1e-1, 1e-2, 1e-3, 1e-4)
FLOOR = 1e-6  # the analysis is right to 2% down to here


def _log_outage(curve: Curve) -> Float64:
    return np.log(np.maximum(1 - curve.coverage, 1e-12))


def outage_at(curve: Curve, thresholds_db: Float64) -> Float64:
    """Between thresholds, the logarithm of outage is nearly straight."""
    return np.asarray(np.exp(np.interp(thresholds_db, curve.thresholds, _log_outage(curve))))


def outage_table(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    """A level has no rows where the real sky is empty more often than that."""
    rows = []
    for c in configured(comparisons):
        levels = np.array([level for level in LEVELS if level > 1 - c.real.top])
        at_db = np.interp(np.log(levels), _log_outage(c.real), c.real.thresholds)
        for model in c.models:
            outage = outage_at(model, at_db)
            each = zip(
                levels, at_db, outage, outage / levels, *c.real.errors_at(at_db), strict=True
            )
            rows += [[*c.key(model), *row] for row in each]
    values = ["real_outage", "threshold_db", "outage", "outage_ratio"]
    return pd.DataFrame(
        rows, columns=[*KEY, *values, "outage_standard_error", "outage_long_run_error"]
    )


def tail_db(real: Curve, end_db: float) -> Float64:
    """Thresholds from where the real outage is within 1e-6 of its floor."""
    start = max(0, int(np.argmax(real.top - real.coverage > FLOOR)) - 1)
    grid_db = threshold_grid_db(min(real.thresholds[start], end_db), end_db, real.step_db)
    return np.union1d(grid_db, real.thresholds.clip(grid_db[0], grid_db[-1]))


def outage_curve_table(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    """The real network, and each model at its headline density."""
    rows = []
    for c in configured(comparisons):
        at_db = tail_db(c.real, c.thresholds_db[-1])[::-2][::-1]
        for curve in (c.real, *(x for x in c.models if x.density == HEADLINE_DENSITY[x.model])):
            each = zip(at_db, outage_at(curve, at_db), curve.errors_at(at_db)[0], strict=True)
            rows += [[*c.key(curve), *point] for point in each]
    return pd.DataFrame(rows, columns=[*KEY, "threshold_db", "outage", "outage_standard_error"])
