"""Tabulate the paper's analysis beside simulations of its own model."""

from typing import Any

from satcov.files.tables import write_tables
from satcov.paper import theory
from satcov.pipeline.job import job
from satcov.radio.budget import LinkBudget

snakemake: Any

with job(snakemake.log[0]):
    params = snakemake.params
    link = LinkBudget(**params.budget).link(sidelobe_ends=params.sidelobe_ends)
    tables = {
        "accuracy": theory.accuracy_table(link, params.mask_deg, params.seed),
        "lemma2": theory.lemma2_table(params.mask_deg, params.seed),
        "fading": theory.fading_table(),
        "sketch": theory.sketch_table(params.seed),
    }
    write_tables(tables, snakemake.output)
