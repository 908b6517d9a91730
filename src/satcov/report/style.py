"""What all figures share: their style, their panels and their files."""

import io
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from satcov.report.palette import Look, look
from satcov.report.view import View
from satcov.storage import atomic

Drawer = Callable[[View], Figure]
Style = dict[str, Any]

WIDTH_IN = 7.2  # two columns of a journal page
_DASHES = {"solid": "-", "dash": "--", "dot": ":", "dashdot": "-."}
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
    return StyledFigure((width_in, height_in), layout="constrained")


def line(model: str, own: Look | None = None) -> Style:
    colour, dash = own or look(model)
    return {"color": colour, "linestyle": _DASHES[dash], "label": model}


def plot_models(axes: Axes, rows: pd.DataFrame, x: str, y: str, **style: Any) -> None:
    """A line for each model, and open circles for the real network, which lines would hide."""
    for model, curve in rows.groupby("model", sort=False):
        axes.plot(curve[x], curve[y], **line(str(model)) | (CIRCLES if model == "real" else style))


def say_absent(axes: Axes, reason: str) -> None:
    axes.set_axis_off()
    axes.text(0.5, 0.5, reason, ha="center", va="center", color="#555", transform=axes.transAxes)


def panels(
    view: View, rows_of: Callable[[str], pd.DataFrame], where: str = ""
) -> tuple[Figure, list[tuple[str, Axes, pd.DataFrame]]]:
    """A figure with a titled panel per constellation, and the panels that have rows to draw."""
    columns = min(2, len(view.labels))
    lines = math.ceil(len(view.labels) / columns)
    figure = new_figure(0.8 + 2.4 * lines, WIDTH_IN if columns > 1 else 6)
    filled = []
    for index, (name, label) in enumerate(view.labels.items()):
        axes = figure.add_subplot(lines, columns, index + 1, title=label)
        rows = rows_of(name)
        if rows.empty:
            say_absent(axes, view.why_absent(name, where))
        else:
            filled.append((name, axes, rows))
    return figure, filled


def shared_legend(figure: Figure, columns: int = 5) -> None:
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if entries:
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns)


def _grouped(paths: Iterable[str]) -> Iterator[tuple[str, list[Path]]]:
    files = [Path(path) for path in paths]
    for name in dict.fromkeys(file.stem for file in files):
        yield name, [file for file in files if file.stem == name]


def save_figures(drawers: Mapping[str, Drawer], view: View, paths: Iterable[str]) -> None:
    """Each path takes the figure that has its name, in the format of its suffix."""
    with styled():
        for name, files in _grouped(paths):
            figure = drawers[name](view)
            # Left to itself, each save would draw the figure once more just to lay it out.
            ConstrainedLayoutEngine().execute(figure)
            figure.set_layout_engine(None)
            for file in files:
                undated = {"CreationDate": None} if file.suffix == ".pdf" else None
                with atomic(file) as scratch:
                    figure.savefig(scratch, format=file.suffix[1:], dpi=200, metadata=undated)
