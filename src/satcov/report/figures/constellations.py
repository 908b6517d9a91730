"""Where the real satellites are: in space, in a user's sky, in altitude and in distance."""

import numpy as np
from matplotlib.figure import Figure

from satcov.real.site_geometry import SEOUL_LONGITUDE_DEG
from satcov.report.figures.globe import draw_earth, in_sight
from satcov.report.figures.layout import add_legend, label_edges, panels
from satcov.report.figures.palette import GREY, line_style, other_colour
from satcov.report.figures.scales import compass_scale
from satcov.report.figures.selection import RANDOM_HEIGHTS, headline_models
from satcov.report.figures.shells import shells_figure
from satcov.report.figures.style import NARROW_IN, Drawer, Style, line, new_figure, plot_models
from satcov.report.view import View

_MARKERS = "osD^vP*"


def globe_figure(view: View) -> Figure:
    figure = new_figure(NARROW_IN, 5.6)
    figure.suptitle("The constellations at 12:00 UTC, to scale")
    axes = figure.add_subplot()
    draw_earth(axes, view.tables["positions"].altitude_km.to_numpy(float).max(initial=500))
    for index, (name, label) in enumerate(view.labels.items()):
        points = view.rows("positions", name)
        if points.empty:
            continue
        shown = in_sight(points)
        colour = other_colour(index)
        size_pt = np.clip(11 / len(points) ** 0.25, 0.6, 3.7)  # a large fleet must not hide others
        axes.plot(shown.right_km, shown.up_km, "o", color=colour, ms=size_pt, mew=0)
        axes.plot([], [], "o", color=colour, label=f"{label} ({len(points)} satellites)")
    add_legend(figure)
    return figure


def sky_figure(view: View) -> Figure:
    figure = new_figure(NARROW_IN, 5.4)
    figure.suptitle(f"The sky at {view.site}, {SEOUL_LONGITUDE_DEG:g}° E, at 12:00 UTC")
    axes = figure.add_subplot(projection="polar")
    compass_scale(axes, lowest_elevation_deg=0)
    axes.set_yticks([30, 60, 90], ["60°", "30°", "0° elevation"], color=GREY)
    for index, (name, label) in enumerate(view.labels.items()):
        points = view.rows("positions", name)
        if points.empty:
            continue
        seen = points[points.visible]
        axes.scatter(
            np.radians(seen.azimuth_deg),
            90 - seen.elevation_deg,
            s=20,
            color=other_colour(index),
            marker=_MARKERS[index % len(_MARKERS)],
            label=f"{label} ({len(seen)} visible)",
        )
    add_legend(figure)
    return figure


def altitude_figure(view: View) -> Figure:
    """The histogram of altitudes, and the laws that were fitted to it."""
    figure, filled = panels(view, lambda name: view.rows("altitudes", name))
    for panel in filled:
        for form, bins in panel.rows.groupby("form", sort=False):
            edges_km = [bins.low_km.iloc[0], *bins.high_km]
            percent_per_km = 100 * bins.density_per_km
            if form == "empirical":
                label = f"observed ({RANDOM_HEIGHTS})"
                panel.axes.stairs(percent_per_km, edges_km, fill=True, color="#bbb", label=label)
            else:
                model = f"{RANDOM_HEIGHTS}-{form}"
                style: Style = line(line_style(model)) | {
                    "linewidth": 1.6,
                    "label": f"{form} fit ({model})",
                }
                panel.axes.stairs(percent_per_km, edges_km, **style)
        panel.axes.locator_params("x", nbins=4, integer=True)
        panel.axes.locator_params("y", nbins=4)
    label_edges([panel.axes for panel in filled], "Altitude (km)", "Satellites (% per km)")
    add_legend(figure)
    return figure


def nearest_figure(view: View) -> Figure:
    figure, filled = panels(view, lambda name: headline_models(view.rows("nearest", name)))
    figure.suptitle(f"The nearest visible satellite, from {view.site}")
    for panel in filled:
        rows = panel.rows
        plot_models(panel.axes, rows, "distance_km", "cdf")
        rising_km = rows[rows.cdf.between(0.002, 0.995)].distance_km
        if len(rising_km) > 1:
            panel.axes.set_xlim(0.97 * rising_km.min(), 1.03 * rising_km.max())
        panel.axes.locator_params("x", nbins=5)
        panel.axes.set_yticks([0, 0.5, 1])
    label_edges([panel.axes for panel in filled], "Distance (km)", "Cumulative probability")
    add_legend(figure)
    return figure


FIGURES: dict[str, Drawer] = {
    "shells": shells_figure,
    "globe": globe_figure,
    "sky": sky_figure,
    "altitudes": altitude_figure,
    "nearest-cdf": nearest_figure,
}
