"""Progress of long work, on standard error or wherever a job wants it."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Report = Callable[[float], None]

_LIVE_EVERY_S = 0.25
_PIPED_EVERY_S = 10.0
_QUIET_FOR_S = 1.0
_reporter: ContextVar[Report | None] = ContextVar("reporter", default=None)


class _Line:
    """Rewrites one line on a terminal or in a notebook; a pipe gets a line now and then."""

    def __init__(self, title: str) -> None:
        self.title, self.is_drawn = title, False
        self.is_live = sys.stderr.isatty() or "ipykernel" in sys.modules
        self.due_s = time.monotonic() + (_QUIET_FOR_S if self.is_live else _PIPED_EVERY_S)

    def __call__(self, share: float) -> None:
        if time.monotonic() >= self.due_s:
            self.due_s = time.monotonic() + (_LIVE_EVERY_S if self.is_live else _PIPED_EVERY_S)
            self.is_drawn = self.is_live
            end = "\r" if self.is_live else "\n"
            print(f"{self.title}: {share:.0%}", end=end, file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self.is_drawn:
            print(" " * (len(self.title) + 6), end="\r", file=sys.stderr, flush=True)


@contextmanager
def reporting_to(report: Report) -> Iterator[None]:
    """Send the share done to `report`, in place of showing it."""
    token = _reporter.set(report)
    try:
        yield
    finally:
        _reporter.reset(token)


@contextmanager
def tracked(title: str, items: Sequence[Item]) -> Iterator[Iterator[Item]]:
    """Yield an iterator over the items. Work tracked inside it counts towards the current item."""
    line, done, reached = _Line(title), 0, 0.0
    outer = _reporter.get() or line

    def report(share: float) -> None:
        nonlocal reached
        reached = max(reached, (done + share) / len(items))  # an item may have several stages
        outer(reached)

    def each() -> Iterator[Item]:
        nonlocal done
        for item in items:
            yield item
            done += 1
            report(0)

    try:
        with reporting_to(report):
            yield each()
    finally:
        line.erase()
