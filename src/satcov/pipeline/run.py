"""What the processes of one run share, since a cluster job reads the raw config again."""

import os
import re
import sys
import uuid
from datetime import date
from itertools import dropwhile, takewhile
from pathlib import Path

_TODAY = "SATCOV_RUN_TODAY"
_ID = "SATCOV_RUN_ID"


def share_with_jobs(today: date) -> None:
    """Jobs inherit the environment, and as rule parameters these would make every run rerun."""
    os.environ.update({_TODAY: today.isoformat(), _ID: uuid.uuid4().hex})


def run_today() -> date | None:
    """In a job, the UTC day on which its run began."""
    return date.fromisoformat(os.environ[_TODAY]) if _TODAY in os.environ else None


def stop_sign(state: Path) -> Path | None:
    """The file by which a failed download stops the later ones of this run, and of no other."""
    return state / f"failed-download-{os.environ[_ID]}" if _ID in os.environ else None


def job_dates() -> list[str]:
    """A cluster job's own dates, from its command line, in case it inherits no environment."""
    after = list(dropwhile(lambda word: word != "--target-jobs", sys.argv))[1:]
    targets = takewhile(lambda word: not word.startswith("-"), after)
    return re.findall(r"[:,]date=(\d{4}-\d\d-\d\d)", " ".join(targets))
