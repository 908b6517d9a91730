"""Read a date's element sets, and record where they came from."""

from datetime import date
from pathlib import Path
from typing import Any

from satcov.elements.catalogue import load_catalogue
from satcov.pipeline.job import job
from satcov.pipeline.manifest import describe_inputs
from satcov.pipeline.workfiles import save_catalogue
from satcov.storage import read_json, write_json

snakemake: Any

with job(snakemake.log[0]) as log:
    settings, sources = snakemake.params.settings, snakemake.input.sources
    files = read_json(sources[0], "sources")["files"] if sources else [settings["elements"]]
    paths = [Path(file) for file in files]
    names = Path(settings["names"]) if settings["names"] else None
    catalogue = load_catalogue(
        paths, names, settings["day"] and date.fromisoformat(settings["day"])
    )
    log.note(f"Read {len(catalogue.sets)} objects.")
    for count, skipped in enumerate(catalogue.skipped):
        (log.say if count < 10 else log.note)(f"Warning: {skipped}")
    for warning in catalogue.warnings:
        log.say(f"Warning: {warning}")
    save_catalogue(catalogue, snakemake.output.catalogue)
    inputs = describe_inputs(paths, "elements") + describe_inputs([names] if names else [], "names")
    body = {"inputs": inputs, "warnings": catalogue.warnings, "skipped": catalogue.skipped}
    write_json(snakemake.output.reading, "reading", body)
