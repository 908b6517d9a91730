"""Finds a date's files in the archive, and downloads only what it lacks."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

from filelock import FileLock

from satcov import bundle
from satcov.elements.services.archive import Archive, Download, Receipt
from satcov.elements.services.celestrak import download_current
from satcov.elements.services.spacetrack import CREDENTIALS, SpaceTrack, has_credentials
from satcov.errors import SatcovError


@dataclass(frozen=True)
class Services:
    celestrak_url: str
    spacetrack_url: str
    timeout_s: float
    state: Path  # a folder for the lock and the request times


def _around(day: date, reach: int) -> list[date]:
    return [day + timedelta(days=step) for step in range(-reach, reach + 1)]


def _holdings(archive: Archive, day: date, name: str) -> tuple[dict[Path, Receipt], list[date]]:
    """The downloads that serve a date, and the days of history that it still needs.

    A date needs its own day and the two beside it, so it shares history with its neighbours.
    """
    own = archive.downloads(day, name)
    if any(not receipt.epoch_days for receipt in own.values()):
        return own, []
    needed = {d.isoformat() for d in _around(day, 1)}
    held = {
        file: receipt
        for neighbour in _around(day, 2)
        for file, receipt in archive.downloads(neighbour, name).items()
        if needed.intersection(receipt.epoch_days)
    }
    missing = needed.difference(*(receipt.epoch_days for receipt in held.values()))
    return held, [] if own else sorted(map(date.fromisoformat, missing))


def _download_history(
    archive: Archive, day: date, wanted: dict[str, list[date]], services: Services, any_held: bool
) -> None:
    if not has_credentials():
        raise SatcovError(
            f"date={day}: the archive lacks {', '.join(wanted)} for this date. To download it, get "
            f"a free account at space-track.org and set {' and '.join(CREDENTIALS)} in the "
            f"environment. Or put your own file in {archive.root / day.isoformat()}."
            + (" Or use date=bundled." if day.isoformat() == bundle.CATALOGUE_DATE else "")
        )
    ledger = services.state / "spacetrack-requests.json"
    client = SpaceTrack(services.spacetrack_url, services.timeout_s, ledger)
    waiting: list[Download] = []
    finished = False
    try:
        for name, days in wanted.items():
            waiting.append(client.history(name, days))
            # An empty reply is believed only once the date has given some data.
            any_held = any_held or waiting[-1].sets > 0
            while any_held and waiting:
                archive.store(day, waiting.pop())
        finished = True
    finally:
        client.close(log_out=finished)
    if waiting:
        raise SatcovError(
            f"date={day}: Space-Track has no element sets for {', '.join(wanted)} near this date."
        )


def fetch(archive: Archive, day: date, names: Sequence[str], services: Services) -> list[Path]:
    """The files that hold the named objects on `day`: the user's own, else downloads."""
    if own := archive.own_files(day):
        return own
    services.state.mkdir(parents=True, exist_ok=True)
    with FileLock(services.state / "download.lock"):
        before = {name: _holdings(archive, day, name) for name in names}
        wanted = {name: days for name, (_, days) in before.items() if days}
        today = datetime.now(UTC).date()
        if day == today:
            for name in wanted:
                current = download_current(services.celestrak_url, name, day, services.timeout_s)
                archive.store(day, current)
        elif wanted:
            # Today's history is unfinished, and may be asked for only once.
            wanted = {name: [d for d in days if d < today] for name, days in wanted.items()}
            if wanted := {name: days for name, days in wanted.items() if days}:
                any_held = any(r.sets for held, _ in before.values() for r in held.values())
                _download_history(archive, day, wanted, services, any_held)
        held = (item for name in names for item in _holdings(archive, day, name)[0].items())
        files = [file for file, receipt in held if receipt.sets]
    if not files:
        raise SatcovError(f"date={day}: there are no element sets for {', '.join(names)}.")
    return files
