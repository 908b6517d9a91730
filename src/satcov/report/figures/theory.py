"""The paper's figures of its own model."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from satcov.geometry.site import EARTH_RADIUS_KM
from satcov.report.figures.globe import draw_earth, in_sight
from satcov.report.figures.layout import Margins, finished
from satcov.report.figures.palette import line_style, other_colour
from satcov.report.figures.style import CIRCLES, Drawer, Style, new_figure
from satcov.report.view import View

_SHARED_AXES = Margins(left_in=0.6, across_in=0.2, down_in=0.15)


def processes_figure(view: View) -> Figure:
    figure, points = new_figure(3.8), view.tables["sketch"]
    titles = {"ppp": "One shell (ppp)", "rhm": "The same points with random heights (rhm)"}
    shell_km = EARTH_RADIUS_KM + points.altitude_km.min()
    for axes, (model, title) in zip(figure.subplots(1, 2), titles.items(), strict=True):
        draw_earth(axes, 1.02 * (EARTH_RADIUS_KM + points.altitude_km.max()))
        shown = in_sight(points[points.model == model])
        foot = shell_km / (EARTH_RADIUS_KM + shown.altitude_km)
        stalks = [shown.right_km * foot, shown.right_km], [shown.up_km * foot, shown.up_km]
        axes.add_collection(LineCollection(list(np.transpose(stalks)), color="#999", lw=0.5))
        axes.scatter(shown.right_km, shown.up_km, 9, color=line_style(model).colour, zorder=3)
        axes.set_title(title)
    return finished(figure, margins=Margins(0.05, 0.05, bottom_in=0.05, across_in=0.1))


def nearest_pdf_figure(view: View) -> Figure:
    figure, rows = new_figure(3.3, 5), view.tables["lemma2"]
    axes = figure.add_subplot(title="RHM with altitudes from 550 to 650 km")
    axes.plot(rows.distance_km, rows.pdf_per_km, color=line_style("rhm").colour, label="Lemma 2")
    axes.plot(rows.distance_km, rows.simulated_pdf_per_km, label="simulation", **CIRCLES)
    axes.set(xlabel="Distance to the nearest satellite (km)", ylabel="Probability density (per km)")
    axes.legend()
    return finished(figure, 0)


def fading_figure(view: View) -> Figure:
    figure, cases = new_figure(2.6), view.tables["fading"].groupby("shadowing", sort=False)
    for axes, (name, rows) in zip(figure.subplots(1, 3, sharey=True), cases, strict=True):
        axes.plot(rows.power, rows.shadowed_rician_cdf, color="black", label="Shadowed-Rician")
        axes.plot(rows.power, rows.gamma_cdf, "--", color=other_colour(1), label="Gamma, whole α")
        axes.set(title=f"{name}, α = {rows.alpha.iloc[0]:g}", xlabel="Fading power")
    figure.axes[0].set_ylabel("CDF")
    return finished(figure, margins=_SHARED_AXES)


def accuracy_figure(view: View) -> Figure:
    figure = new_figure(4.3)
    grid = figure.subplots(2, 3, sharex="col", sharey="row", height_ratios=[2, 1])
    styles: dict[str, Style] = {
        "exact": {"color": line_style("rhm").colour, "label": "exact"},
        "gamma": {"color": other_colour(1), "linestyle": "--", "label": "Theorem 1 (gamma)"},
        "alzer": {"color": other_colour(3), "linestyle": ":", "label": "Corollary 1 (alzer)"},
        "simulation": {**CIRCLES, "label": "simulation", "markevery": 2},
    }
    cases = view.tables["accuracy"].groupby("shadowing", sort=False)
    for (top, bottom), (name, rows) in zip(grid.T, cases, strict=True):
        curves = rows.pivot_table("coverage", "threshold_db", "method")
        curves = curves[(curves.exact > 1e-4) & (curves.exact < 0.995 * curves.exact.max())]
        for method, style in styles.items():
            top.plot(curves[method], **style)
            bottom.plot(100 * (curves[method] - curves.exact), **style)
        top.set_title(name)
        bottom.set_xlabel("SINR threshold (dB)")
    grid[0, 0].set_ylabel("Coverage probability")
    grid[1, 0].set_ylabel("Gap to exact (pp)")
    return finished(figure, margins=_SHARED_AXES)


FIGURES: dict[str, Drawer] = {
    "processes": processes_figure,
    "nearest-pdf": nearest_pdf_figure,
    "fading": fading_figure,
    "accuracy": accuracy_figure,
}
