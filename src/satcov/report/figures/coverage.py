"""Coverage or outage against threshold at one site, with each model's error below."""

import textwrap

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from satcov.report.figures.layout import Margins, finished, say_absent
from satcov.report.figures.scales import LEAST_OUTAGE, coverage_scale, log_scale, outage_scale
from satcov.report.figures.style import Style, new_figure, plot_models, styled
from satcov.report.view import View

NOISE_BAND: Style = {"color": "#ccc", "lw": 0, "label": "±2 standard errors"}
_FEW_POINTS = 15


def _draw_coverage(top: Axes, bottom: Axes, curves: pd.DataFrame, real: pd.DataFrame) -> None:
    error_pp = 100 * (curves.coverage - curves.threshold.map(real.coverage))
    models = curves.assign(error_pp=error_pp)[curves.model != "real"]
    plot_models(top, curves, "threshold", "coverage")
    plot_models(bottom, models, "threshold", "error_pp")
    noise_pp = 200 * real.standard_error
    bottom.fill_between(real.index, -noise_pp, noise_pp, **NOISE_BAND)
    coverage_scale(top, curves.coverage)
    bottom.set_ylabel("Model less real (pp)")


def _draw_outage(top: Axes, bottom: Axes, curves: pd.DataFrame, real: pd.DataFrame) -> None:
    outage, real_outage = (
        (1 - rows.coverage).where(rows.coverage <= 1 - LEAST_OUTAGE) for rows in (curves, real)
    )
    curves = curves.assign(outage=outage, ratio=outage / curves.threshold.map(real_outage))
    plot_models(top, curves, "threshold", "outage")
    plot_models(bottom, curves[curves.model != "real"], "threshold", "ratio")
    noise = 2 * real.standard_error / real_outage
    bottom.fill_between(real.index, 1 - noise, 1 + noise, **NOISE_BAND)
    outage_scale(top, 1 - curves.coverage)
    ratios = curves.ratio.dropna().to_numpy()
    low, high = ratios.min(initial=0.999), ratios.max(initial=1.001)
    margin = (high / low) ** 0.05
    log_scale(bottom.yaxis, low / margin, high * margin)
    bottom.set_ylabel("Model over real")


def result_figure(curves: pd.DataFrame, title: str, log: bool, axis: str = "") -> Figure:
    """`curves` has the columns of `coverage.csv` and `method`, and `real` at every threshold.

    `axis` names the metric, unless it is SINR.
    """
    curves = curves.rename(columns={"threshold_db": "threshold"})
    real = curves[curves.model == "real"].set_index("threshold")
    simulated = set(curves[(curves.method == "simulated") & (curves.model != "real")].model)
    lines = textwrap.wrap(title, 68)
    with styled():
        figure = new_figure(4.8, 6)
        top, bottom = figure.subplots(2, sharex=True, height_ratios=[3, 2])
        (_draw_outage if log else _draw_coverage)(top, bottom, curves, real)
        for drawn in (*top.lines, *bottom.lines):
            if drawn.get_label() != "real" and len(drawn.get_path()) <= _FEW_POINTS:
                drawn.set(marker="s", markersize=3.5)
            if drawn.get_label() in simulated:
                drawn.set_label(f"{drawn.get_label()} (simulated)")
        top.set_title("\n".join(lines))
        bottom.set_xlabel(axis or "SINR threshold (dB)")
        if axis:
            top.set_ylabel("Chance of no more" if log else "Chance of more")
        top.set_xmargin(0.02)
        return finished(
            figure, 4, margins=Margins(0.8, top_in=0.15 + 0.17 * len(lines), down_in=0.15)
        )


def coverage_figure(view: View, name: str) -> Figure:
    rows = view.at_site("coverage", name)
    title = f"{view.naming_scenarios().labels[name]} at {view.site}"
    if rows.empty:
        figure = new_figure(1.5, 6)
        say_absent(figure.add_subplot(title=title), view.why_absent(name))
        return finished(figure)
    methods = view.rows("methods", name)[["model", "method"]].drop_duplicates("model")
    return result_figure(rows.merge(methods, "left", on="model"), title, log=False)
