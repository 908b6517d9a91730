"""Draw what the headline latitude sees: coverage against threshold, its errors, and handovers."""

from functools import partial
from typing import Any

from satcov.pipeline.job import job
from satcov.report.figures.coverage import coverage_figure
from satcov.report.figures.headline import FIGURES
from satcov.report.figures.saving import save_figures
from satcov.report.view import View

snakemake: Any

with job(snakemake.log[0]):
    view = View.load(snakemake.input.tables, **snakemake.params.view)
    drawers = {f"coverage-{name}": partial(coverage_figure, name=name) for name in view.labels}
    save_figures({**FIGURES, **drawers}, view, snakemake.output)
