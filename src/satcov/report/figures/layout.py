"""Panels, margins and the legend of a figure.

Margins are given in inches: to measure every label instead would cost as much as drawing it.
"""

import math
import textwrap
from collections.abc import Callable
from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from satcov.report.figures.style import WIDTH_IN, new_figure
from satcov.report.view import View

LETTER_IN = 0.068  # a generous mean width, at the legend's size
_HANDLE_IN = 0.55


class Margins(NamedTuple):
    left_in: float = 0.72
    right_in: float = 0.15
    top_in: float = 0.3
    bottom_in: float = 0.5  # above the legend
    across_in: float = 0.82  # between columns
    down_in: float = 0.75  # between rows


USUAL = Margins()


def say_absent(axes: Axes, reason: str) -> None:
    axes.set_axis_off()
    axes.text(0.5, 0.5, reason, ha="center", va="center", color="#555", transform=axes.transAxes)


def panels(
    view: View,
    rows_of: Callable[[str], pd.DataFrame],
    where: str = "",
    size_in: tuple[float, float] = (WIDTH_IN, 2.4),
) -> tuple[Figure, list[tuple[str, Axes, pd.DataFrame]]]:
    """A figure with a titled panel per constellation, and the panels that have rows to draw.

    `size_in` is its width, and the height of each line of panels.
    """
    columns = min(2, len(view.labels))
    lines = math.ceil(len(view.labels) / columns)
    figure = new_figure(
        0.3 + size_in[1] * (lines if columns > 1 else 1.3), size_in[0] if columns > 1 else 6
    )
    filled = []
    for index, (name, label) in enumerate(view.labels.items()):
        axes = figure.add_subplot(lines, columns, index + 1, title=shortened(label, 84 // columns))
        rows = rows_of(name)
        if rows.empty:
            say_absent(axes, view.why_absent(name, where))
        else:
            filled.append((name, axes, rows))
    return figure, filled


def rows_of_panels(
    view: View, table: str, columns: int, where: str, height_in: float = 2.0
) -> tuple[Figure, list[tuple[str, list[Axes], pd.DataFrame]]]:
    """A row of panels per constellation, and the rows that have something to draw."""
    figure = new_figure(0.2 + height_in * len(view.labels))
    grid = figure.subplots(len(view.labels), columns, squeeze=False)
    filled = []
    for (name, label), row in zip(view.labels.items(), grid, strict=True):
        rows = view.rows(table, name)
        if rows.empty:
            for index, axes in enumerate(row):
                say_absent(axes, "" if index else f"{label}:\n{view.why_absent(name, where)}")
        else:
            filled.append((name, list(row), rows))
    return figure, filled


def shortened(text: str, letters: int) -> str:
    """Cut in the middle, since labels often differ at their ends."""
    half = (letters - 1) // 2
    return text if len(text) <= letters else f"{text[:half]}…{text[-half:]}"


def _legend_below(figure: Figure, columns: int, note: str) -> float:
    """One legend for all panels. Returns its height in inches."""
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if not (columns and entries):
        return 0
    width_in, lengths = figure.get_figwidth(), sorted(map(len, entries), reverse=True)
    while columns > 1 and columns * _HANDLE_IN + sum(lengths[:columns]) * LETTER_IN > width_in:
        columns -= 1
    title = textwrap.fill(note, int(width_in / LETTER_IN))
    legend = figure.legend(
        entries.values(), entries, loc="lower center", ncols=columns, title=title
    )
    return legend.get_window_extent().height / figure.dpi + 0.05


def _place_labels(axes: Axes, left_in: float) -> None:
    inches = axes.figure.dpi_scale_trans
    axes.xaxis.set_label_coords(0.5, 0, axes.transAxes + ScaledTranslation(0, -0.24, inches))
    axes.yaxis.set_label_coords(
        0, 0.5, axes.transAxes + ScaledTranslation(0.2 - left_in, 0, inches)
    )


def finished(figure: Figure, columns: int = 5, note: str = "", margins: Margins = USUAL) -> Figure:
    """Add a legend of at most so many `columns`, under a `note`, and place the panels."""
    legend_in = _legend_below(figure, columns, note)
    width_in, height_in = figure.get_figwidth(), figure.get_figheight() + legend_in
    figure.set_figheight(height_in)
    grid = figure.axes[0].get_gridspec()
    assert grid
    left_in, right_in, top_in, bottom_in, across_in, down_in = margins
    bottom_in += legend_in
    wide_in = (width_in - left_in - right_in + across_in) / grid.ncols - across_in
    tall_in = (height_in - top_in - bottom_in + down_in) / grid.nrows - down_in
    figure.subplots_adjust(
        left=left_in / width_in,
        right=1 - right_in / width_in,
        bottom=bottom_in / height_in,
        top=1 - top_in / height_in,
        wspace=across_in / wide_in,
        hspace=down_in / tall_in,
    )
    for axes in figure.axes:
        _place_labels(axes, left_in)
    return figure
