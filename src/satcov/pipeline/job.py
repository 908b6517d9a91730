"""A job's log, its progress, and the cause of its failure.

The terminal learns all three from the log, since a job may be on another machine.
"""

import gc
import re
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, TextIO

from satcov.errors import SatcovError

_PROGRESS_EVERY_S = 5.0
_SAID, _PROGRESS, _FAILED = "satcov: ", "satcov progress: ", "satcov error: "


class Job:
    def __init__(self, title: str, log: TextIO) -> None:
        self.title, self._log = title, log
        self._last_shown_s, self._percent = time.monotonic(), 0

    def note(self, message: str) -> None:
        """For the log alone."""
        print(message, file=self._log, flush=True)

    def say(self, message: str) -> None:
        """For the user too."""
        self.note("\n".join(_SAID + line for line in message.splitlines()))
        print(message, file=sys.stderr, flush=True)

    def progress(self, share: float) -> None:
        if (percent := int(share * 20) * 5) != self._percent:
            self._percent = percent
            self.note(f"{_PROGRESS}{percent}%")
        if time.monotonic() - self._last_shown_s >= _PROGRESS_EVERY_S:
            self._last_shown_s = time.monotonic()
            print(f"  {self.title}: {share:.0%}", file=sys.stderr, flush=True)


class Logged(NamedTuple):
    """What a job has told so far."""

    said: tuple[str, ...] = ()
    percent: int = 0
    cause: str = ""


def read_log(path: Path) -> Logged:
    text, _, cause = path.read_text(encoding="utf-8", errors="replace").partition(_FAILED)
    percents = re.findall(rf"^{_PROGRESS}(\d+)%", text, re.MULTILINE)
    said = re.findall(rf"^{_SAID}(.*)\n", text, re.MULTILINE)
    return Logged(tuple(said), int(percents[-1]) if percents else 0, cause.strip())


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
            running.note("Interrupted.")
            sys.exit(130)
        except Exception as error:
            running.note(
                f"{traceback.format_exc()}{_FAILED}a fault in satcov, {error!r}; see {path}."
            )
            raise
        running.note(f"Done in {time.monotonic() - started_s:.1f} s.")
