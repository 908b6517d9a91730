"""From a date's settings to its catalogue: the two steps that the jobs and the library share."""

from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from satcov.elements.catalogue import load_catalogue
from satcov.elements.reader import Catalogue
from satcov.elements.services.archive import Archive
from satcov.elements.services.fetch import Services, empty_names, fetch


def find_sources(
    day: date,
    fetching: Mapping[str, Any],
    addresses: Sequence[Any],
    today: date | None,
    stop_sign: Path | None = None,
) -> dict[str, Any]:
    """A date's files, downloaded if need be. The settings are `Plan.fetching` and `.services`."""
    archive, names = Archive(Path(fetching["archive"])), fetching["names"]
    celestrak_url, spacetrack_url, timeout_s = addresses
    services = Services(celestrak_url, spacetrack_url, timeout_s, archive.state, today, stop_sign)
    files = fetch(archive, day, names, services, fetching["may_be_empty"])
    return {
        "files": list(map(str, files)),
        "empty_names": [] if fetching["own_files"] else empty_names(archive, day, names),
        # A change to the user's own files must change this, or no later job would rerun.
        "own_files": fetching["own_files"],
    }


def read_sources(reading: Mapping[str, Any], sources: Mapping[str, Any]) -> Catalogue:
    """The catalogue in what `find_sources` found. The settings are `Plan.reading`."""
    catalogue = load_catalogue(
        [Path(file) for file in sources["files"]],
        Path(reading["names"]) if reading["names"] else None,
        date.fromisoformat(reading["day"]) if reading["day"] else None,
        reading["checksums"],
    )
    catalogue.empty_downloads = sources.get("empty_names", [])
    return catalogue
