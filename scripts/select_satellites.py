"""Pick one constellation out of the catalogue."""

from datetime import date
from typing import Any

from satcov.elements.selection import Selection
from satcov.loading.members import members_of
from satcov.pipeline.job import job
from satcov.pipeline.workfiles import load_catalogue_file, save_selected

snakemake: Any

with job(snakemake.log[0]) as log:
    selected = members_of(
        snakemake.wildcards.constellation,
        Selection(**snakemake.params.selection),
        load_catalogue_file(snakemake.input.catalogue),
        date.fromisoformat(snakemake.wildcards.date),
    )
    log.note(f"Selected {len(selected.sets)}; {len(selected.dropped)} more are unusable.")
    for warning in selected.warnings:
        log.say(f"Warning: {snakemake.wildcards.constellation}: {warning}")
    save_selected(selected, snakemake.output[0])
