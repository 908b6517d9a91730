"""What a comparison found, as users get it."""

from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING

import pandas as pd

from satcov.schema.public import public

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@public("title errors curves plot")
@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """What `compare` found, under a `title` that names the sky and its mask.

    `errors` has the columns of `errors.csv`, and `curves` those of `coverage.csv`. Both add
    `method`: `analytic`, `simulated` or `given`. `errors` adds each model's `parameters`, or what
    was read of a curve. For a metric other than SINR, no column's name ends in `_db`, and
    `coverage` is P[metric > threshold].

    >>> globalstar = satcov.load_constellation("globalstar", instants=120)
    >>> satcov.compare(globalstar.sky(50), globalstar.link(), ["ppp"]).title
    'Globalstar at 50° N, mask 10°'
    """

    title: str
    errors: pd.DataFrame
    curves: pd.DataFrame
    _tails: Callable[[], pd.DataFrame]
    _axis: str = ""  # the metric's name there, unless it is SINR

    def plot(self, log: bool = False) -> "Figure":
        """The curves with each model's error below, or with `log`, 1 less each on a log axis."""
        from satcov.report.figures.coverage import result_figure

        return result_figure(self._tails() if log else self.curves, self.title, log, self._axis)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Result, (self.title, self.errors, self.curves, self._tails().copy, self._axis)

    @property
    def _shown(self) -> pd.DataFrame:
        scores = self.errors.drop(columns=["constellation", "latitude_deg", "density", "method"])
        scores.insert(1, "method", self.errors.method)
        return scores.round(2)

    def __repr__(self) -> str:
        if self.errors.empty:
            return f"{self.title}\nNo models."
        table = self._shown.drop(columns="parameters").to_string(index=False)
        told = (f"{row.model}: {row.parameters}" for row in self.errors.itertuples())
        return "\n".join([self.title, table, *told])

    def _repr_html_(self) -> str:
        return f"<p>{escape(self.title)}</p>{self._shown.to_html(index=False)}"
