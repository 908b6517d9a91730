"""The download archive: a folder per date, each download byte for byte beside its receipt.

A file with no receipt is the user's own, and stands for the whole of its date.
"""

import hashlib
import re
from dataclasses import asdict, dataclass
from datetime import UTC, date, datetime
from pathlib import Path

from satcov.elements.formats.containers import RECEIPT_SUFFIX, list_files
from satcov.errors import SatcovError
from satcov.storage import atomic, read_json, sha256, write_json


@dataclass(frozen=True)
class Receipt:
    source: str
    name: str  # what was asked for, such as STARLINK
    url: str
    retrieved_utc: str
    sha256: str
    sets: int
    epoch_days: list[str]  # the days of history that it holds; empty for current elements


def _receipt_path(file: Path) -> Path:
    return file.with_name(file.name + RECEIPT_SUFFIX)


def read_receipt(file: Path) -> Receipt | None:
    path = _receipt_path(file)
    if not path.exists():
        return None
    try:
        return Receipt(**read_json(path, "receipt"))
    except TypeError:
        raise SatcovError(f"{path}: the receipt is damaged. Restore it from a backup.") from None


@dataclass(frozen=True)
class Archive:
    root: Path

    def _files(self, day: date) -> list[Path]:
        folder = self.root / day.isoformat()
        return list_files(folder) if folder.is_dir() else []

    def own_files(self, day: date) -> list[Path]:
        return [file for file in self._files(day) if not _receipt_path(file).exists()]

    def downloads(self, day: date, name: str) -> dict[Path, Receipt]:
        """The day's downloads for a name, checked against their hashes."""
        found = {}
        for file in self._files(day):
            receipt = read_receipt(file)
            if receipt and receipt.name == name:
                if sha256(file) != receipt.sha256:
                    raise SatcovError(
                        f"{file}: changed since it was downloaded. Restore it, or delete "
                        f"{_receipt_path(file).name} to use it as your own file."
                    )
                found[file] = receipt
        return found

    def store(self, day: date, download: "Download") -> None:
        stem = re.sub(r"\W", "_", download.name.lower()) + download.suffix
        file = self.root / day.isoformat() / f"{download.source}-{stem}"
        receipt = Receipt(
            download.source,
            download.name,
            download.url,
            datetime.now(UTC).isoformat(timespec="seconds"),
            hashlib.sha256(download.body).hexdigest(),
            download.sets,
            [epoch_day.isoformat() for epoch_day in download.epoch_days],
        )
        # The receipt goes first: alone it is ignored, but data alone would pass for the user's.
        with atomic(file) as scratch:
            scratch.write_bytes(download.body)
            write_json(_receipt_path(file), "receipt", asdict(receipt))


@dataclass(frozen=True)
class Download:
    """A reply that has been validated."""

    source: str
    name: str
    url: str
    suffix: str
    body: bytes
    sets: int
    epoch_days: tuple[date, ...] = ()
