"""The survey of latitudes: which model holds where, and why the others do not."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from satcov.report.figures.layout import (
    Margins,
    finished,
    panels,
    rows_of_panels,
    say_absent,
    shortened,
)
from satcov.report.figures.maps import ANYWHERE, maps_figure
from satcov.report.figures.outage import outage_figure
from satcov.report.figures.palette import MAIN_MODELS, STEPS, line_style
from satcov.report.figures.scales import error_scale, mark_limits
from satcov.report.figures.scenarios import scenarios_figure
from satcov.report.figures.style import Drawer, plot_models
from satcov.report.figures.verdicts import verdicts_figure
from satcov.report.text.words import simulated_note
from satcov.report.view import View

_STEP_NAMES = ("one\nshell", "+ mean\naltitude", "+ spread", "+ latitude", "+ planes\nand slots")


def _latitude_axis(axes: Axes, view: View) -> None:
    axes.set_xlim(view.surveyed_deg[0] - 3, view.surveyed_deg[-1] + 3)
    axes.set_xlabel("Latitude (°)")
    axes.locator_params("x", nbins=5, steps=[1, 2, 3, 5])


def _error_panels(view: View) -> tuple[Figure, list[tuple[str, Axes, pd.DataFrame]]]:
    return panels(view.naming_scenarios(), lambda n: view.judged(view.rows("errors", n)), ANYWHERE)


def latitude_figure(view: View) -> Figure:
    figure, filled = _error_panels(view)
    for _, axes, rows in filled:
        rows = rows[rows.model.isin(MAIN_MODELS)]
        plot_models(axes, rows, "latitude_deg", "max_error_pp", marker=".", ms=4)
        limits_pp = rows.groupby("latitude_deg").limit_pp.first()
        if limits_pp.nunique() == 1:
            mark_limits(axes, limits_pp)
        else:
            axes.plot(limits_pp, color="#555", lw=0.8, marker="_", ms=12, label="limit")
        error_scale(axes.yaxis, rows.max_error_pp, limits_pp)
        _latitude_axis(axes, view)
    return finished(figure, 6, simulated_note(view, MAIN_MODELS))


def steps_figure(view: View) -> Figure:
    figure, filled = _error_panels(view)
    for _, axes, rows in filled:
        rows = rows[rows.model.isin(STEPS)]
        errors = rows.pivot_table("max_error_pp", "model", "latitude_deg").loc[list(STEPS)]
        steps, median = np.arange(len(STEPS)), errors.median(axis=1)
        axes.plot(steps, errors.to_numpy(), color="#bbb", lw=0.7)[0].set_label("one latitude")
        axes.plot(steps, median, color="black", lw=1, label="median")
        for step, model in zip(steps, STEPS, strict=True):
            axes.plot(step, median[model], "o", color=line_style(model).colour, ms=7, label=model)
        mark_limits(axes, rows.limit_pp)
        error_scale(axes.yaxis, rows.max_error_pp, rows.limit_pp)
        axes.set_xticks(steps, _STEP_NAMES, fontsize=8)
    return finished(figure, 4, simulated_note(view, STEPS), Margins(right_in=0.25))


def rates_figure(view: View) -> Figure:
    named = view.naming_scenarios()
    figure, filled = rows_of_panels(named, "rates", 2, ANYWHERE)
    measures = {
        "spectral_efficiency_bps_hz": "Mean bit/s/Hz",
        "sinr_95_db": "95% SINR (dB)",
    }
    for name, row, rows in filled:
        for axes, (column, measure) in zip(row, measures.items(), strict=True):
            axes.set_title(shortened(named.labels[name], 44), fontsize=9)
            if rows[column].isna().all():
                say_absent(axes, "under 95% of users see a satellite")
                continue
            plot_models(
                axes, rows[rows.model.isin(MAIN_MODELS)], "latitude_deg", column, marker=".", ms=3
            )
            axes.set_ylabel(measure)
            axes.locator_params("y", nbins=4)
            _latitude_axis(axes, view)
    return finished(figure, 6, simulated_note(view, MAIN_MODELS), Margins(down_in=0.7))


FIGURES: dict[str, Drawer] = {
    "verdicts": verdicts_figure,
    "scenarios": scenarios_figure,
    "outage": outage_figure,
    "error-by-latitude": latitude_figure,
    "error-steps": steps_figure,
    "latitude-maps": maps_figure,
    "rates": rates_figure,
}
