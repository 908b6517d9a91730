"""Draw the models against the real network: at the headline latitude, and over the survey."""

from functools import partial
from typing import Any

from satcov.pipeline.job import job
from satcov.report.figures import headline, survey
from satcov.report.figures.coverage import coverage_figure
from satcov.report.figures.saving import save_figures
from satcov.report.view import View

snakemake: Any

with job(snakemake.log[0]):
    view = View.load(snakemake.input.tables, **snakemake.params.view)
    of_each = {f"coverage-{name}": partial(coverage_figure, name=name) for name in view.labels}
    save_figures({**headline.FIGURES, **survey.FIGURES, **of_each}, view, snakemake.output)
