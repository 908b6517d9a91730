"""Provenance: what went into a run, and what came out."""

import platform
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import Any

from satcov.elements.formats.containers import list_files
from satcov.elements.services.archive import read_receipt
from satcov.files import bundle
from satcov.files.storage import sha256
from satcov.pipeline.workfiles import Account

_PACKAGES = (
    *("satcov", "snakemake", "sgp4", "skyfield", "numpy", "scipy", "pandas", "matplotlib"),
    *("plotly", "pydantic", "requests"),
)


def describe_inputs(paths: Iterable[Path], role: str) -> list[dict[str, Any]]:
    described = []
    for file in (file for path in paths for file in list_files(path)):
        entry = {"role": role, "file": str(file), "source": "user", "sha256": sha256(file)}
        if file == bundle.CATALOGUE:
            entry |= {"file": f"data/{file.name}", "source": "bundled Space-Track catalogue"}
        elif receipt := read_receipt(file):
            entry |= asdict(receipt) | {"sha256": entry["sha256"]}
        described.append(entry)
    return described


def remove_left_out(folder: Path, chosen: set[str]) -> None:
    """An earlier run's fit and figure of a constellation now left out would pass for current."""
    for name in {work.name for work in (folder / "work").iterdir() if work.is_dir()} - chosen:
        figures = [f"figures/coverage-{name}.{suffix}" for suffix in ("png", "pdf")]
        for stale in (f"fits/{name}.json", *figures):
            (folder / stale).unlink(missing_ok=True)


def build_manifest(
    folder: Path,
    reading: Mapping[str, Any],
    orbits: Sequence[Account],
    config: Mapping[str, Any],
    outputs: Iterable[str],
) -> dict[str, Any]:
    return {
        "date": folder.name,
        "credit": bundle.DATA_CREDIT,
        "inputs": reading["inputs"],
        "warnings": [
            *reading["warnings"],
            *(f"{o.constellation}: {line}" for o in orbits for line in o.warnings),
        ],
        "skipped_records": len(reading["skipped"]),
        "epochs": {
            o.constellation: {"start_utc": o.start_utc, "oldest_and_newest_utc": o.epochs_utc}
            for o in orbits
            if o.used
        },
        "seed": config["seed"],
        "config": config,
        "versions": {"python": platform.python_version()} | {n: version(n) for n in _PACKAGES},
        "outputs": {Path(p).relative_to(folder).as_posix(): sha256(p) for p in sorted(outputs)},
    }
