"""Score every model against the real network."""

from typing import Any

from satcov.pipeline.job import job
from satcov.tables import write_tables
from satcov.validation import scores
from satcov.validation.curves import load_curves

snakemake: Any

with job(snakemake.log[0]):
    params, files = snakemake.params, snakemake.input
    comparisons = [
        comparison
        for name, *paths in zip(
            params.constellations, files.real, files.next_day, files.models, strict=True
        )
        for comparison in scores.compare(name, *map(load_curves, paths))
    ]
    errors, holdout = scores.error_table(comparisons), scores.holdout_table(comparisons)
    tables = {
        "coverage": scores.coverage_table(comparisons),
        "errors": errors,
        "holdout": holdout,
        "simplest": scores.simplest_table(errors, holdout, params.tolerance_pp),
        "rates": scores.rate_table(comparisons),
        "sensitivity": scores.sensitivity_table(comparisons, params.latitude),
    }
    write_tables(tables, snakemake.output)
