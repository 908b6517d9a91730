"""Put several dates side by side."""

from pathlib import Path
from typing import Any

from satcov.pipeline.job import job
from satcov.report.dates_figure import dates_figure
from satcov.report.style import save_figures
from satcov.report.view import View
from satcov.tables import read_tables, write_table
from satcov.validation.dates import date_table

snakemake: Any

with job(snakemake.log[0]):
    files: dict[str, list[str]] = {}
    for path in snakemake.input.tables:
        files.setdefault(Path(path).parents[1].name, []).append(path)
    runs = {day: read_tables(paths) for day, paths in files.items()}
    table, *figures = snakemake.output
    write_table(date_table(runs, snakemake.params.view["latitude_deg"]), table)
    save_figures({"dates": dates_figure}, View.load([table], **snakemake.params.view), figures)
