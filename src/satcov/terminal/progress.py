"""Progress: one live table on a terminal, or a few lines in a pipe."""

import sys
import time
from collections.abc import Iterator, Sequence
from itertools import groupby

from rich.console import Console, Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.spinner import Spinner
from rich.table import Column, Table
from rich.text import Text

from satcov.terminal.steps import Step

_LINES_IN_A_PIPE = 20
_STYLES = {"waiting": "dim", "running": "bold cyan", "done": "green", "failed": "bold red"}


def _state(steps: Sequence[Step]) -> str:
    states = {step.state for step in steps}
    return next(state for state in ("failed", "running", "waiting", "done") if state in states)


class Lines:
    """A line for each twentieth of the jobs, however many there are."""

    def __init__(self, steps: Sequence[Step], labels: Sequence[str]) -> None:
        self._steps, self._labels = steps, labels
        self._started_s, self._lines = time.monotonic(), 0

    def start(self) -> None:
        self.say(f"Running {len(self._steps)} job(s) for {', '.join(self._labels)}.")

    def say(self, message: str) -> None:
        print(message, file=sys.stderr, flush=True)

    def finished(self, step: Step) -> None:
        lines = self._done() * _LINES_IN_A_PIPE // len(self._steps)
        if lines > self._lines:
            self._lines = lines
            self.say(f"[{self._tally()}] {step.stage}: {step.title}")

    def refresh(self) -> None:
        """Lines that are printed stay as they are."""

    def stop(self) -> None:
        sys.stderr.flush()

    def _done(self) -> int:
        return sum(step.state == "done" for step in self._steps)

    def _tally(self) -> str:
        minutes, seconds = divmod(int(time.monotonic() - self._started_s), 60)
        total = str(len(self._steps))
        return f"{self._done():>{len(total)}} of {total} jobs, {minutes}:{seconds:02}"


class Board(Lines):
    """A row for each stage, with its constellations. It leaves the screen to the result."""

    def __init__(self, steps: Sequence[Step], labels: Sequence[str], console: Console) -> None:
        super().__init__(steps, labels)
        self._console = console
        self._live = Live(console=console, auto_refresh=False, transient=True)
        plain = console.options.ascii_only
        self._marks = {"done": "+" if plain else "✓", "failed": "x" if plain else "✗"}
        self._spinner = Spinner("line" if plain else "dots")

    def start(self) -> None:
        self._live.start()

    def say(self, message: str) -> None:
        self._console.print(Text(message), soft_wrap=True)

    def finished(self, step: Step) -> None:
        """The next refresh shows it."""

    def refresh(self) -> None:
        bar = min(20, self._console.width // 8)
        table = Table.grid(
            Column(no_wrap=True),
            Column(width=bar),
            Column(ratio=1, no_wrap=True),
            padding=(0, 2),
            expand=True,
        )
        for stage, group in groupby(self._steps, lambda step: step.stage):
            steps = list(group)
            done = sum(step.share for step in steps)
            table.add_row(
                self._marked(stage, steps),
                ProgressBar(len(steps), done, complete_style="cyan", finished_style="green"),
                Text("  ").join(self._details(steps)),
            )
        self._live.update(Group(table, Text(f"  {self._tally()}", "dim")), refresh=True)

    def stop(self) -> None:
        self._live.stop()

    def _marked(self, name: str, steps: Sequence[Step]) -> Text:
        state = _state(steps)
        spin = str(self._spinner.render(time.monotonic())) if state == "running" else " "
        return Text(f"{self._marks.get(state, spin)} {name}", _STYLES[state])

    def _details(self, steps: Sequence[Step]) -> Iterator[Text]:
        for label in self._labels:
            if own := [step for step in steps if step.constellation == label]:
                share = sum(step.share for step in own) / len(own)
                yield self._marked(f"{label} {share:.0%}" if 0 < share < 1 else label, own)
        shared = [step for step in steps if step.state == "running" and not step.constellation]
        for action in dict.fromkeys(step.action for step in shared):
            yield Text(f"  {action}", "cyan")


def progress_display(steps: Sequence[Step], labels: Sequence[str]) -> Lines:
    console = Console(stderr=True)
    if sys.stderr.isatty() and console.is_interactive:
        return Board(steps, labels, console)
    return Lines(steps, labels)
