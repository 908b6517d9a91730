"""Build report.html."""

from pathlib import Path
from typing import Any

from satcov.files.storage import read_json, write_text
from satcov.pipeline.job import job
from satcov.report.pages.page import render_page
from satcov.report.view import View

snakemake: Any

with job(snakemake.log[0]):
    page = render_page(
        View.load(snakemake.input.tables, **snakemake.params.view),
        [Path(figure) for figure in snakemake.input.figures],
        read_json(snakemake.input.manifest, "manifest"),
    )
    write_text(snakemake.output[0], page)
