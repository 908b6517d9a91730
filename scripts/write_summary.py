"""Write the headline error table as text, Markdown and LaTeX."""

from typing import Any

from satcov.pipeline.job import job
from satcov.report import summary
from satcov.report.view import View
from satcov.storage import read_json, write_text

snakemake: Any

with job(snakemake.log[0]):
    view = View.load(snakemake.input.tables, **snakemake.params.view)
    reading, day = read_json(snakemake.input.reading, "reading"), snakemake.wildcards.date
    text = summary.as_text(view, day, reading["warnings"], len(reading["skipped"]))
    write_text(snakemake.output.text, text)
    write_text(snakemake.output.markdown, summary.as_markdown(view, day))
    write_text(snakemake.output.latex, summary.as_latex(view, day))
