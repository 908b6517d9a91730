"""Record what went into the run."""

from pathlib import Path
from typing import Any

from satcov.files.storage import read_json, write_json
from satcov.pipeline.job import job
from satcov.pipeline.manifest import build_manifest, remove_left_out
from satcov.pipeline.workfiles import load_account

snakemake: Any

with job(snakemake.log[0]):
    folder = Path(snakemake.output[0]).parent
    orbits = [load_account(path) for path in snakemake.input.orbits]
    remove_left_out(folder, {o.constellation for o in orbits})
    manifest = build_manifest(
        folder,
        read_json(snakemake.input.reading, "reading"),
        orbits,
        snakemake.params.config,
        snakemake.input.outputs,
    )
    write_json(snakemake.output[0], "manifest", manifest)
