"""A job's log, progress and failure, on the terminal as well as in its log file."""

import gc
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from satcov.errors import SatcovError

_PROGRESS_EVERY_S = 5.0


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


@contextmanager
def job(log_path: str) -> Iterator[Job]:
    """Bad input ends the job with its message. Only a fault of ours leaves a traceback."""
    gc.freeze()  # spares the collector, and the exit, from going over all that imports made
    path, started_s = Path(log_path), time.monotonic()
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8") as log:
        running = Job(path.stem.replace("_", " ").replace(".", " "), log)
        try:
            yield running
        except (SatcovError, OSError) as error:
            running.say(f"\nError: {error}\n")
            sys.exit(1)
        except Exception:
            running.note(traceback.format_exc())
            raise
        running.note(f"Done in {time.monotonic() - started_s:.1f} s.")
