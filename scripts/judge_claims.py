"""Give a verdict on each of the paper's claims."""

from typing import Any

from satcov.files.tables import read_tables, write_table
from satcov.paper.analysis_claims import with_gamma_simulation
from satcov.paper.claims import claim_table
from satcov.paper.evidence import Evidence
from satcov.pipeline.job import job
from satcov.radio.budget import LinkBudget
from satcov.scoring.curves import load_curves

snakemake: Any

with job(snakemake.log[0]):
    params, files = snakemake.params, snakemake.input
    tables = read_tables(files.tables)
    link = LinkBudget(**params.budget).link(sidelobe_ends=params.settings["sidelobe_ends"])
    tables["accuracy"] = with_gamma_simulation(
        tables["accuracy"], link, params.mask_deg, params.seed
    )
    curves = {
        name: [*load_curves(real), *load_curves(models)]
        for name, real, models in zip(params.constellations, files.real, files.models, strict=True)
    }
    write_table(claim_table(Evidence(tables, curves, params.settings)), snakemake.output[0])
