"""What all figures share: their style and their lines."""

import io
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure

from satcov.report.figures.palette import LineStyle, line_style, line_styles
from satcov.report.view import View

Drawer = Callable[[View], Figure]
Style = dict[str, Any]

WIDTH_IN = 7.2  # two columns of a journal page
_DASHES = {"solid": "-", "dash": "--", "dot": ":", "dashdot": "-."}
_MOST_CIRCLES = 30
CIRCLES: Style = {
    "linestyle": "",
    "marker": "o",
    "ms": 3.5,
    "mfc": "none",
    "mew": 0.8,
    "zorder": 3,
    "color": "black",
}
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titley": 1.0,  # finding the place anew is slow
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e8e8e8",
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "legend.title_fontsize": 8.5,
    "legend.columnspacing": 1.4,
    "xtick.bottom": False,  # the grid marks the places already, and ticks are slow to draw
    "ytick.left": False,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "axes.formatter.limits": (-4, 5),  # longer numbers would not fit the margins
    "lines.linewidth": 1.4,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "text.parse_math": False,  # a $ in a name is a dollar sign
}


def styled() -> AbstractContextManager[None]:
    return mpl.rc_context(_STYLE)


class StyledFigure(Figure):
    """Ticks and fonts are settled only when a figure is drawn, so it takes its style along."""

    def draw(self, renderer: RendererBase) -> None:
        with styled():
            super().draw(renderer)

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with styled():
            super().savefig(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        """A notebook knows how to show a plain figure only once pyplot has been used."""
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=110)
        return image.getvalue()


def new_figure(height_in: float, width_in: float = WIDTH_IN) -> Figure:
    figure = StyledFigure((width_in, height_in))
    figure.set_layout_engine("none")  # whatever the user's settings ask for
    return figure


def line(model: str, own: LineStyle | None = None) -> Style:
    colour, dash = own or line_style(model)
    label = f" {model}" if model.startswith("_") else model  # or the legend would leave it out
    return {"color": colour, "linestyle": _DASHES[dash], "label": label}


def plot_models(axes: Axes, rows: pd.DataFrame, x: str, y: str, **style: Any) -> None:
    """A line for each model, and open circles for the real network, which lines would hide."""
    own = line_styles(rows.model)
    for model, curve in rows[[x, y]].groupby(rows.model, sort=False):
        circles = CIRCLES | {"markevery": 0.028 if len(curve) > _MOST_CIRCLES else 1}
        drawn = line(str(model), own[str(model)]) | (circles if model == "real" else style)
        axes.plot(curve[x].to_numpy(), curve[y].to_numpy(), **drawn)
