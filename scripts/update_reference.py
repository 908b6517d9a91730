"""Copy the default run's headline outputs to where they are committed."""

import shutil
from typing import Any

from satcov.files.storage import atomic
from satcov.pipeline.job import job

snakemake: Any

with job(snakemake.log[0]):
    for source, target in zip(snakemake.input, snakemake.output, strict=True):
        with atomic(target) as scratch:
            shutil.copyfile(source, scratch)
