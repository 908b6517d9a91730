"""Tabulate the paper's analysis beside simulations of its own model."""

from typing import Any

from satcov.files.tables import read_tables, write_table, write_tables
from satcov.paper import theory
from satcov.paper.analysis_claims import with_gamma_simulation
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
    write_tables(tables, snakemake.output.tables)
    # The claims need one more simulation, which is made here so that the run's end need not wait.
    written = read_tables(snakemake.output.tables)["accuracy"]
    extended = with_gamma_simulation(written, link, params.mask_deg, params.seed)
    write_table(extended, snakemake.output.accuracy)
