"""Progress of long work, on standard error."""

import os
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

Item = TypeVar("Item")
Report = Callable[[float], None]

REFRESH_S = 0.25
_LINES_IN_A_PIPE = 20
_QUIET_S = 1  # shorter work shows nothing
_QUIET_IN_A_PIPE_S = 10  # where every line stays
_reporter: ContextVar[Report | None] = ContextVar("reporter", default=None)


class Display:
    """Redraws in place on a terminal or in a notebook. A pipe gets a line for each twentieth."""

    def __init__(self) -> None:
        self.is_terminal = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self.is_pipe = not self.is_terminal and "ipykernel" not in sys.modules
        self._live: Any = None
        self._lines = 0
        self._width = 0

    def show(self, share: float, line: str, picture: Any = None) -> None:
        """A terminal gets the `picture`, which is anything that rich draws, if there is one."""
        if self.is_terminal:
            from rich import console, live  # slow to import, and most work ends unseen

            if not self._live:
                screen = console.Console(stderr=True, markup=False, highlight=False)
                self._live = live.Live(console=screen, auto_refresh=False, transient=True)
                self._live.start()
            self._live.update(picture or line, refresh=True)
        elif not self.is_pipe:
            self._width = len(line)
            print(line, end="\r", file=sys.stderr, flush=True)
        else:
            lines_due = int(share * _LINES_IN_A_PIPE)
            if lines_due > self._lines:
                self._lines = lines_due
                self.say(line)

    def say(self, message: str) -> None:
        """Print a line that stays."""
        if self._live:
            self._live.console.print(message, soft_wrap=True)
        else:
            print(message, file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self._live:
            self._live.stop()
        elif self._width:
            print(" " * self._width, end="\r", file=sys.stderr, flush=True)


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
    outer = _reporter.get()
    display = Display()
    done = 0
    reached = 0.0
    every_s = _QUIET_IN_A_PIPE_S if display.is_pipe else REFRESH_S
    due_s = time.monotonic() + (_QUIET_IN_A_PIPE_S if display.is_pipe else _QUIET_S)

    def report(share: float) -> None:
        nonlocal reached, due_s
        reached = max(reached, (done + share) / len(items))  # an item may have several stages
        if outer:
            outer(reached)
        elif time.monotonic() >= due_s:
            due_s = time.monotonic() + every_s
            display.show(reached, f"{title}: {reached:.0%}")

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
        display.erase()
