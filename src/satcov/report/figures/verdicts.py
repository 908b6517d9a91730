"""Where each model holds, at a glance: by latitude, and by the link's assumptions."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from satcov.report.figures.layout import Margins, finished, rows_of_panels, shortened
from satcov.report.figures.maps import ANYWHERE
from satcov.report.view import View

_MODELS = ["ppp", "rhm", "rhm-latitude", "rhm-shells", "lattice", "rhm-spacing"]
# These only approximate rhm-latitude, so where it fails they can pass by luck alone.
_APPROXIMATE, _BEST_POISSON = ("ppp", "rhm"), "rhm-latitude"
_NEAR = 3  # times the limit
_COLOURS = "#1b7837", "#a6dba0", "#fee8c8", "#d6604d"
HOLDS, LUCKY, NEAR, FAR = range(4)


def grades(errors: pd.DataFrame, across: str) -> pd.DataFrame:
    """By model and by the column `across`, from rows of errors that are judged."""
    over = errors.assign(over=errors.max_error_pp / errors.limit_pp.clip(lower=1e-12))
    ratio = over.pivot_table("over", "model", across, sort=False).reindex(_MODELS)
    is_lucky = np.outer(ratio.index.isin(_APPROXIMATE), ratio.loc[_BEST_POISSON] > 1)
    graded = np.select([ratio > _NEAR, ratio > 1, is_lucky], [FAR, NEAR, LUCKY], HOLDS)
    return pd.DataFrame(graded, ratio.index, ratio.columns).where(ratio.notna())


def _draw(axes: Axes, table: pd.DataFrame) -> None:
    colours = ListedColormap(_COLOURS)
    axes.pcolormesh(table.to_numpy(float), cmap=colours, vmin=-0.5, vmax=3.5, ec="white", lw=1.5)
    axes.set(ylim=(len(table), 0), yticks=[], frame_on=False)
    axes.grid(False)


def verdicts_figure(view: View) -> Figure:
    named = view.naming_scenarios()
    figure, filled = rows_of_panels(named, "errors", 2, ANYWHERE, 1.62)
    for name, (left, right), errors in filled:
        by_latitude = grades(view.judged(errors), "latitude_deg").reindex(columns=view.surveyed_deg)
        _draw(left, by_latitude)
        places = np.arange(0, len(view.surveyed_deg), 1 + len(view.surveyed_deg) // 12)
        left.set_xticks(places + 0.5, [f"{view.surveyed_deg[k]:.0f}°" for k in places], fontsize=8)
        left.set_yticks(np.arange(len(_MODELS)) + 0.5, _MODELS)
        left.set_title(f"{shortened(named.labels[name], 30)}, by latitude", loc="left")
        if (scenarios := view.at_site("scenarios", name)).empty:
            right.set_axis_off()
            continue
        _draw(right, by_link := grades(view.judged(scenarios), "scenario"))
        names = [shortened(scenario, 12) for scenario in by_link.columns]
        right.set_xticks(np.arange(len(names)) + 0.7, names, fontsize=8, rotation=25, ha="right")
        right.set_title(f"By link, at {view.site}", loc="left")
    limit = f"{view.tolerance_pp:g} pp"
    words = f"holds: within {limit}", "holds, as two errors cancel", f"within {_NEAR} times that"
    for colour, label in zip(_COLOURS, (*words, "farther off"), strict=True) if filled else ():
        filled[0][1][0].plot([], [], "s", color=colour, ms=9, label=label)
    return finished(figure, 4, margins=Margins(1.0, 0.1, 0.3, 0.45, across_in=0.25, down_in=0.68))
