"""Counts, altitudes and errors from date to date."""

import math

import pandas as pd
from matplotlib.figure import Figure

from satcov.report.layout import Margins, finished, shortened
from satcov.report.scales import error_scale, mark_limits
from satcov.report.style import new_figure, plot_models
from satcov.report.view import View
from satcov.report.words import scenario_note, simulated_note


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
        plot_models(errors, rows[rows.model != ""], "day", "max_error_pp", marker=".", ms=4)
        if len(limits_pp := view.at_site("simplest", name).limit_pp):
            mark_limits(errors, limits_pp)
            error_scale(errors.yaxis, rows.max_error_pp, limits_pp)
        errors.set_title(f"At {view.site}")
    days = sorted(set(table["date"]))
    shown = days[:: math.ceil(len(days) / 4)]
    for axes in grid[-1]:
        axes.set_xticks(pd.to_datetime(shown), shown, rotation=30, ha="right")
    note = f"{scenario_note(view)} {simulated_note(view)}".strip()
    return finished(figure, note=note, margins=Margins(bottom_in=0.65, down_in=0.4))
