"""Read a date's element sets, and record where they came from."""

from pathlib import Path
from typing import Any

from satcov.files.storage import read_json, write_json
from satcov.loading.sources import read_sources
from satcov.pipeline.job import job
from satcov.pipeline.manifest import describe_inputs
from satcov.pipeline.workfiles import remove_obsolete_files, save_catalogue

snakemake: Any
BAD_RECORDS_SHOWN = 10  # the log and skipped.csv have them all

with job(snakemake.log[0]) as log:
    settings = snakemake.params.settings
    if snakemake.input.sources:
        sources = read_json(snakemake.input.sources[0], "sources")
    else:
        sources = {"files": [settings["elements"]]}
    catalogue = read_sources(settings, sources)
    log.note(f"Read {len(catalogue.sets)} objects.")
    for record in catalogue.skipped[:BAD_RECORDS_SHOWN]:
        log.say(f"Warning: {record}")
    for record in catalogue.skipped[BAD_RECORDS_SHOWN:]:
        log.note(f"Warning: {record}")
    for warning in catalogue.warnings:
        log.say(f"Warning: {warning}")
    save_catalogue(catalogue, snakemake.output.catalogue)
    remove_obsolete_files(Path(snakemake.output.catalogue).parent)
    inputs = describe_inputs(map(Path, sources["files"]), "elements")
    if settings["names"]:
        inputs += describe_inputs([Path(settings["names"])], "names")
    body = {"inputs": inputs, "warnings": catalogue.warnings, "skipped": catalogue.skipped}
    write_json(snakemake.output.reading, "reading", body)
