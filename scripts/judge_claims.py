"""Give a verdict on each of the paper's claims."""

from typing import Any

from satcov.paper.claims import claim_table
from satcov.pipeline.job import job
from satcov.tables import read_tables, write_table

snakemake: Any

with job(snakemake.log[0]):
    claims = claim_table(read_tables(snakemake.input.tables), snakemake.params.latitude)
    write_table(claims, snakemake.output[0])
