"""Follows a run through Snakemake's log events, and shows it in place of Snakemake's own output.

It is a handler that the Snakefile attaches, not a logger plugin, so it also serves a bare
`snakemake` and can ask the workflow for its jobs.
"""

import logging
import os
import sys
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NoReturn

from satcov.terminal import ending
from satcov.terminal.progress import Lines, progress_display
from satcov.terminal.steps import Step, planned_steps

VERBOSE = "SATCOV_VERBOSE"

_REFRESH_S = 0.2
_STOPPING = ("Terminating processes on user request", "Will exit after finishing")


def _wants_snakemake(workflow: Any) -> bool:
    """Whether the user has asked for more, or less, of Snakemake's own output."""
    settings = workflow.output_settings
    more = ("verbose", "printshellcmds", "debug_dag", "show_failed_logs")
    return (
        os.environ.get(VERBOSE, "") not in ("", "0")
        or any(getattr(settings, option) for option in more)
        or any(str(what).lower() == "all" for what in settings.quiet or ())
        or workflow.execution_settings.no_hooks
    )


class Watcher(logging.Handler):
    def __init__(self, workflow: Any, logger: logging.Logger, labels: Mapping[str, str]) -> None:
        super().__init__()
        self._workflow, self._logger, self._labels = workflow, logger, labels
        self._steps: dict[int, Step] = {}
        self._display: Lines | None = None
        self._quiet = self._interrupted = False
        self._complaints: list[str] = []
        self._stray = Path(f".snakemake/log/jobs-{os.getpid()}.stderr")
        self._over = threading.Event()
        self._screen = threading.RLock()
        if workflow.is_main_process and not workflow.output_settings.dryrun:
            logger.addHandler(self)

    def start(self, shell: Any) -> None:
        self._steps = planned_steps(self._workflow, self._labels)
        if self._quiet and self._steps:
            # What a job prints, such as Python's traceback on Ctrl-C, would tear the display.
            self._stray.parent.mkdir(parents=True, exist_ok=True)
            self._stray.write_bytes(b"")
            shell.prefix(f"set -euo pipefail; exec 2>>{self._stray};")
            labels = list(dict.fromkeys(self._labels.values()))
            self._display = progress_display(list(self._steps.values()), labels)
            self._display.start()
            threading.Thread(target=self._keep_fresh, daemon=True).start()

    def succeed(self) -> None:
        self._stop()
        ending.show_results({Path(file) for job in self._workflow.dag.jobs for file in job.output})

    def fail(self) -> NoReturn:
        self._stop()
        complaints, self._complaints = self._complaints, []
        if self._interrupted:
            ending.show_interruption()
        failed = [step for step in self._steps.values() if step.state == "failed"]
        stray = self._stray.read_text("utf-8", "replace") if self._stray.exists() else ""
        ending.show_failure(failed, complaints, stray)

    def close(self) -> None:
        """Snakemake calls this however the run ends, also where it calls no hook."""
        self._stop()
        if self._quiet and self._complaints and not self._interrupted:
            ending.show_refusal(self._complaints[-1])
        self._complaints = []
        if self._stray.exists() and not self._stray.stat().st_size:
            self._stray.unlink()
        # The scheduler's last wake-up calls would hold up the exit for a second.
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                thread.cancel()
        super().close()

    def emit(self, record: logging.LogRecord) -> None:
        event, message = getattr(record, "event", None), str(record.msg)
        # --lint, --summary and their like send neither. Older Snakemakes send the first too early.
        if event in ("workflow_started", "resources_info"):
            self._take_over()
        elif event in ("job_info", "job_finished", "job_error"):
            self._follow(event, vars(record))
        elif message.startswith(_STOPPING):
            self._interrupted = True
            self._say("Stopping the running jobs.")
        elif message.startswith("Nothing to be done"):  # no hook is called for this
            self._say("Nothing to be done: the results are up to date.")
            self.succeed()
        elif record.levelno >= logging.ERROR:
            if not message.startswith("Exiting because"):
                self._complaints.append(message.strip())
        elif record.levelno >= logging.WARNING or message.startswith("Creating conda env"):
            self._say(record.getMessage())

    def _take_over(self) -> None:
        # There is no such handler if the user has chosen a logger plugin.
        for handler in self._logger.handlers:
            if handler.name == "DefaultStreamHandler" and not _wants_snakemake(self._workflow):
                handler.setLevel(logging.CRITICAL + 1)
                self._quiet = True

    def _follow(self, event: str, fields: Mapping[str, Any]) -> None:
        step = self._steps.get(fields.get("jobid", fields.get("job_id")))
        if step is None:
            return
        with self._screen:
            self._relay(step)
            if event == "job_info":
                step.state = "running"
            elif event == "job_error":
                step.state, step.remark = "failed", (fields.get("rule_msg") or "").strip()
            else:
                step.state = "done"
                if self._display:
                    self._display.finished(step)

    def _relay(self, step: Step) -> None:
        for line in step.news():
            self._say(line)

    def _say(self, message: str) -> None:
        with self._screen:
            if self._display:
                self._display.say(message)
            elif self._quiet:
                print(message, file=sys.stderr, flush=True)

    def _keep_fresh(self) -> None:
        while not self._over.wait(_REFRESH_S):
            with self._screen:
                for step in self._steps.values():
                    if step.state == "running":
                        self._relay(step)
                if self._display:
                    self._display.refresh()

    def _stop(self) -> None:
        self._over.set()
        with self._screen:
            if self._display:
                self._display.stop()
            self._display = None
