"""Put several dates side by side."""

from pathlib import Path
from typing import Any

from satcov.files.storage import write_text
from satcov.files.tables import read_tables, write_tables
from satcov.pipeline.by_date import read_runs, stacked, with_headline_models_only
from satcov.pipeline.job import job
from satcov.report.figures.dates import FIGURES
from satcov.report.figures.saving import save_figures
from satcov.report.pages import dates_page
from satcov.report.view import View
from satcov.scoring.dates import date_table

snakemake: Any

with job(snakemake.log[0]):
    output = snakemake.output
    runs = read_runs(snakemake.input.tables)
    if snakemake.params.is_headline:
        runs = with_headline_models_only(runs)
        # An earlier full run's table would pass for one of these dates.
        Path(output.page).with_name("shells.csv").unlink(missing_ok=True)
    tables = {name: stacked(runs, name) for name in snakemake.params.shell_tables}
    tables["dates"] = date_table(runs, snakemake.params.view["latitude_deg"])
    write_tables(tables, output.tables)

    shown = read_tables(output.tables)
    for name in ("simplest", "methods"):
        shown[name] = stacked(runs, name).drop(columns="date")
    view = View(shown, **snakemake.params.view)
    save_figures(FIGURES, view, output.figures)
    write_text(output.text, dates_page.as_text(view))
    pictures = [Path(path) for path in output.figures if path.endswith(".png")]
    write_text(output.page, dates_page.as_page(view, pictures))
