"""How far models are from a real sky, in any metric."""

import math
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from satcov.analysis.law import Law
from satcov.analysis.sinr_law import checked_thresholds
from satcov.errors import SatcovError, SatcovWarning, require
from satcov.geometry.arrays import Float64
from satcov.progress import tracked
from satcov.radio.link import Link
from satcov.real.sky import Sky
from satcov.scoring import scores
from satcov.scoring.contenders import Contender, contenders, labelled
from satcov.scoring.curves import FLAT, Curve
from satcov.scoring.distribution import numbers
from satcov.scoring.gaps import Score, score
from satcov.scoring.given.formula import Formula
from satcov.scoring.given.names import SINR
from satcov.scoring.metric import Metric
from satcov.scoring.outage import tail_db
from satcov.scoring.result import Result

_ENOUGH_OF_THE_FALL = 0.8
_POINTS = 101
_MOST_COUNTS = 2000


def _common_grid(real: Law, models: Sequence[Law]) -> Float64:
    """Over every law's fall, closer where the real one is steep, and at each worst gap."""
    laws = [real, *models]
    every = np.unique(np.concatenate([law.thresholds for law in laws]))
    if np.all(every % 1 == 0) and np.ptp(every) <= _MOST_COUNTS:
        return np.arange(every[0], every[-1] + 1)
    tops = [law.sf(every[:1])[0] for law in laws]
    shares = np.array([law.sf(every) for law in laws]) / np.maximum(tops, 1e-12)[:, None]
    first = max(int(np.argmax((shares < 1 - FLAT).any(axis=0))) - 1, 0)
    last = np.argmax((shares <= shares[:, -1:] + FLAT).all(axis=0))
    steep = np.searchsorted(-shares[0], -np.linspace(0, 1, _POINTS)).clip(first, last)
    worst = [np.abs(law.sf(every) - real.sf(every)).argmax() for law in models]
    return np.union1d(np.linspace(every[first], every[last], _POINTS), every[[*steep, *worst]])


@dataclass(frozen=True)
class _Contest:
    sky: Sky
    metric: Metric
    real: Law
    entrants: Sequence[Contender]
    chosen: Float64 | None  # the user's thresholds

    def _curve(self, label: str, law: Law, thresholds: Float64 | None = None) -> Curve:
        return Curve.of((self.sky.latitude_deg, "", label, ""), law, thresholds)

    @cached_property
    def _laws(self) -> dict[str, Law]:
        return {x.label: x.source for x in self.entrants if isinstance(x.source, Law)}

    @cached_property
    def _wholes(self) -> scores.Comparison:
        """Each law over its own whole fall, as the workflow holds them."""
        models = [self._curve(label, law) for label, law in self._laws.items()]
        return scores.Comparison("", self._curve("real", self.real), None, models)

    @cached_property
    def _grid(self) -> Float64:
        if self.chosen is not None:
            return self.chosen
        if self.metric.name != SINR:
            return _common_grid(self.real, [*self._laws.values()])
        grid_db = self._wholes.thresholds_db
        for each in self.entrants:
            if isinstance(each.source, Formula):
                grid_db = each.source.with_its_fall(grid_db)
        return grid_db

    def _curves(self, grid: Float64) -> list[Curve]:
        """The real one, also at any given curve's thresholds, and then the others."""
        curves = [
            x.curve(self.sky.latitude_deg, grid, self.chosen is not None) for x in self.entrants
        ]
        every = np.unique(np.concatenate([grid, *(curve.thresholds for curve in curves)]))
        return [self._curve("real", self.real, every), *curves]

    def _score(self, entrant: Contender, curve: Curve, real: Curve) -> Score:
        wholes, is_ours = self._wholes, self.chosen is None
        if not isinstance(entrant.source, Law):
            by_width = is_ours and isinstance(entrant.source, Formula)
            return score(curve, real, curve.thresholds, wholes.real, by_width)
        found = score(curve, real, curve.thresholds, wholes.real, is_ours)
        if self.metric.name != SINR:
            ours, theirs = (float(law.ppf(np.array(0.5))) for law in (entrant.source, self.real))
            shift = ours - theirs if math.isfinite(ours + theirs) else math.nan
            return found._replace(median_shift_db=shift)
        own = next(x for x in wholes.models if x.model == entrant.label)
        as_in_a_run = wholes.errors(own, wholes.real)
        return (
            as_in_a_run if is_ours else found._replace(median_shift_db=as_in_a_run.median_shift_db)
        )

    def _table(self, rows: list[list[Any]], columns: list[str]) -> pd.DataFrame:
        names = columns if self.metric.name == SINR else [x.removesuffix("_db") for x in columns]
        return pd.DataFrame(rows, columns=[*scores.KEY, *names])

    def _key(self, curve: Curve) -> list[object]:
        return [self.sky._observation.name, curve.latitude_deg, curve.model, curve.density]

    def curves(self, grid: Float64 | None = None) -> pd.DataFrame:
        rows = [
            [*self._key(curve), *point, curve.method]
            for curve in self._curves(self._grid if grid is None else grid)
            for point in scores.points(curve, curve.thresholds)
        ]
        return self._table(rows, [*scores.POINT, "method"])

    def tails(self) -> pd.DataFrame:
        """The curves again, from where outage begins."""
        is_ours = self.chosen is None and self.metric.name == SINR
        return self.curves(tail_db(self._wholes.real, self._grid[-1]) if is_ours else None)

    def errors(self) -> pd.DataFrame:
        (real, *curves), rows = self._curves(self._grid), []
        for entrant, curve in zip(self.entrants, curves, strict=True):
            found = self._score(entrant, curve, real)
            rows.append(
                [*self._key(curve), *found[:4], curve.method, *found[4:], entrant.parameters]
            )
        return self._table(rows, [*scores.ERRORS, "method", *scores.BASIS, "parameters"])

    def warn_of_missed_falls(self, errors: pd.DataFrame) -> None:
        missed = errors[errors.fall_covered < _ENOUGH_OF_THE_FALL]
        whole = self._wholes.real
        left = (whole.coverage - whole.coverage[-1]) / max(whole.top - whole.coverage[-1], 1e-300)
        low, high = (whole.thresholds[np.argmax(left <= share)] for share in (0.99, 0.01))
        for covered, labels in missed.model.groupby(missed.fall_covered.round(2), sort=False):
            warnings.warn(
                f"{', '.join(labels)}: the score covers only {covered:.0%} of the real curve's "
                f"fall, which is from {low:.4g} to {high:.4g}, so the error may be far larger. "
                "Give values all over that range.",
                SatcovWarning,
                stacklevel=3,
            )


def _chosen(
    metric: Metric, thresholds_db: ArrayLike | None, thresholds: ArrayLike | None
) -> Float64 | None:
    is_apt = thresholds_db is None or (metric.name == SINR and thresholds is None)
    require(is_apt, "thresholds_db", thresholds_db, "left out here; give thresholds= alone")
    given = thresholds if thresholds_db is None else thresholds_db
    if given is None:
        return None
    values = checked_thresholds(given) if metric.name == SINR else numbers("thresholds", given)
    name = "thresholds" if thresholds_db is None else "thresholds_db"
    require(values.size > 0 and bool(np.isfinite(values).all()), name, given, "one or more numbers")
    return np.unique(values)


def compare(
    sky: Sky,
    link: Link,
    models: Iterable[str] | Mapping[str, Any] | None = None,
    thresholds_db: ArrayLike | None = None,
    *,
    metric: str | Callable[[Any], Any] = SINR,
    thresholds: ArrayLike | None = None,
    handover: str | Mapping[str, float] | None = None,
    columns: Sequence[str] | None = None,
) -> Result:
    """Score models against a real sky under one link, by the largest gap in P[metric > threshold].

    `models` is a list of built-in names, all by default, or a mapping of labels. A value is a
    built-in name; a model; another sky; a function from thresholds to that chance; or curves, as
    a DataFrame or CSV path, whose `columns` you may name. A model is analysed if it can be, and
    else simulated. `metric` and `handover` are as for `distribution`.

    By default the thresholds cover the whole fall of the curves. Give others as `thresholds_db`
    for SINR, or as `thresholds` for any metric. A curve or formula is scored only where it has
    values, and a score that misses a fifth of the real curve's fall comes with a warning.

    >>> globalstar = satcov.load_constellation("globalstar", instants=120)
    >>> result = satcov.compare(globalstar.sky(50), globalstar.link(), ["ppp", "rhm"])
    >>> result.errors.max_error_pp.round().tolist()
    [1.0, 12.0]
    """
    require(isinstance(sky, Sky), "sky", sky, "a Sky, such as constellation.sky(latitude_deg=50)")
    wanted, title = Metric.of(metric, link, handover), sky._observation.title
    chosen = _chosen(wanted, thresholds_db, thresholds)
    if sky.mean_visible == 0:
        raise SatcovError(f"{title}: no satellite is ever visible, so nothing can be compared.")
    with tracked("Comparing the models", list(labelled(models, sky, wanted).items())) as each:
        entrants = [x for pair in each for x in contenders(*pair, sky, wanted, columns)]
    real = wanted.law(sky, title, sky._observation.sampling.seed)
    laws = {title: real} | {x.label: x.source for x in entrants if isinstance(x.source, Law)}
    for label, law in laws.items():
        if math.isnan(law.top):
            raise SatcovError(f"{label}: no satellite ever serves, so it has no {wanted.name}.")
    contest = _Contest(sky, wanted, real, entrants, chosen)
    contest.warn_of_missed_falls(errors := contest.errors())
    if wanted.name == SINR:
        return Result(title, errors, contest.curves(), contest.tails)
    return Result(f"{title}: {wanted.title}", errors, contest.curves(), contest.tails, wanted.words)
