"""The main shells as argument of latitude against node: the real satellites, and their rows."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from satcov.models.row_orbits import row_circles
from satcov.models.shell_table import rows_of
from satcov.report.figures.layout import Margins, finished, say_absent, shortened
from satcov.report.figures.palette import line_style
from satcov.report.figures.style import new_figure
from satcov.report.view import View

_SHOWN = 6
_MOST_DOTS = 6000


def _main_rows(view: View) -> pd.DataFrame:
    """Each constellation's largest row, and then the largest of the other lattices."""
    table = view.tables["shells"].sort_values("satellites", ascending=False, kind="stable")
    firsts = table.drop_duplicates("constellation")
    others = table.drop(firsts.index).dropna(subset="satellites_per_plane")
    return pd.concat([firsts, others]).head(max(_SHOWN, len(firsts))).sort_index()


def _dots(axes: Axes, node_deg: np.ndarray, phase_deg: np.ndarray, model: str) -> None:
    size = np.clip(45 / np.sqrt(max(len(node_deg), 1)), 0.5, 4)
    style = {"color": line_style(model).colour, "rasterized": len(node_deg) > _MOST_DOTS}
    axes.plot(node_deg % 360, phase_deg % 360, "o", ms=size, mew=0, **style)  # type: ignore[arg-type]
    axes.set(xlim=(0, 360), ylim=(0, 360), xticks=[0, 180, 360], yticks=[])
    axes.tick_params(labelsize=7.5)
    axes.grid(False)


def shells_figure(view: View) -> Figure:
    rows = _main_rows(view)
    columns = 4 if len(rows) > 1 else 2
    lines = max(1, -(-2 * len(rows) // columns))
    figure = new_figure(0.4 + (2.0 if columns > 2 else 3.0) * lines)
    panels = list(figure.subplots(lines, columns, squeeze=False).flat)
    for (_, row), real, model in zip(rows.iterrows(), panels[::2], panels[1::2], strict=False):
        own = view.rows("satellites", row.constellation).query(f"row == {row.row}")
        _dots(real, own.node_deg.to_numpy(), own.phase_deg.to_numpy(), "real")
        (stated,) = rows_of(row)
        drawn = row_circles(stated, np.random.default_rng(0), 1).full()
        is_filled = np.isfinite(drawn.radius_km)
        _dots(
            model,
            np.degrees(drawn.node_rad[is_filled]),
            np.degrees(drawn.phase_rad[is_filled]),
            "lattice",
        )
        label = shortened(view.labels[row.constellation], 20)
        title = f"{label}: {row.satellites} at {row.altitude_km:.0f} km, {row.inclination_deg:.1f}°"
        real.annotate(title, (0, 1), (0, 15), "axes fraction", "offset points", size=10)
        real.set_title("real", loc="left", fontsize=8.5, pad=3)
        slots = f": {stated.planes} × {stated.satellites_per_plane}" * bool(
            stated.satellites_per_plane
        )
        model.set_title(f"row {row.row}{slots}", loc="left", fontsize=8.5, pad=3)
    for axes in panels[::columns]:
        axes.set(yticks=[0, 180, 360], ylabel="Argument of latitude (°)")
    for axes in panels[-columns:]:
        axes.set_xlabel("Node (°)")
    for axes in panels[2 * len(rows) :]:
        say_absent(axes, "" if len(rows) else "no usable satellite")
    return finished(figure, 0, margins=Margins(0.62, 0.15, 0.42, across_in=0.28, down_in=0.66))
