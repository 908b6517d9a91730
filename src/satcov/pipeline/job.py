"""A job's log: what it tells the user, and the cause of its failure.

The terminal learns both from the log, since a job may be on another machine.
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

# These begin the lines of a log that are meant for the user.
_SAID = "satcov: "
_FAILED = "satcov error: "


class Job(NamedTuple):
    log: TextIO

    def note(self, message: str) -> None:
        """For the log alone."""
        print(message, file=self.log, flush=True)

    def say(self, message: str) -> None:
        """For the user too."""
        self.note("\n".join(_SAID + line for line in message.splitlines()))
        print(message, file=sys.stderr, flush=True)


def read_log(path: Path) -> tuple[list[str], str]:
    """The lines that a job has said so far, and the cause of its failure, if any."""
    text, _, cause = path.read_text(encoding="utf-8", errors="replace").partition(_FAILED)
    return re.findall(rf"^{_SAID}(.*)\n", text, re.MULTILINE), cause.strip()


@contextmanager
def job(log_path: str) -> Iterator[Job]:
    """Bad input ends the job with a message in its log. Only a fault of ours leaves a traceback."""
    gc.freeze()  # spares the collector, and the exit, from going over all that imports made
    started_s = time.monotonic()
    imports_cpu_s = time.process_time()
    path = Path(log_path)
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8") as log:
        running = Job(log)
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
        running.note(
            f"Done in {time.monotonic() - started_s:.1f} s. The processor time was "
            f"{time.process_time():.1f} s, of which {imports_cpu_s:.1f} s went on starting."
        )
