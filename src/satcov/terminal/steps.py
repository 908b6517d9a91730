"""The jobs of a run, as the terminal knows them."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from satcov.pipeline.job import Logged, read_log


def _stamp(log: Path) -> tuple[int, int] | None:
    with suppress(OSError):
        status = log.stat()
        return status.st_mtime_ns, status.st_size
    return None


@dataclass
class Step:
    stage: str
    action: str
    constellation: str | None  # its label
    log: Path
    state: Literal["waiting", "running", "done", "failed"] = "waiting"
    remark: str = ""  # the executor's word on a failure, such as Slurm's TIMEOUT
    logged: Logged = field(default_factory=Logged)

    def __post_init__(self) -> None:
        self._seen = _stamp(self.log)  # so that an earlier run's log is not taken for news

    @property
    def title(self) -> str:
        return f"{self.action}, {self.constellation}" if self.constellation else self.action

    @property
    def share(self) -> float:
        return 1.0 if self.state == "done" else self.logged.percent / 100

    def news(self) -> tuple[str, ...]:
        """Catch up with the log, and return what the job has said since the last look."""
        heard = len(self.logged.said)
        if (stamp := _stamp(self.log)) != self._seen:
            with suppress(OSError):
                self._seen, self.logged = stamp, read_log(self.log)
        return self.logged.said[heard:]


def planned_steps(workflow: Any, labels: Mapping[str, str]) -> dict[int, Step]:
    """Snakemake's jobs by their numbers. A stage is a file of rules, so new rules need no entry."""
    order = [rule.name for rule in workflow.rules]
    jobs = sorted(workflow.dag.needrun_jobs(), key=lambda job: order.index(job.rule.name))
    return {
        job.jobid: Step(
            stage=Path(str(job.rule.snakefile)).stem.replace("_", " ").capitalize(),
            action=job.rule.name.replace("_", " "),
            constellation=labels.get(job.wildcards_dict.get("constellation")),
            log=Path(job.log[0]),
        )
        for job in jobs
        if job.log  # a rule with no log only gathers targets
    }
