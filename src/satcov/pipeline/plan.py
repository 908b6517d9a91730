"""What a run will make, and from which files: all that must be known before any job starts."""

import hashlib
import uuid
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from satcov import bundle
from satcov.config import Config, today
from satcov.elements.formats.containers import list_files
from satcov.elements.reader import read_sets
from satcov.elements.services.archive import Archive
from satcov.elements.services.fetch import needs_history
from satcov.errors import SatcovError
from satcov.pipeline.run import job_dates, run_today
from satcov.storage import PARTIAL_SUFFIX, write_text

if TYPE_CHECKING:
    from filelock import BaseFileLock


def _signature(files: Iterable[Path]) -> list[tuple[str, int, int]]:
    return [(str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in files]


@dataclass(frozen=True)
class Plan:
    config: Config
    sources: dict[str, str]  # each date's source: bundled, elements or archive
    today: date  # the same for every job of the run

    @classmethod
    def of(cls, config: Config) -> "Plan":
        sources: dict[str, str] = {}
        dated_source = "elements" if config.elements else "archive"
        for entry in config.date:
            if entry == "bundled" and config.elements:
                own = read_sets([Path(config.elements)], checksums=config.checksums)
                sources[own.date.isoformat()] = "elements"
            elif entry == "bundled":
                sources[bundle.CATALOGUE_DATE] = "bundled"
            elif entry != "today":
                sources.setdefault(entry, dated_source)
        began = run_today() or today()
        if "today" in config.date:
            # A job's date that the config does not name is the day on which its run began.
            unnamed = [day for day in job_dates() if day not in sources]
            began = date.fromisoformat(unnamed[0]) if unnamed else began
            sources.setdefault(began.isoformat(), dated_source)
        plan = cls(config, dict(sorted(sources.items())), began)
        if not job_dates():
            plan._check_history()
        return plan

    def _check_history(self) -> None:
        """Space-Track locks accounts that take history in bulk."""
        archive, most = Archive(Path(self.config.archive)), self.config.max_history_dates
        dates = [day for day, source in self.sources.items() if source == "archive"]
        if len(dates) <= most:
            return
        lacking = [
            day
            for day in dates
            if needs_history(
                archive, date.fromisoformat(day), self.fetching(day)["names"], self.today
            )
        ]
        if len(lacking) > most:
            raise SatcovError(
                f"date: the archive lacks {len(lacking)} past date(s), from {lacking[0]} to "
                f"{lacking[-1]}, and max_history_dates is {most}. Space-Track's rules send large "
                "history queries to its yearly files, and it may lock an account that makes them. "
                "Nothing was asked for. Download the yearly files by hand and give them as "
                f"elements=, or set max_history_dates={len(lacking)} to ask all the same."
            )

    @property
    def out(self) -> str:
        return Path(self.config.out).as_posix()

    @property
    def state(self) -> Path:
        return Path(self.config.out, ".state")

    def fetching(self, day: str) -> dict[str, Any]:
        """The settings of the download job. The user's own files are watched, downloads are not."""
        own = Archive(Path(self.config.archive)).own_files(date.fromisoformat(day))
        names: list[str] = []
        needed: set[str] = set()
        for key, constellation in self.config.chosen.items():
            wanted = constellation.names_to_download()
            if not (wanted or constellation.walker or own):
                raise SatcovError(
                    f"constellations.{key}.download_names: needed for date={day}, to say which "
                    "names to ask the services for, such as [IRIDIUM]."
                )
            names += [name for name in wanted if name not in names]
            needed.update(wanted if len(wanted) == 1 else ())
        if not (names or own):
            raise SatcovError(f"date={day}: planned constellations need no data. Leave out date=.")
        return {
            "archive": self.config.archive,
            "names": names,
            "may_be_empty": [name for name in names if name not in needed],
            "own_files": _signature(own),
        }

    @property
    def services(self) -> tuple[str, str, float]:
        """The addresses of CelesTrak and Space-Track, and the time-out in seconds."""
        config = self.config
        return config.celestrak_url, config.spacetrack_url, config.download_timeout_s

    def reading(self, day: str) -> dict[str, Any]:
        """The settings of the reading job."""
        source = self.sources[day]
        elements = str(bundle.CATALOGUE) if source == "bundled" else self.config.elements
        watched = [Path(place) for place in (elements, self.config.names) if place]
        is_dated_by_user = source == "archive" or "bundled" not in self.config.date
        return {
            "elements": elements,
            "names": self.config.names,
            "checksums": self.config.checksums,
            "day": day if is_dated_by_user or len(self.sources) > 1 else None,
            "files": _signature(file for place in watched for file in list_files(place)),
        }

    def owner(self, metadata: Path) -> str:
        """Names the records with which Snakemake judges whether results are current.

        They belong to one working folder and one spelling of `out`. Results that were made under
        other records must be made again, since Snakemake would take them as current unseen.
        """
        identity = metadata / "satcov-id"
        if not identity.exists():
            write_text(identity, uuid.uuid4().hex)
        return hashlib.sha256(f"{identity.read_text()} {self.out}".encode()).hexdigest()[:12]

    def lock(self) -> "list[BaseFileLock]":
        """Keep other runs out of these dates, and sweep up after a killed one.

        Unlike Snakemake's own lock, these end with the process, however it ends.
        """
        from filelock import FileLock, Timeout  # slow to import

        locks: list[BaseFileLock] = []
        for day in self.sources:
            locks.append(FileLock(self.state / f"{day}.lock", timeout=0, thread_local=False))
            try:
                self.state.mkdir(parents=True, exist_ok=True)
                locks[-1].acquire()
            except Timeout:
                raise SatcovError(f"{self.out}/{day}: another run is writing here.") from None
            except OSError as error:
                raise SatcovError(f"out: cannot write to {self.out}: {error.strerror}.") from None
            for leftover in Path(self.out, day).rglob(f".*{PARTIAL_SUFFIX}"):
                leftover.unlink(missing_ok=True)
        return locks
