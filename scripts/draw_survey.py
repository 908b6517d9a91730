"""Draw the survey of latitudes, the outage and the scenarios."""

from typing import Any

from satcov.pipeline.job import job
from satcov.report.figures.saving import save_figures
from satcov.report.figures.survey import FIGURES
from satcov.report.view import View

snakemake: Any

with job(snakemake.log[0]):
    view = View.load(snakemake.input.tables, **snakemake.params.view)
    save_figures(FIGURES, view, snakemake.output)
