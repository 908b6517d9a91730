"""Counts, altitudes, errors and shells from date to date."""

import math

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from satcov.report.figures.layout import Margins, finished, say_absent, shortened
from satcov.report.figures.palette import MAIN_MODELS, other_colour
from satcov.report.figures.scales import error_scale, mark_limits
from satcov.report.figures.style import Drawer, new_figure, plot_models
from satcov.report.text.words import scenario_note, simulated_note
from satcov.report.view import View

_TILTS = 5  # inclinations that get a colour of their own


def dates_figure(view: View) -> Figure:
    table = view.tables["dates"].assign(day=lambda rows: pd.to_datetime(rows["date"]))
    figure = new_figure(0.6 + 1.9 * len(view.labels), 8)
    grid = figure.subplots(len(view.labels), 3, squeeze=False, sharex=True)
    for (name, label), (counts, altitudes, errors) in zip(view.labels.items(), grid, strict=True):
        rows = table[table.constellation == name]
        facts = rows.drop_duplicates("day")
        counts.plot(facts.day, facts.used, ".-", color="black")
        counts.set_title(shortened(label, 30))
        counts.set(ylabel="Satellites used", ylim=(0, 1.1 * facts.used.max() + 1))
        spread = {"yerr": facts.std_altitude_km, "color": "black", "elinewidth": 0.7, "marker": "."}
        altitudes.errorbar(facts.day, facts.mean_altitude_km, **spread)
        altitudes.set(title="Mean ± standard deviation", ylabel="Altitude (km)")
        plot_models(
            errors, rows[rows.model.isin(MAIN_MODELS)], "day", "max_error_pp", marker=".", ms=4
        )
        if len(limits_pp := view.at_site("simplest", name).limit_pp):
            mark_limits(errors, limits_pp)
            error_scale(errors.yaxis, rows.max_error_pp, limits_pp)
        errors.set_title(f"At {view.site}")
    days = sorted(set(table["date"]))
    shown = days[:: math.ceil(len(days) / 4)]
    for axes in grid[-1]:
        axes.set_xticks(pd.to_datetime(shown), shown, rotation=30, ha="right")
    note = f"{scenario_note(view)} {simulated_note(view, MAIN_MODELS)}".strip()
    return finished(figure, 6, note, margins=Margins(bottom_in=0.65, down_in=0.4))


def shells_figure(view: View) -> Figure:
    """A disc for each row on each date, whose area is its number of satellites."""
    table, days = view.tables["shells"], sorted(set(view.tables["dates"]["date"]))
    figure = new_figure(0.7 + 2.1 * len(view.labels), 8)
    grid = figure.subplots(len(view.labels), squeeze=False, sharex=True)[:, 0]
    for (name, label), axes in zip(view.labels.items(), grid, strict=True):
        axes.set_title(shortened(label, 60), loc="left")
        if (rows := table[table.constellation == name]).empty:
            say_absent(axes, "no usable satellite")
            continue
        tilts_deg = rows.inclination_deg.round()
        common = rows.satellites.groupby(tilts_deg).sum().nlargest(_TILTS).sort_index().index
        kinds = tilts_deg.map({tilt: f"{tilt:g}°" for tilt in common}).fillna("other")
        names = [*(f"{tilt:g}°" for tilt in common), *({"other"} & set(kinds))]
        for turn, kind in enumerate(names):
            own, aside = rows[kinds == kind], 0.6 * ((turn + 0.5) / len(names) - 0.5)
            areas = 3 + 400 * own.satellites / rows.satellites.max()
            place = own["date"].map(days.index) + aside
            axes.scatter(place, own.altitude_km, areas, other_colour(turn), alpha=0.6, lw=0)
            axes.plot([], [], "o", color=other_colour(turn), label=kind)
        axes.legend(title="Inclination", loc="upper left", bbox_to_anchor=(1, 1))
        axes.set(ylabel="Altitude (km)", xlim=(-0.5, len(days) - 0.5))
        axes.margins(y=0.15)
    places = np.arange(0, len(days), math.ceil(len(days) / 7))
    grid[-1].set_xticks(places, [days[k] for k in places])
    return finished(figure, 0, margins=Margins(right_in=1.0, down_in=0.4))


FIGURES: dict[str, Drawer] = {"dates": dates_figure, "shells": shells_figure}
