"""The survey of latitudes: which model holds where, and why the others do not."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator

from satcov.report.palette import STEPS, look
from satcov.report.style import Drawer, new_figure, panels, plot_models, say_absent, shared_legend
from satcov.report.view import View
from satcov.validation.curves import STEP_DB, threshold_grid_db

_ANYWHERE = "any surveyed latitude"
_STEP_NAMES = ("one shell", "+ mean\naltitude", "+ spread", "+ latitude", "+ spacing")


def error_axis(axes: Axes, tolerance_pp: float) -> None:
    """Errors span three decades, and the small ones matter."""
    axes.axhline(tolerance_pp, color="#555", lw=0.8, label=f"tolerance, {tolerance_pp:g} pp")
    axes.set(yscale="log", ylabel="Largest error (pp)")
    axes.yaxis.set_major_formatter(FormatStrFormatter("%g"))
    low, high = axes.get_ylim()
    axes.yaxis.set_major_locator(LogLocator(subs=(1,) if high / low > 60 else (1, 2, 5)))
    axes.minorticks_off()


def _latitude_axis(axes: Axes, view: View) -> None:
    axes.set(xlabel="Latitude (°)", xlim=(view.surveyed_deg[0] - 3, view.surveyed_deg[-1] + 3))


def latitude_figure(view: View) -> Figure:
    figure, filled = panels(view, lambda name: view.rows("errors", name), _ANYWHERE)
    for _, axes, rows in filled:
        plot_models(axes, rows, "latitude_deg", "max_error_pp", marker=".", ms=4)
        axes.set_ylim(min(0.03, 0.8 * rows.max_error_pp.min() + 1e-3), 100)
        error_axis(axes, view.tolerance_pp)
        _latitude_axis(axes, view)
    shared_legend(figure)
    return figure


def steps_figure(view: View) -> Figure:
    figure, filled = panels(view, lambda name: view.rows("errors", name), _ANYWHERE)
    for _, axes, rows in filled:
        errors = rows.pivot_table("max_error_pp", "model", "latitude_deg").loc[list(STEPS)]
        steps, median = np.arange(len(STEPS)), errors.median(axis=1)
        axes.plot(steps, errors.to_numpy(), color="#bbb", lw=0.7, label="one latitude")
        axes.plot(steps, median, color="black", lw=1, label="median")
        for step, model in zip(steps, STEPS, strict=True):
            axes.plot(step, median[model], "o", color=look(model).colour, ms=7, label=model)
        error_axis(axes, view.tolerance_pp)
        axes.set_xticks(steps, _STEP_NAMES, fontsize=8)
    shared_legend(figure, 4)
    return figure


def _rows_of_panels(
    view: View, table: str, columns: int
) -> tuple[Figure, list[tuple[str, list[Axes], pd.DataFrame]]]:
    """A row of panels per constellation, and the rows that have something to draw."""
    figure = new_figure(0.8 + 1.9 * len(view.labels))
    grid = figure.subplots(len(view.labels), columns, squeeze=False)
    filled = []
    for (name, label), row in zip(view.labels.items(), grid, strict=True):
        rows = view.rows(table, name)
        if rows.empty:
            for index, axes in enumerate(row):
                say_absent(axes, "" if index else f"{label}:\n{view.why_absent(name, _ANYWHERE)}")
        else:
            filled.append((label, list(row), rows))
    return figure, filled


def maps_figure(view: View) -> Figure:
    models = ("real", "rhm", "rhm-spacing")
    figure, filled = _rows_of_panels(view, "coverage", len(models))
    mesh = None
    for label, row, rows in filled:
        for axes, model in zip(row, models, strict=True):
            # Each latitude lists only its own fall, and is flat on both sides of it.
            grid = rows[rows.model == model].pivot_table("coverage", "latitude_deg", "threshold_db")
            grid = grid.reindex(
                columns=threshold_grid_db(rows.threshold_db.min(), rows.threshold_db.max())
            )
            grid = grid.ffill(axis=1).bfill(axis=1).reindex(view.surveyed_deg)
            places = np.arange(len(grid))
            edges_db = grid.columns.to_numpy(float)[0] + STEP_DB * (
                np.arange(grid.shape[1] + 1) - 0.5
            )
            edges = np.arange(len(grid) + 1) - 0.5
            mesh = axes.pcolormesh(
                edges_db, edges, grid, vmin=0, vmax=1, cmap="cividis", rasterized=True
            )
            step = max(1, len(grid) // 10)
            axes.set_yticks(places[::step], [f"{at:g}" for at in grid.index[::step]], fontsize=7)
            axes.set_xlim(max(edges_db[0], edges_db[-1] - 32), edges_db[-1])
            axes.set_title(f"{label}: {model}", fontsize=9)
        row[0].set_ylabel("Latitude (°)")
    if mesh:
        figure.supxlabel("SINR threshold (dB)", fontsize=9)
        figure.colorbar(mesh, ax=figure.axes, label="Coverage probability", aspect=40, shrink=0.7)
    return figure


def rates_figure(view: View) -> Figure:
    figure, filled = _rows_of_panels(view, "rates", 2)
    measures = {
        "spectral_efficiency_bps_hz": ("mean spectral efficiency", "bit/s/Hz"),
        "sinr_95_db": ("SINR that 95% exceed", "dB"),
    }
    for label, row, rows in filled:
        for axes, (column, (title, unit)) in zip(row, measures.items(), strict=True):
            axes.set_title(f"{label}: {title}", fontsize=9)
            if rows[column].isna().all():
                say_absent(axes, "under 95% of users see a satellite")
                continue
            plot_models(axes, rows, "latitude_deg", column, marker=".", ms=3)
            axes.set_ylabel(unit)
            _latitude_axis(axes, view)
    shared_legend(figure)
    return figure


FIGURES: dict[str, Drawer] = {
    "error-by-latitude": latitude_figure,
    "error-steps": steps_figure,
    "latitude-maps": maps_figure,
    "rates": rates_figure,
}
