"""Coverage or outage against threshold at one site, with each model's error below."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, FuncFormatter, LogLocator

from satcov.report.palette import looks
from satcov.report.style import CIRCLES, line, new_figure, say_absent, shared_legend, styled
from satcov.report.view import View
from satcov.validation.outage import FLOOR

_FEW_POINTS = 15
_BAND = {"color": "#bbb", "lw": 0, "label": "±2 standard errors"}


def plot_curves(axes: Axes, curves: pd.DataFrame, y: str) -> None:
    """Circles for the real network, which lines would hide, and a line for each model."""
    own = looks(curves.model)
    for model, curve in curves.groupby("model", sort=False):
        style = line(str(model), own[str(model)])
        if model == "real":
            style |= CIRCLES | {"markevery": 1 + len(curve) // 90}
        elif curve.method.iloc[0] == "simulated":
            style["label"] += " (simulated)"
        if model != "real" and len(curve) <= _FEW_POINTS:
            style |= {"marker": "s", "ms": 3.5}
        axes.plot(curve.threshold_db.to_numpy(), curve[y].to_numpy(), **style)


def outage_axis(axes: Axes, outage: pd.Series) -> None:
    """Decades down to the least outage, or to where the analysis is no longer right."""
    least = outage[outage > 0].to_numpy().min(initial=0.1)
    axes.set_ylim(max(FLOOR, 10 ** np.floor(np.log10(least))), 1.3)
    axes.set_yscale("log", nonpositive="mask")
    axes.yaxis.set_major_formatter(
        FuncFormatter(lambda at, _: f"1e{np.log10(at):.0f}" if at < 0.05 else f"{at:g}")
    )
    axes.set_ylabel("Outage probability")
    axes.minorticks_off()


def _draw_coverage(top: Axes, bottom: Axes, curves: pd.DataFrame, real: pd.DataFrame) -> None:
    error_pp = 100 * (curves.coverage - curves.threshold_db.map(real.coverage))
    plot_curves(top, curves, "coverage")
    plot_curves(bottom, curves.assign(error_pp=error_pp)[curves.model != "real"], "error_pp")
    bottom.fill_between(real.index, -200 * real.standard_error, 200 * real.standard_error, **_BAND)
    highest = curves.coverage.max() or 1
    top.set(ylabel="Coverage probability", ylim=(-0.02 * highest, 1.02 * highest))
    bottom.set_ylabel("Model less real (pp)")


def _draw_outage(top: Axes, bottom: Axes, curves: pd.DataFrame, real: pd.DataFrame) -> None:
    outage, real_outage = 1 - curves.coverage, (1 - real.coverage).where(lambda x: x >= FLOOR)
    ratio = outage.where(outage >= FLOOR) / curves.threshold_db.map(real_outage)
    plot_curves(top, curves.assign(outage=outage), "outage")
    plot_curves(bottom, curves.assign(ratio=ratio)[curves.model != "real"], "ratio")
    outage_axis(top, outage)
    noise = 2 * real.standard_error / real_outage
    bottom.fill_between(real.index, 1 - noise, 1 + noise, **_BAND)
    low, high = ratio.dropna().to_numpy().min(initial=1), ratio.dropna().to_numpy().max(initial=1)
    bottom.set(ylim=(low / 1.1, high * 1.1), ylabel="Model over real")
    if high / low > 5:
        bottom.set_yscale("log")
        bottom.yaxis.set_major_locator(LogLocator(subs=(1,) if high / low > 60 else (1, 2, 5)))
        bottom.yaxis.set_major_formatter(FormatStrFormatter("%g"))
        bottom.minorticks_off()


def result_figure(curves: pd.DataFrame, title: str, log: bool) -> Figure:
    """`curves` has the columns of `coverage.csv` and `method`, and `real` at every threshold."""
    real = curves[curves.model == "real"].set_index("threshold_db")
    with styled():
        figure = new_figure(5.4, 6)
        top, bottom = figure.subplots(2, sharex=True, height_ratios=[3, 2])
        (_draw_outage if log else _draw_coverage)(top, bottom, curves, real)
        top.set_title(textwrap.fill(title, 72))
        bottom.set_xlabel("SINR threshold (dB)")
        for axes in (top, bottom):
            axes.margins(x=0 if len(real) > _FEW_POINTS else 0.03)
        shared_legend(figure, 4)
    return figure


def coverage_figure(view: View, name: str) -> Figure:
    rows, title = view.at_site("coverage", name), f"{view.labels[name]} at {view.site}"
    if rows.empty:
        figure = new_figure(1.5, 6)
        say_absent(figure.add_subplot(title=title), view.why_absent(name))
        return figure
    return result_figure(rows.assign(method="analytic"), title, log=False)
