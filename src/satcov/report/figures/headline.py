"""The figures of the headline latitude that answer the report's questions."""

import numpy as np
from matplotlib.figure import Figure

from satcov.report.figures.layout import Margins, finished, panels, rows_of_panels, shortened
from satcov.report.figures.palette import PAPERS_MODELS, line_style
from satcov.report.figures.scales import coverage_scale, fall_db
from satcov.report.figures.style import Drawer, Style, line
from satcov.report.text.words import PLAIN, db_text, pp_text
from satcov.report.view import View

# Curves often coincide, so each is thinner than the one under it, and has marks of its own.
_STACKED: dict[str, Style] = {
    "real": {"lw": 5.5, "color": "#9d9d9d", "label": "the real satellites"},
    "ppp": {"lw": 2.6, "marker": "s", "ms": 6},
    "bpp": {"lw": 1.6, "marker": "o", "ms": 5.5, "mfc": "white"},
    "cox": {"lw": 1.4, "marker": "^", "ms": 6, "ls": "--"},
    "rhm": {"lw": 1.3, "marker": "D", "ms": 4.5},
}
_NAMES = {"ppp": "PPP", "bpp": "BPP", "cox": "Cox", "rhm": "RHM"}
_MARKS = 4  # on each curve


def headline_figure(view: View) -> Figure:
    """The real curve and the paper's four models."""
    named = view.naming_scenarios()
    figure, filled = panels(named, lambda name: view.at_site("coverage", name), size_in=(6.2, 2.15))
    for _, axes, rows in filled:
        rows = rows[rows.model.isin(_STACKED)]
        span_db = fall_db(rows, ["model"], 0.03)
        at_db = np.linspace(*span_db, 20 * _MARKS + 1)
        for turn, (model, style) in enumerate(_STACKED.items()):
            curve = rows[rows.model == model]
            label = f"{_NAMES.get(model)}: {PLAIN.get(model)}"
            drawn: Style = (
                line(model)
                | {"label": label, "markevery": (5 * turn - 3 if turn else 0, 20)}
                | style
            )
            drawn["linestyle"] = drawn.pop("ls", drawn["linestyle"])
            axes.plot(at_db, np.interp(at_db, curve.threshold_db, curve.coverage), **drawn)
        coverage_scale(axes, rows.coverage)
        axes.set(xlabel="SINR threshold (dB)", ylabel="Coverage", xlim=span_db)
        axes.locator_params(nbins=5)
    margins = Margins(left_in=0.62, across_in=0.7, down_in=0.72)
    return finished(figure, 2, f"Users at {view.site}", margins)


def errors_figure(view: View) -> Figure:
    """Their largest errors, each with the shift of its median."""
    named = view.naming_scenarios()
    figure, filled = panels(named, lambda name: view.at_site("errors", name), size_in=(6.2, 1.45))
    shown = [rows.set_index("model").loc[list(PAPERS_MODELS)] for *_, rows in filled]
    for (_, axes, _), rows in zip(filled, shown, strict=True):
        colours = [line_style(model).colour for model in PAPERS_MODELS]
        bars = axes.barh(list(_NAMES.values()), rows.max_error_pp, 0.7, color=colours)
        pairs = zip(rows.max_error_pp, map(db_text, rows.median_shift_db), strict=True)
        axes.bar_label(bars, [pp_text(pp) + f" ({db})" * bool(db) for pp, db in pairs], padding=3)
        axes.set(xlim=(0, 1.85 * max(x.max_error_pp.max() for x in shown) or 1), ylim=(3.6, -0.6))
        axes.set_xlabel("Largest error (pp)")
        axes.grid(False)
    return finished(figure, 0, margins=Margins(left_in=0.5, across_in=0.6))


_OF_TIME = {
    "handovers_per_hour": "Handovers an hour",
    "mean_stay_s": "Mean stay (s)",
    "gaps_per_hour": "Gaps an hour",
    "mean_gap_s": "Mean gap (s)",
}


def _bar_text(value: float) -> str:
    if np.isfinite(value):
        return f"{value:.0f}" if value >= 10 else f"{value:.2g}"
    return "none" if np.isnan(value) else "endless"


def handovers_figure(view: View) -> Figure:
    named = view.naming_scenarios()
    figure, filled = rows_of_panels(named, "handovers", len(_OF_TIME), view.site, 1.3)
    for name, row, rows in filled:
        colours = [line_style(model).colour for model in rows.model]
        for axes, (column, measure) in zip(row, _OF_TIME.items(), strict=True):
            lengths = np.nan_to_num(rows[column], posinf=0)
            bars = axes.barh(range(len(rows)), lengths, 0.72, color=colours)
            axes.bar_label(bars, list(map(_bar_text, rows[column])), padding=2, fontsize=8.5)
            axes.set(xlim=(0, 1.5 * lengths.max() or 1), ylim=(len(rows) - 0.4, -0.6))
            axes.set(xticks=[], yticks=[])
            axes.spines["bottom"].set_visible(False)
            axes.grid(False)
            axes.set_title(measure, loc="left", fontsize=8.5, pad=3)
        row[0].set_yticks(range(len(rows)), rows.model)
        label = f"{shortened(named.labels[name], 60)}, watched for {rows.hours.min():.0f} hours"
        row[0].annotate(label, (0, 1), (-56, 16), "axes fraction", "offset points", size=10)
    return finished(figure, 0, margins=Margins(0.9, 0.1, 0.42, 0.1, across_in=0.2, down_in=0.52))


FIGURES: dict[str, Drawer] = {
    "headline": headline_figure,
    "errors": errors_figure,
    "handovers": handovers_figure,
}
