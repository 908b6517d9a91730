"""Outage on a log axis at the headline site, where the tails can be seen."""

from matplotlib.figure import Figure

from satcov.report.figures.coverage import NOISE_BAND
from satcov.report.figures.layout import finished, panels
from satcov.report.figures.palette import MAIN_MODELS
from satcov.report.figures.scales import fall_db, outage_scale
from satcov.report.figures.style import plot_models
from satcov.report.text.words import simulated_note
from satcov.report.view import View


def outage_figure(view: View) -> Figure:
    figure, filled = panels(view.naming_scenarios(), lambda n: view.at_site("outage_curves", n))
    for _, axes, rows in filled:
        rows = rows[rows.model.isin(MAIN_MODELS)]
        real = rows[rows.model == "real"]
        noise = 2 * real.outage_standard_error
        axes.fill_between(real.threshold_db, real.outage - noise, real.outage + noise, **NOISE_BAND)
        plot_models(axes, rows, "threshold_db", "outage")
        outage_scale(axes, rows.outage)
        axes.set(xlabel=f"SINR threshold (dB), at {view.site}", xmargin=0.02)
        axes.set_xlim(right=fall_db(rows.assign(coverage=1 - rows.outage), ["model"], 0.01)[1])
        axes.locator_params("x", nbins=6)
    return finished(figure, 4, simulated_note(view, MAIN_MODELS))
