"""Put several dates side by side."""

from pathlib import Path
from typing import Any

import pandas as pd

from satcov.files.storage import write_text
from satcov.files.tables import read_tables, write_tables
from satcov.pipeline.job import job
from satcov.report.figures.dates import FIGURES
from satcov.report.figures.saving import save_figures
from satcov.report.pages import dates_page
from satcov.report.view import View
from satcov.scoring.dates import date_table, shells_by_date

snakemake: Any

with job(snakemake.log[0]):
    files: dict[str, list[str]] = {}
    for path in snakemake.input.tables:
        files.setdefault(Path(path).parents[1].name, []).append(path)
    runs = {day: read_tables(paths) for day, paths in files.items()}
    outputs = {Path(path).name: path for path in snakemake.output}
    dates = date_table(runs, snakemake.params.view["latitude_deg"])
    csvs = [outputs["dates.csv"], outputs["shells.csv"]]
    write_tables({"dates": dates, "shells": shells_by_date(runs)}, csvs)
    tables = read_tables(csvs) | {
        name: pd.concat([run[name] for run in runs.values()], ignore_index=True)
        for name in ("simplest", "methods")
    }
    view = View(tables, **snakemake.params.view)
    save_figures(FIGURES, view, [x for x in outputs.values() if x.endswith((".png", ".pdf"))])
    write_text(outputs["dates.txt"], dates_page.as_text(view))
    pictures = [Path(outputs["dates.png"]), Path(outputs["shells.png"])]
    write_text(outputs["dates.html"], dates_page.as_page(view, pictures))
