"""Axes that are fitted to their data, and the band within which a model holds."""

from typing import Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullLocator

from satcov.report.figures.style import Style
from satcov.report.view import View

Direction = Literal["x", "y"]

LEAST_OUTAGE = 1e-6  # the analysis is right to 2% down to here
LEAST_ERROR_PP = 1e-3  # a log axis cannot show an error of zero
THRESHOLD_LABEL = "SINR threshold (dB)"
ERROR_LABEL = "Largest error\n(percentage points)"


def _tick_text(value: float) -> str:
    if 1e-3 <= value < 1e5:
        return f"{value:g}"
    return np.format_float_scientific(value, 1, trim="-", exp_digits=1).replace("+", "")


def log_scale(axes: Axes, direction: Direction, low: float, high: float) -> None:
    """A log axis with a few plain numbers as ticks, over a tenth of a decade or over ten."""
    axes.set(**{f"{direction}lim": (low, high), f"{direction}scale": "log"})
    decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)) + 1)
    if high / low < 5:
        ticks = np.array(MaxNLocator(4, steps=[1, 2, 5]).tick_values(low, high))
    elif high / low < 60:
        ticks = np.outer(decades, (1, 2, 5)).ravel()
    else:
        ticks = decades
    ticks = ticks[(ticks >= 0.999 * low) & (ticks <= high)]  # rounding must not lose the lowest
    axis = axes.xaxis if direction == "x" else axes.yaxis
    axis.set_minor_locator(NullLocator())
    axis.set_ticks(ticks, [_tick_text(tick) for tick in ticks])


def error_scale(axes: Axes, direction: Direction, rows: pd.DataFrame) -> None:
    """A log axis for judged errors, since they span three decades and the small ones matter."""
    shown_pp = pd.concat([rows.max_error_pp, rows.limit_pp]).clip(lower=LEAST_ERROR_PP)
    log_scale(axes, direction, shown_pp.min() / 1.5, shown_pp.max() * 1.5)


def tolerance_text(view: View) -> str:
    """The limit is less than the tolerance at a site whose real coverage is very low."""
    unit = "percentage point" if view.tolerance_pp == 1 else "percentage points"
    text = f"{view.tolerance_pp:g} {unit}"
    if (view.tables["simplest"].limit_pp < view.tolerance_pp).any():
        return f"at most {text}"
    return text


def tolerance_band(view: View) -> Style:
    label = f"tolerance: {tolerance_text(view)} (pp)"
    return {"color": "black", "alpha": 0.11, "linewidth": 0, "zorder": 0.8, "label": label}


def shade_tolerance(view: View, axes: Axes, direction: Direction, limits_pp: pd.Series) -> None:
    """Shade the errors that hold. If the sites' limits differ, the strictest is darker."""
    shade = axes.axvspan if direction == "x" else axes.axhspan
    least_pp, _ = axes.get_xlim() if direction == "x" else axes.get_ylim()
    for limit_pp in sorted({limits_pp.min(), limits_pp.max()}):
        shade(least_pp, limit_pp, **tolerance_band(view))


def outage_scale(axes: Axes, outage: pd.Series) -> None:
    least = max(LEAST_OUTAGE, outage.to_numpy().min(initial=0.999))
    margin = least**-0.03  # 3% of the axis
    log_scale(axes, "y", max(LEAST_OUTAGE, least / margin), margin)


def coverage_scale(axes: Axes, coverage: pd.Series) -> None:
    highest = coverage.max()
    if not highest > 0:
        highest = 1
    axes.set_ylim(-0.04 * highest, 1.04 * highest)


def fall_db(curves: pd.DataFrame, by: list[str], share: float) -> tuple[float, float]:
    """The thresholds between which any curve is on its way down, short of `share` at each end."""
    remaining = curves.coverage / curves.groupby(by).coverage.transform("max")
    low_db = curves[remaining >= 1 - share].groupby(by).threshold_db.max().min()
    high_db = curves.threshold_db[remaining > share].max()
    margin_db = 0.5 + 0.03 * (high_db - low_db)
    return low_db - margin_db, high_db + margin_db


def latitude_scale(axes: Axes, view: View) -> None:
    axes.set_xlim(view.surveyed_deg[0] - 3, view.surveyed_deg[-1] + 3)
    axes.locator_params("x", nbins=5, steps=[1, 2, 3, 5])


def compass_scale(axes: Axes, lowest_elevation_deg: float) -> None:
    """Make polar axes a map of the sky, whose angle is azimuth and radius is 90° − elevation."""
    axes.set(theta_zero_location="N", theta_direction=-1, ylim=(0, 90 - lowest_elevation_deg))
    axes.set_xticks(np.radians([0, 90, 180, 270]), ["N", "E", "S", "W"])
