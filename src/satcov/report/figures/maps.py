"""Coverage by latitude and threshold: the real network beside two models."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from satcov.geometry.arrays import Float64
from satcov.report.figures.layout import Margins, finished, rows_of_panels, shortened
from satcov.report.figures.scales import fall_db
from satcov.report.view import View

ANYWHERE = "any surveyed latitude"
_MODELS = ("real", "rhm", "lattice")
_COLUMNS = 300


def _image(rows: pd.DataFrame, latitudes_deg: list[float], thresholds_db: Float64) -> Float64:
    """Each latitude lists only its own fall, and is flat on both sides of it."""
    image = np.full((len(latitudes_deg), len(thresholds_db)), np.nan)
    for latitude_deg, curve in rows.groupby("latitude_deg"):
        place = np.equal(latitudes_deg, np.array(latitude_deg))
        image[place] = np.interp(thresholds_db, curve.threshold_db, curve.coverage)
    return image


def maps_figure(view: View) -> Figure:
    view, latitudes_deg = view.naming_scenarios(), view.surveyed_deg
    figure, filled = rows_of_panels(view, "coverage", len(_MODELS), ANYWHERE, 1.9)
    places = range(0, len(latitudes_deg), 1 + len(latitudes_deg) // 11)
    for name, row, rows in filled:
        rows = rows[rows.model.isin(_MODELS)]
        span_db = fall_db(rows, ["latitude_deg", "model"], 0.01)
        for axes, model in zip(row, _MODELS, strict=True):
            image = axes.imshow(
                _image(rows[rows.model == model], latitudes_deg, np.linspace(*span_db, _COLUMNS)),
                extent=(*span_db, -0.5, len(latitudes_deg) - 0.5),
                origin="lower",
                aspect="auto",
                interpolation="none",
                cmap="cividis",
                vmin=0,
                vmax=float(f"{rows.coverage.max():.2g}"),
            )
            title = f"{shortened(view.labels[name], 26)}: real" if model == "real" else model
            axes.set_title(title + " (simulated)" * (model in view.simulated(name)), fontsize=9)
            axes.set_yticks([])
            axes.grid(False)
            axes.locator_params("x", nbins=4)
        row[0].set_yticks(places, [f"{latitudes_deg[place]:g}" for place in places], fontsize=7)
        row[0].set_ylabel("Latitude (°)")
        row[1].set_xlabel("SINR threshold (dB)")
        bar = row[-1].inset_axes((1.06, 0, 0.05, 1))
        figure.colorbar(image, cax=bar, label="Coverage").ax.locator_params(nbins=3)
    return finished(figure, 0, margins=Margins(0.62, 1.0, across_in=0.18, down_in=0.68))
