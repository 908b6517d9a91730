"""A job's log, its progress, and the cause of its failure."""

import gc
import sys
import time
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from satcov.errors import SatcovError

_PROGRESS_EVERY_S = 5.0
_FAILED = "satcov error: "


class Job:
    def __init__(self, title: str, log: TextIO) -> None:
        self.title, self._log = title, log
        self._last_shown_s = time.monotonic()

    def note(self, message: str) -> None:
        """For the log alone."""
        print(message, file=self._log, flush=True)

    def say(self, message: str) -> None:
        self.note(message)
        print(message, file=sys.stderr, flush=True)

    def progress(self, share: float) -> None:
        if time.monotonic() - self._last_shown_s >= _PROGRESS_EVERY_S:
            self._last_shown_s = time.monotonic()
            self.say(f"  {self.title}: {share:.0%}")


class Failures:
    """Finds the causes in the logs that a run writes, since a job may be on another machine."""

    def __init__(self, folders: Iterable[Path]) -> None:
        self._folders = list(folders)
        self._before = self._logs()

    def _logs(self) -> set[tuple[Path, int]]:
        logs = (log for folder in self._folders for log in folder.glob("*.log"))
        return {(log, log.stat().st_mtime_ns) for log in logs}

    def causes(self) -> list[str]:
        texts = (log.read_text(encoding="utf-8") for log, _ in sorted(self._logs() - self._before))
        return [cause.strip() for text in texts if (cause := text.partition(_FAILED)[2])]


@contextmanager
def job(log_path: str) -> Iterator[Job]:
    """Bad input ends the job with a message in its log. Only a fault of ours leaves a traceback."""
    gc.freeze()  # spares the collector, and the exit, from going over all that imports made
    path, started_s = Path(log_path), time.monotonic()
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8") as log:
        running = Job(path.stem.replace("_", " ").replace(".", " "), log)
        try:
            yield running
        except (SatcovError, OSError) as error:
            running.note(f"{_FAILED}{error}")
            sys.exit(1)
        except KeyboardInterrupt:
            running.say("Interrupted. The same command resumes the run.")
            sys.exit(130)
        except Exception as error:
            running.note(
                f"{traceback.format_exc()}{_FAILED}a fault in satcov, {error!r}; see {path}."
            )
            raise
        running.note(f"Done in {time.monotonic() - started_s:.1f} s.")
