"""Read a date's element sets, and record where they came from."""

from pathlib import Path
from typing import Any

from satcov.files.storage import read_json, write_json
from satcov.loading.sources import read_sources
from satcov.pipeline.job import job
from satcov.pipeline.manifest import describe_inputs
from satcov.pipeline.workfiles import save_catalogue

snakemake: Any

with job(snakemake.log[0]) as log:
    settings, fetched = snakemake.params.settings, snakemake.input.sources
    sources = read_json(fetched[0], "sources") if fetched else {"files": [settings["elements"]]}
    catalogue = read_sources(settings, sources)
    log.note(f"Read {len(catalogue.sets)} objects.")
    for count, skipped in enumerate(catalogue.skipped):
        (log.say if count < 10 else log.note)(f"Warning: {skipped}")
    for warning in catalogue.warnings:
        log.say(f"Warning: {warning}")
    save_catalogue(catalogue, snakemake.output.catalogue)
    inputs = describe_inputs(map(Path, sources["files"]), "elements")
    inputs += describe_inputs([Path(settings["names"])] if settings["names"] else [], "names")
    body = {"inputs": inputs, "warnings": catalogue.warnings, "skipped": catalogue.skipped}
    write_json(snakemake.output.reading, "reading", body)
