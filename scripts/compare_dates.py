"""Put several dates side by side."""

from pathlib import Path
from typing import Any

import pandas as pd

from satcov.files.tables import read_tables, write_table
from satcov.pipeline.job import job
from satcov.report.dates_figure import dates_figure
from satcov.report.saving import save_figures
from satcov.report.view import View
from satcov.scoring.dates import date_table

snakemake: Any

with job(snakemake.log[0]):
    files: dict[str, list[str]] = {}
    for path in snakemake.input.tables:
        files.setdefault(Path(path).parents[1].name, []).append(path)
    runs = {day: read_tables(paths) for day, paths in files.items()}
    table, *figures = snakemake.output
    write_table(date_table(runs, snakemake.params.view["latitude_deg"]), table)
    tables = read_tables([table]) | {
        name: pd.concat([run[name] for run in runs.values()], ignore_index=True)
        for name in ("simplest", "methods")
    }
    save_figures({"dates": dates_figure}, View(tables, **snakemake.params.view), figures)
