"""Write what the run prints, and the tables to paste into a paper."""

from typing import Any

from satcov.files.storage import read_json, write_text
from satcov.pipeline.job import job
from satcov.pipeline.workfiles import load_account
from satcov.report.text import headline, shell_tables, summary
from satcov.report.view import View

snakemake: Any

with job(snakemake.log[0]):
    view = View.load(snakemake.input.tables, **snakemake.params.view)
    reading, day = read_json(snakemake.input.reading, "reading"), snakemake.wildcards.date
    orbits = map(load_account, snakemake.input.orbits)
    own = [f"{view.labels[o.constellation]}: {line}" for o in orbits for line in o.warnings]
    text = summary.as_text(view, day, [*reading["warnings"], *own], len(reading["skipped"]))
    write_text(snakemake.output.text, text)
    write_text(snakemake.output.markdown, headline.as_markdown(view, day))
    write_text(snakemake.output.latex, headline.as_latex(view, day))
    write_text(snakemake.output.shells_markdown, shell_tables.as_markdown(view, day))
    write_text(snakemake.output.shells_latex, shell_tables.as_latex(view, day))
