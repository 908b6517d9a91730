"""Provenance: what went into a run, and what came out."""

import platform
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from importlib.metadata import version
from itertools import chain
from pathlib import Path
from typing import Any

from satcov.elements.services.archive import read_receipt
from satcov.files import bundle
from satcov.files.containers import list_files
from satcov.files.storage import sha256, write_json
from satcov.pipeline.workfiles import Account

_PACKAGES = (
    *("satcov", "snakemake", "sgp4", "skyfield", "numpy", "scipy", "pandas", "matplotlib"),
    *("plotly", "pydantic", "requests"),
)


def describe_inputs(paths: Iterable[Path], role: str) -> list[dict[str, Any]]:
    described = []
    for file in chain.from_iterable(map(list_files, paths)):
        digest = sha256(file)
        entry = {"role": role, "file": str(file), "source": "user", "sha256": digest}
        receipt = read_receipt(file)
        if file == bundle.CATALOGUE:
            entry |= {"file": f"data/{file.name}", "source": "bundled Space-Track catalogue"}
        elif receipt:
            entry |= asdict(receipt)
            entry["sha256"] = digest  # of the file as it is now, and not as it was downloaded
        described.append(entry)
    return described


def remove_left_out(folder: Path, chosen: set[str]) -> None:
    """An earlier run's fit and figure of a constellation now left out would pass for current."""
    ever_run = {work.name for work in (folder / "work").iterdir() if work.is_dir()}
    for name in ever_run - chosen:
        figures = [f"figures/coverage-{name}.{suffix}" for suffix in ("png", "pdf")]
        for stale in (f"fits/{name}.json", *figures):
            (folder / stale).unlink(missing_ok=True)


def write_manifest(
    path: Path,
    reading: Mapping[str, Any],
    accounts: Sequence[Account],
    config: Mapping[str, Any],
    results: Iterable[str],
) -> None:
    """`path` lies in the date's folder, and `results` are the files to record."""
    folder = path.parent
    warnings = list(reading["warnings"])
    epochs = {}
    for account in accounts:
        warnings += [f"{account.constellation}: {warning}" for warning in account.warnings]
        if account.used:
            epochs[account.constellation] = {
                "start_utc": account.start_utc,
                "oldest_and_newest_utc": account.epochs_utc,
            }
    versions = {"python": platform.python_version()}
    versions |= {package: version(package) for package in _PACKAGES}
    outputs = {Path(file).relative_to(folder).as_posix(): sha256(file) for file in sorted(results)}
    manifest = {
        "date": folder.name,
        "credit": bundle.DATA_CREDIT,
        "inputs": reading["inputs"],
        "warnings": warnings,
        "skipped_records": len(reading["skipped"]),
        "epochs": epochs,
        "seed": config["seed"],
        "config": config,
        "versions": versions,
        "outputs": outputs,
    }
    write_json(path, "manifest", manifest)
