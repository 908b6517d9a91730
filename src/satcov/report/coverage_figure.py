"""Coverage against threshold at the headline site, with each model's error below."""

from matplotlib.figure import Figure

from satcov.report.style import new_figure, plot_models, say_absent, shared_legend
from satcov.report.view import View


def coverage_figure(view: View, name: str) -> Figure:
    rows, title = view.at_site("coverage", name), f"{view.labels[name]} at {view.site}"
    if rows.empty:
        figure = new_figure(1.5, 6)
        say_absent(figure.add_subplot(title=title), view.why_absent(name))
        return figure
    figure = new_figure(5.4, 6)
    top, bottom = figure.subplots(2, sharex=True, height_ratios=[3, 2])
    real = rows[rows.model == "real"].set_index("threshold_db")
    rows = rows.assign(error_pp=100 * (rows.coverage - rows.threshold_db.map(real.coverage)))
    plot_models(top, rows, "threshold_db", "coverage")
    plot_models(bottom, rows[rows.model != "real"], "threshold_db", "error_pp")
    noise_pp = 200 * real.standard_error
    band = {"color": "#bbb", "lw": 0, "label": "±2 standard errors"}
    bottom.fill_between(real.index, -noise_pp, noise_pp, **band)
    top.set(title=title, ylabel="Coverage probability", ylim=(-0.02, 1.02))
    bottom.set(xlabel="SINR threshold (dB)", ylabel="Model less real (pp)")
    bottom.margins(x=0)
    shared_legend(figure, 4)
    return figure
