"""List a date's files, downloading those that the archive lacks."""

from datetime import date
from pathlib import Path
from typing import Any

from satcov.elements.services.archive import Archive
from satcov.elements.services.fetch import Services, fetch
from satcov.pipeline.job import job
from satcov.storage import write_json

snakemake: Any

with job(snakemake.log[0]) as log:
    settings = snakemake.params.settings
    celestrak_url, spacetrack_url, timeout_s = snakemake.params.services
    state = Path(snakemake.params.state)
    files = fetch(
        Archive(Path(settings["archive"])),
        date.fromisoformat(snakemake.wildcards.date),
        settings["names"],
        Services(celestrak_url.rstrip("/"), spacetrack_url.rstrip("/"), timeout_s, state),
    )
    log.note("\n".join(map(str, files)))
    # A change to the user's own files must change this output, or nothing after it would rerun.
    body = {"files": list(map(str, files)), "own_files": settings["own_files"]}
    write_json(snakemake.output[0], "sources", body)
