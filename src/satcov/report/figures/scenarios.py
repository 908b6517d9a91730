"""How far each scenario moves the real curve, and how far each model is from it there."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from satcov.geometry.site import latitude_text
from satcov.report.figures.layout import LETTER_IN, Margins, finished, rows_of_panels, shortened
from satcov.report.figures.palette import LineStyle, line_style, line_styles
from satcov.report.figures.scales import coverage_scale, error_scale, fall_db, mark_limits
from satcov.report.figures.style import Style, line
from satcov.report.text.words import signed_text
from satcov.report.view import PAPER, View

_MARKERS = "os^DvP"
_LONGEST_NAME = 18
_KEY_X = (-0.13, -0.02)  # a sample of each scenario's line, beside its name


def _draw_curves(axes: Axes, curves: pd.DataFrame, own: dict[str, LineStyle]) -> None:
    span_db = fall_db(curves, ["scenario"], 0.06)
    for scenario, curve in curves.groupby("scenario", sort=False):
        style: Style = line("", own[str(scenario)]) | {"zorder": 2 + (scenario == PAPER), "lw": 1.2}
        at_db = np.union1d(curve.threshold_db, span_db)  # a curve is flat beyond its ends
        axes.plot(at_db, np.interp(at_db, curve.threshold_db, curve.coverage), **style)
    coverage_scale(axes, curves.coverage)
    axes.set(xlabel="SINR threshold (dB)", xlim=span_db)
    axes.locator_params(nbins=5)


def _draw_errors(axes: Axes, errors: pd.DataFrame, scenarios: list[str]) -> None:
    """A row for each scenario, with a mark for each model and latitude."""
    offsets = np.linspace(-0.3, 0.3, errors.model.nunique())
    for index, (model, rows) in enumerate(errors.groupby("model", sort=False)):
        colour, marker = line_style(str(model)).colour, _MARKERS[index % len(_MARKERS)]
        style: Style = {"color": colour, "marker": marker, "ls": "", "ms": 3.8, "mew": 0.8}
        places = rows.scenario.map(scenarios.index).to_numpy(float) + offsets[index]
        errors_pp = rows.max_error_pp.clip(lower=axes.get_xlim()[0] * 1.2).to_numpy()
        sampled = (rows.method == "simulated").to_numpy()
        axes.plot(errors_pp[~sampled], places[~sampled], label=model, **style)
        axes.plot(errors_pp[sampled], places[sampled], mfc="white", **style)
    if (errors.method == "simulated").any():
        axes.plot([], [], "o", color="#555", mfc="white", ms=3.8, label="hollow: simulated")


def _name_rows(axes: Axes, shifts: pd.DataFrame, own: dict[str, LineStyle]) -> None:
    """The names serve as the legend of the curves, too."""
    beside = axes.get_yaxis_transform()
    for place, (scenario, shift_pp) in enumerate(
        zip(shifts.scenario, shifts.shift_pp, strict=True)
    ):
        shift = (
            "" if scenario == PAPER else f", {signed_text(shift_pp, int(abs(shift_pp) < 10))} pp"
        )
        name = shortened(scenario, _LONGEST_NAME) + shift
        axes.text(_KEY_X[0] - 0.02, place, name, size=8, ha="right", va="center", transform=beside)
        key: Style = line("", own[scenario]) | {"transform": beside, "clip_on": False}
        axes.plot(_KEY_X, [place, place], **key)
        if place % 2 == 0:
            axes.axhspan(place - 0.5, place + 0.5, color="#f4f4f4", lw=0, zorder=0)
    axes.set(yticks=[], ylim=(len(shifts) - 0.5, -0.5))


def scenarios_figure(view: View) -> Figure:
    names = list(view.tables["scenario_shifts"].scenario.unique())
    own = line_styles(name for name in names if name != PAPER) | {PAPER: line_style("real")}
    height_in = 0.85 + 0.17 * max(7, len(names))
    figure, filled = rows_of_panels(view, "scenarios", 2, "the scenarios' latitudes", height_in)
    for name, (left, right), errors in filled:
        errors = view.judged(errors)
        latitudes_deg = errors.latitude_deg.unique()
        shown_deg = latitudes_deg[np.abs(latitudes_deg - view.latitude_deg).argmin()]
        curves, shifts = (view.rows(x, name) for x in ("scenario_curves", "scenario_shifts"))
        shifts = shifts[shifts.latitude_deg == shown_deg]
        _draw_curves(
            left, curves[(curves.latitude_deg == shown_deg) & (curves.model == "real")], own
        )
        title = f"{shortened(view.labels[name], 32)}: real, at {latitude_text(shown_deg)}"
        left.set_title(title, loc="left", fontsize=9)
        error_scale(right.xaxis, errors.max_error_pp, errors.limit_pp)
        _draw_errors(right, errors, list(dict.fromkeys([*shifts.scenario, *errors.scenario])))
        mark_limits(right, errors.limit_pp, upright=True)
        _name_rows(right, shifts, own)
        where = f", {len(latitudes_deg)} latitudes" * (len(latitudes_deg) > 1)
        right.set_title(f"Each model's error{where}", loc="right", fontsize=9)
    longest = min(_LONGEST_NAME, max(map(len, names), default=0))
    note = "Beside each scenario is the largest shift of its real curve from the paper's."
    return finished(figure, 6, note, Margins(across_in=0.9 + LETTER_IN * longest))
