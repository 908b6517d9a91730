"""Score every model against the real network, in the survey and in each scenario."""

from typing import Any

from satcov.files.storage import read_json
from satcov.files.tables import write_tables
from satcov.pipeline.curve_files import load_curves
from satcov.pipeline.job import job
from satcov.scoring.handovers import handover_table
from satcov.scoring.run_tables import run_tables
from satcov.scoring.scores import Comparison, pair_up

snakemake: Any

with job(snakemake.log[0]):
    files = snakemake.input
    params = snakemake.params
    comparisons: list[Comparison] = []
    for name, first, held_out in zip(params.names, files.curves, files.held_out, strict=True):
        comparisons += pair_up(name, load_curves(first), load_curves(held_out))
    tables = run_tables(comparisons, params.scenarios, params.latitude, params.tolerance_pp)
    rows = [row for path in files.handovers for row in read_json(path, "handovers")["rows"]]
    tables["handovers"] = handover_table(rows)
    write_tables(tables, snakemake.output)
