"""Draw each constellation's coverage against threshold."""

from functools import partial
from typing import Any

from satcov.pipeline.job import job
from satcov.report.coverage_figure import coverage_figure
from satcov.report.saving import save_figures
from satcov.report.view import View

snakemake: Any

with job(snakemake.log[0]):
    view = View.load(snakemake.input.tables, **snakemake.params.view)
    drawers = {f"coverage-{name}": partial(coverage_figure, name=name) for name in view.labels}
    save_figures(drawers, view, snakemake.output)
