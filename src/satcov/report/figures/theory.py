"""The paper's figures of its own model."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from satcov.geometry.site import EARTH_RADIUS_KM
from satcov.report.figures.globe import draw_earth, in_sight
from satcov.report.figures.layout import add_legend
from satcov.report.figures.palette import line_style, other_colour
from satcov.report.figures.scales import THRESHOLD_LABEL
from satcov.report.figures.selection import RANDOM_HEIGHTS, SINGLE_SHELL
from satcov.report.figures.style import CIRCLES, NARROW_IN, WIDE_IN, Drawer, Style, new_figure
from satcov.report.view import View

_SHADOWING = {
    "FHS": "Frequent heavy\nshadowing (FHS)",
    "AS": "Average\nshadowing (AS)",
    "ILS": "Infrequent light\nshadowing (ILS)",
}


def processes_figure(view: View) -> Figure:
    """One draw of each process. A stalk joins each satellite to its place on the single shell."""
    figure = new_figure(WIDE_IN, 4.0)
    points = view.tables["sketch"]
    titles = {SINGLE_SHELL: "Points on one shell", RANDOM_HEIGHTS: "The same, with random heights"}
    shell_km = EARTH_RADIUS_KM + points.altitude_km.min()
    for axes, (model, title) in zip(figure.subplots(1, 2), titles.items(), strict=True):
        draw_earth(axes, points.altitude_km.max())
        shown = in_sight(points[points.model == model])
        heads_km = shown[["right_km", "up_km"]].to_numpy()
        shrinking = shell_km / (EARTH_RADIUS_KM + shown.altitude_km.to_numpy())
        feet_km = heads_km * shrinking[:, np.newaxis]
        stalks = np.stack([feet_km, heads_km], axis=1)
        axes.add_collection(LineCollection(list(stalks), color="#999", linewidth=0.5))
        axes.scatter(shown.right_km, shown.up_km, 9, color=line_style(model).colour, zorder=3)
        axes.set_title(f"{title} ({model})")
    return figure


def nearest_pdf_figure(view: View) -> Figure:
    figure = new_figure(NARROW_IN, 3.3)
    rows = view.tables["lemma2"]
    axes = figure.add_subplot(title="Random heights from 550 to 650 km")
    colour = line_style(RANDOM_HEIGHTS).colour
    axes.plot(rows.distance_km, rows.pdf_per_km, color=colour, label="Lemma 2, corrected")
    axes.plot(rows.distance_km, rows.simulated_pdf_per_km, label="simulation", **CIRCLES)
    axes.set(xlabel="Distance to the nearest satellite (km)", ylabel="Probability density (per km)")
    axes.locator_params(nbins=5)
    axes.legend(loc="upper right")
    return figure


def fading_figure(view: View) -> Figure:
    figure = new_figure(WIDE_IN, 2.8)
    cases = view.tables["fading"].groupby("shadowing", sort=False)
    for axes, (name, rows) in zip(figure.subplots(1, 3, sharey=True), cases, strict=True):
        axes.plot(rows.power, rows.shadowed_rician_cdf, color="black", label="shadowed-Rician")
        label = "Gamma, with an integer shape α"
        axes.plot(rows.power, rows.gamma_cdf, "--", color=other_colour(1), label=label)
        axes.text(0.95, 0.08, f"α = {rows.alpha.iloc[0]:g}", ha="right", transform=axes.transAxes)
        axes.set(title=_SHADOWING[str(name)], xlabel="Fading power")
        axes.locator_params(nbins=4)
    figure.axes[0].set_ylabel("Cumulative probability")
    add_legend(figure)
    return figure


def accuracy_figure(view: View) -> Figure:
    figure = new_figure(WIDE_IN, 4.3)
    grid = figure.subplots(2, 3, sharex="col", sharey="row", height_ratios=[3, 2])
    styles: dict[str, Style] = {
        "exact": {"color": line_style(RANDOM_HEIGHTS).colour, "label": "exact"},
        "gamma": {"color": other_colour(1), "linestyle": "--", "label": "Theorem 1 (Gamma fading)"},
        "alzer": {
            "color": other_colour(3),
            "linestyle": ":",
            "label": "Corollary 1 (Alzer's bound)",
        },
        "simulation": {**CIRCLES, "label": "simulation", "markevery": 2},
    }
    cases = view.tables["accuracy"].groupby("shadowing", sort=False)
    for (top, bottom), (name, rows) in zip(grid.T, cases, strict=True):
        curves = rows.pivot_table("coverage", "threshold_db", "method")
        is_falling = curves.exact.between(1e-4, 0.995 * curves.exact.max())
        curves = curves[is_falling]
        for method, style in styles.items():
            top.plot(curves[method], **style)
            bottom.plot(100 * (curves[method] - curves.exact), **style)
        top.set_title(_SHADOWING[str(name)])
        top.locator_params(nbins=4)
        bottom.set_xlabel(THRESHOLD_LABEL)
    grid[0, 0].set_ylabel("Coverage probability")
    grid[1, 0].set_ylabel("Error\n(percentage points)")
    add_legend(figure)
    return figure


FIGURES: dict[str, Drawer] = {
    "processes": processes_figure,
    "nearest-pdf": nearest_pdf_figure,
    "fading": fading_figure,
    "accuracy": accuracy_figure,
}
