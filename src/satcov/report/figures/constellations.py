"""Where the real satellites are: in space, in a user's sky, in altitude and in distance."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.projections.polar import PolarAxes

from satcov.geometry.site import EARTH_RADIUS_KM
from satcov.real.site_geometry import SEOUL_LONGITUDE_DEG
from satcov.report.figures.globe import draw_earth, in_sight
from satcov.report.figures.layout import Margins, finished, panels
from satcov.report.figures.palette import line_style, other_colour
from satcov.report.figures.shells import shells_figure
from satcov.report.figures.style import Drawer, Style, line, new_figure, plot_models
from satcov.report.view import View

_MARKERS = "osD^vP*"


def globe_figure(view: View) -> Figure:
    figure = new_figure(6, 6)
    axes = figure.add_subplot(title="The constellations at 12:00 UTC, to scale")
    highest_km = view.tables["positions"].altitude_km.to_numpy(float).max(initial=500)
    draw_earth(axes, 1.02 * (EARTH_RADIUS_KM + highest_km))
    for index, (name, label) in enumerate(view.labels.items()):
        points = view.rows("positions", name)
        if len(points):
            shown, size = in_sight(points), np.clip(130 / np.sqrt(len(points)), 0.4, 14)
            style: Style = {"color": other_colour(index), "label": f"{label} ({len(points)})"}
            axes.scatter(shown.right_km, shown.up_km, size, lw=0, rasterized=True, **style)
    finished(figure, 4, margins=Margins(0.1, 0.1, bottom_in=0.05))
    for legend in figure.legends:
        for handle in legend.legend_handles:
            handle.set_sizes([20])  # type: ignore[union-attr]
    return figure


def sky_figure(view: View) -> Figure:
    figure = new_figure(5.5, 5.6)
    axes = figure.add_subplot(projection="polar")
    assert isinstance(axes, PolarAxes)
    axes.set_title(
        f"Visible satellites at {view.site}, {SEOUL_LONGITUDE_DEG:g}° E, 12:00 UTC", y=1.06
    )
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    axes.set_xticks(np.radians([0, 90, 180, 270]), ["N", "E", "S", "W"])
    axes.set_yticks([30, 60, 90], ["60°", "30°", "0° elevation"], color="#555")
    axes.set_ylim(0, 90)
    for index, (name, label) in enumerate(view.labels.items()):
        points = view.rows("positions", name)
        if len(points):
            seen = points[points.visible]
            style: Style = {"color": other_colour(index), "marker": _MARKERS[index % len(_MARKERS)]}
            place = np.radians(seen.azimuth_deg), 90 - seen.elevation_deg
            axes.scatter(*place, 20, label=f"{label} ({len(seen)})", **style)
    return finished(figure, 4, margins=Margins(0.3, 0.3, 0.6, 0.3))


def altitude_figure(view: View) -> Figure:
    figure, filled = panels(view, lambda name: view.rows("altitudes", name))
    for _, axes, rows in filled:
        for form, bins in rows.groupby("form", sort=False):
            edges_km = [bins.low_km.iloc[0], *bins.high_km]
            style: Style = line(f"rhm-{form}") | {"linewidth": 1.4, "label": f"{form} (rhm-{form})"}
            if form == "empirical":
                style = {"color": line_style("rhm").colour, "alpha": 0.45, "fill": True}
                style["label"] = "observed (rhm)"
            axes.stairs(100 * bins.density_per_km, edges_km, **style)
        axes.set(xlabel="Altitude (km)", ylabel="Satellites (% per km)")
        axes.locator_params("x", nbins=5, integer=True)
    return finished(figure)


def nearest_figure(view: View) -> Figure:
    figure, filled = panels(view, lambda name: view.rows("nearest", name))
    table = view.tables["nearest"]
    for name, axes, rows in filled:
        real = rows[rows.model == "real"]
        moving = rows[(rows.cdf > 0.002) & (rows.cdf < 0.995)].distance_km
        shown = real[real.distance_km.between(moving.min(), moving.max())]
        plot_models(axes, shown[:: max(1, len(shown) // 40)], "distance_km", "cdf")
        plot_models(axes, rows[rows.model != "real"], "distance_km", "cdf")
        census = table[(table.constellation == name) & (table.density == "census")]
        for model in ("bpp", "cox"):
            curve = census[census.model == model]
            style: Style = line(model) | {"label": f"{model}, census", "lw": 0.7, "linestyle": "-"}
            axes.plot(curve.distance_km, curve.cdf, **style)
        if len(moving) > 1:
            axes.set_xlim(0.97 * moving.min(), 1.03 * moving.max())
        axes.locator_params("x", nbins=5)
        axes.set(xlabel="Distance to the nearest satellite (km)", ylabel=f"CDF at {view.site}")
    return finished(figure, 4)


FIGURES: dict[str, Drawer] = {
    "shells": shells_figure,
    "globe": globe_figure,
    "sky": sky_figure,
    "altitudes": altitude_figure,
    "nearest-cdf": nearest_figure,
}
