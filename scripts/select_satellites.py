"""Pick one constellation out of the catalogue."""

from datetime import date
from typing import Any

from satcov.elements.selection import Selection, members_of
from satcov.pipeline.job import job
from satcov.pipeline.workfiles import load_catalogue_file, save_members

snakemake: Any

with job(snakemake.log[0]) as log:
    members = members_of(
        snakemake.wildcards.constellation,
        Selection(**snakemake.params.selection),
        load_catalogue_file(snakemake.input.catalogue),
        date.fromisoformat(snakemake.wildcards.date),
    )
    log.note(f"Selected {len(members.sets)}; {len(members.dropped)} more are unusable.")
    for warning in members.warnings:
        log.say(f"Warning: {snakemake.wildcards.constellation}: {warning}")
    save_members(members, snakemake.output[0])
