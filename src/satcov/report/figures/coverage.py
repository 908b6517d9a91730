"""Coverage or outage against threshold at one site, with each model's error below."""

from collections.abc import Callable, Iterable

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from satcov.errors import SatcovError
from satcov.report.figures.layout import add_legend, say_absent, wrapped_title
from satcov.report.figures.palette import REAL
from satcov.report.figures.scales import (
    LEAST_OUTAGE,
    THRESHOLD_LABEL,
    coverage_scale,
    log_scale,
    outage_scale,
)
from satcov.report.figures.selection import described, few_models
from satcov.report.figures.style import NOISE_BAND, new_figure, plot_models, styled
from satcov.report.view import View

_WIDTH_IN = 6.0
_FEW_POINTS = 15  # a curve with no more points than this shows them, as it is scored only there


def model_errors(curves: pd.DataFrame, threshold: str) -> pd.DataFrame:
    """The models' rows, with `error_pp`: their coverage minus the real one at that threshold."""
    real = curves[curves.model == REAL].set_index(threshold)
    models = curves[curves.model != REAL]
    real_coverage = models[threshold].map(real.coverage)
    return models.assign(error_pp=100 * (models.coverage - real_coverage))


def _draw_coverage(
    top: Axes, bottom: Axes, curves: pd.DataFrame, label: Callable[[str], str]
) -> None:
    plot_models(top, curves, "threshold", "coverage", label)
    coverage_scale(top, curves.coverage)
    top.locator_params("y", nbins=4, steps=[1, 2, 5])
    bottom.locator_params("y", nbins=4, steps=[1, 2, 5])

    plot_models(bottom, model_errors(curves, "threshold"), "threshold", "error_pp", label)
    real = curves[curves.model == REAL]
    noise_pp = 2 * 100 * real.standard_error
    bottom.fill_between(real.threshold, -noise_pp, noise_pp, **NOISE_BAND)
    bottom.set_ylabel("Model minus real\n(percentage points)")


def _draw_outage(
    top: Axes, bottom: Axes, curves: pd.DataFrame, label: Callable[[str], str]
) -> None:
    outage = 1 - curves.coverage
    curves = curves.assign(outage=outage.where(outage >= LEAST_OUTAGE))
    plot_models(top, curves, "threshold", "outage", label)
    outage_scale(top, outage)

    real = curves[curves.model == REAL].set_index("threshold")
    models = curves[curves.model != REAL]
    models = models.assign(ratio=models.outage / models.threshold.map(real.outage))
    plot_models(bottom, models, "threshold", "ratio", label)
    noise = 2 * real.standard_error / real.outage
    bottom.fill_between(real.index, 1 - noise, 1 + noise, **NOISE_BAND)
    ratios = models.ratio.dropna().to_numpy()
    low = ratios.min(initial=0.999)  # the axis always spans a ratio of 1
    high = ratios.max(initial=1.001)
    margin = (high / low) ** 0.05
    log_scale(bottom, "y", low / margin, high * margin)
    bottom.set_ylabel("Model / real")


def _chosen(curves: pd.DataFrame, models: Iterable[str]) -> pd.DataFrame:
    """The real curve and those that the user named."""
    known = list(curves.model.unique())
    is_one = isinstance(models, str) or not isinstance(models, Iterable)
    names = [models] if is_one else list(models)
    for name in names:
        if not isinstance(name, str) or name not in known:
            choices = ", ".join(known)
            raise SatcovError(f"models: this result has no curve {name!r}. It has {choices}.")
    return curves[curves.model.isin([REAL, *names])]


def result_figure(
    curves: pd.DataFrame,
    title: str,
    log: bool,
    axis: str = "",
    models: Iterable[str] | None = None,
) -> Figure:
    """The real curve and the `models`, or all of them, with their errors in a second panel.

    `curves` has the columns of `coverage.csv` and `method`, and `real` at every threshold.
    `axis` names the metric, unless it is SINR.
    """
    curves = curves.rename(columns={"threshold_db": "threshold"})
    if models is not None:
        curves = _chosen(curves, models)
    simulated = set(curves[curves.method == "simulated"].model) - {REAL}

    def label(model: str) -> str:
        return f"{described(model)} (simulated)" if model in simulated else described(model)

    with styled():
        figure = new_figure(_WIDTH_IN, 4.8)
        top, bottom = figure.subplots(2, sharex=True, height_ratios=[3, 2])
        if log:
            _draw_outage(top, bottom, curves, label)
            top.set_ylabel("P[value ≤ threshold]" if axis else "Outage probability")
        else:
            _draw_coverage(top, bottom, curves, label)
            top.set_ylabel("P[value > threshold]" if axis else "Coverage probability")
        for drawn in (*top.lines, *bottom.lines):
            if drawn.get_label() != label(REAL) and len(drawn.get_path()) <= _FEW_POINTS:
                drawn.set(marker="s", markersize=4.5)
        figure.suptitle(wrapped_title(title, _WIDTH_IN))
        top.set_xmargin(0.02)
        top.locator_params("x", nbins=6)
        bottom.set_xlabel(axis or THRESHOLD_LABEL)
        add_legend(figure)
    return figure


def coverage_figure(view: View, name: str) -> Figure:
    rows = view.at_site("coverage", name)
    title = f"{view.naming_scenarios().labels[name]} at {view.site}"
    if rows.empty:
        figure = new_figure(_WIDTH_IN, 1.5)
        say_absent(figure.add_subplot(title=title), view.why_absent(name))
        return figure
    methods = view.rows("methods", name)[["model", "method"]].drop_duplicates("model")
    curves = few_models(view, name, rows).merge(methods, "left", on="model")
    return result_figure(curves, title, log=False)
