"""Axes that are fitted to their data."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

LEAST_OUTAGE = 1e-6  # the analysis is right to 2% down to here
_LEAST_ERROR_PP = 1e-3


def _number(value: float, _: int) -> str:
    if 1e-3 <= value < 1e5:
        return f"{value:g}"
    return np.format_float_scientific(value, 1, trim="-", exp_digits=1).replace("+", "")


def log_scale(axis: Axis, low: float, high: float) -> None:
    """A few plain numbers as ticks, over a tenth of a decade or over ten."""
    name = "x" if axis is axis.axes.xaxis else "y"
    axis.axes.set(**{f"{name}lim": (low, high), f"{name}scale": "log"})
    decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)) + 1)
    if high / low < 5:
        ticks = np.array(MaxNLocator(4, steps=[1, 2, 5]).tick_values(low, high))
    else:
        ticks = np.outer(decades, (1, 2, 5) if high / low < 60 else (1,)).ravel()
    axis.set_ticks(ticks[(ticks >= 0.999 * low) & (ticks <= high)])
    axis.set_major_formatter(FuncFormatter(_number))
    axis.set_minor_locator(NullLocator())


def error_scale(axis: Axis, errors_pp: pd.Series, limits_pp: pd.Series) -> None:
    """Errors span three decades, and the small ones matter."""
    shown_pp = np.concatenate([errors_pp.dropna().clip(lower=_LEAST_ERROR_PP), limits_pp])
    log_scale(axis, shown_pp[shown_pp > 0].min() / 1.5, shown_pp.max() * 1.5)
    axis.set_label_text("Largest error (pp)")


def mark_limits(axes: Axes, limits_pp: pd.Series, upright: bool = False) -> None:
    """A line, or a band where the limit differs from site to site."""
    low_pp, high_pp = limits_pp.min(), limits_pp.max()
    if high_pp > low_pp:
        (axes.axvspan if upright else axes.axhspan)(low_pp, high_pp, color="#555", alpha=0.2, lw=0)
    (axes.axvline if upright else axes.axhline)(high_pp, color="#555", lw=0.8, label="limit")


def outage_scale(axes: Axes, outage: pd.Series) -> None:
    least = max(LEAST_OUTAGE, outage.to_numpy().min(initial=0.999))
    margin = least**-0.03
    log_scale(axes.yaxis, max(LEAST_OUTAGE, least / margin), margin)
    axes.set_ylabel("Outage probability")


def coverage_scale(axes: Axes, coverage: pd.Series) -> None:
    highest = coverage.max() or 1
    axes.set(ylabel="Coverage probability", ylim=(-0.03 * highest, 1.03 * highest))


def fall_db(curves: pd.DataFrame, by: list[str], share: float) -> tuple[float, float]:
    """The thresholds between which any curve is on its way down, short of `share` at each end."""
    left = curves.coverage / curves.groupby(by).coverage.transform("max")
    low_db = curves[left >= 1 - share].groupby(by).threshold_db.max().min()
    high_db = curves.threshold_db[left > share].max()
    margin_db = 0.5 + 0.03 * (high_db - low_db)
    return low_db - margin_db, high_db + margin_db
