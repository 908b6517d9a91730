"""Model against real network: the coverage, error, rate and sensitivity tables."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd

from satcov.analysis.sinr_law import threshold_grid_db
from satcov.fitting.registry import HEADLINE_DENSITY, MODELS
from satcov.geometry.arrays import Float64
from satcov.scoring.curves import FLAT, Curve
from satcov.scoring.gaps import Score, exceeded, score

_LARGEST_SHARE = 0.1  # of the real coverage, for an error with which a model still holds
KEY = ["constellation", "latitude_deg", "model", "density"]
# A table that has other released columns puts them between these two.
ERRORS, BASIS = list(Score._fields[:4]), list(Score._fields[4:])
POINT = ["threshold_db", "coverage", "standard_error", "long_run_error"]


def points(curve: Curve, thresholds_db: Float64) -> list[list[float]]:
    columns = [thresholds_db, curve.at(thresholds_db), *curve.errors_at(thresholds_db)]
    return list(np.column_stack(columns).tolist())


@dataclass(frozen=True)
class Comparison:
    """The curves of one constellation, site and link."""

    constellation: str
    real: Curve
    next_day: Curve | None
    models: Sequence[Curve]

    @cached_property
    def thresholds_db(self) -> Float64:
        """From where the first curve starts to fall to where the last has reached 0."""
        curves = [self.real, *self.models, *([self.next_day] if self.next_day else [])]
        grid_db = threshold_grid_db(
            min(curve.thresholds[0] for curve in curves),
            max(curve.thresholds[-1] for curve in curves),
            self.real.step_db,
        )
        values = np.array([curve.at(grid_db) for curve in curves])
        shares = values / np.maximum(values[:, :1], 1e-12)
        first = np.argmax((shares < 1 - FLAT).any(axis=0))
        last = len(grid_db) - np.argmax((shares > FLAT).any(axis=0)[::-1])
        grid_db = grid_db[max(0, int(first) - 1) : last + 1]
        # A steep curve has thresholds between these. Take the real one's, and each largest gap's.
        extra_db = [self.real.thresholds]
        for model, real in product(self.models, filter(None, [self.real, self.next_day])):
            both_db = np.union1d(model.thresholds, real.thresholds)
            extra_db.append(both_db[[np.abs(model.at(both_db) - real.at(both_db)).argmax()]])
        return np.union1d(grid_db, np.concatenate(extra_db).clip(grid_db[0], grid_db[-1]))

    @property
    def site(self) -> tuple[str, float]:
        return self.constellation, self.real.latitude_deg

    def limit_pp(self, tolerance_pp: float) -> float:
        """The tolerance, or less where that would be large beside the coverage itself."""
        return min(tolerance_pp, 100 * _LARGEST_SHARE * self.real.top)

    def key(self, curve: Curve) -> list[object]:
        return [self.constellation, curve.latitude_deg, curve.model, curve.density]

    def errors(self, model: Curve, real: Curve) -> Score:
        return score(model, real, self.thresholds_db, real, by_width=True)


def pair_up(
    constellation: str, curves: Sequence[Curve], next_day: Sequence[Curve] = ()
) -> Iterator[Comparison]:
    """Each real curve with the models of its site and link."""
    later = {curve[:2]: curve for curve in next_day}
    for real in (curve for curve in curves if curve.model == "real"):
        if models := [curve for curve in curves if curve[:2] == real[:2] and curve is not real]:
            yield Comparison(constellation, real, later.get(real[:2]), models)


def configured(comparisons: Sequence[Comparison]) -> list[Comparison]:
    return [each for each in comparisons if not each.real.reading]


def coverage_table(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    rows = [
        [*c.key(curve), *point]
        for c in configured(comparisons)
        for curve in (c.real, *c.models)
        for point in points(curve, c.thresholds_db)
    ]
    return pd.DataFrame(rows, columns=KEY + POINT)


def method_table(comparisons: Sequence[Comparison], scenarios: Mapping[str, str]) -> pd.DataFrame:
    """The scenario of each constellation's survey, and how each model's curves were got."""
    rows = [
        (c.constellation, model.model, scenarios[c.constellation], model.method)
        for c in configured(comparisons)
        for model in c.models
    ]
    return pd.DataFrame(
        [*dict.fromkeys(rows)], columns=["constellation", "model", "scenario", "method"]
    )


def error_table(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    rows = [
        [*c.key(model), *c.errors(model, c.real)]
        for c in configured(comparisons)
        for model in c.models
    ]
    return pd.DataFrame(rows, columns=KEY + ERRORS + BASIS)


def holdout_table(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    rows = []
    for c in comparisons:
        if c.next_day:
            drift_pp = c.errors(c.real, c.next_day)[0]
            rows += [[*c.key(model), *c.errors(model, c.next_day), drift_pp] for model in c.models]
    table = pd.DataFrame(rows, columns=[*KEY, *ERRORS, *BASIS, "drift_pp"])
    return table[[*KEY, *ERRORS, "drift_pp", *BASIS]]


def headline_rows(table: pd.DataFrame) -> pd.DataFrame:
    """The real network, and each model at its headline density."""
    return table[(table.model == "real") | (table.density == table.model.map(HEADLINE_DENSITY))]


def with_next_day(errors: pd.DataFrame, holdout: pd.DataFrame) -> pd.DataFrame:
    """The errors, each with `holdout_error_pp` and `drift_pp` beside it."""
    later = holdout[[*KEY, "max_error_pp", "drift_pp"]]
    return errors.merge(later.rename(columns={"max_error_pp": "holdout_error_pp"}), on=KEY)


def simplest_table(comparisons: Sequence[Comparison], tolerance_pp: float) -> pd.DataFrame:
    """The first model within the limit. A census density needs less than a matched one."""
    rows = []
    for c in configured(comparisons):
        limit_pp = c.limit_pp(tolerance_pp)
        ranked = sorted(c.models, key=lambda x: (list(MODELS).index(x.model), x.density))
        scored = ((x, c.errors(x, c.real)) for x in ranked)
        if holding := next(((x, own) for x, own in scored if own.max_error_pp <= limit_pp), None):
            best, own = holding
            later_pp = c.next_day and c.errors(best, c.next_day).max_error_pp
            errors = own.max_error_pp, later_pp, tolerance_pp, limit_pp, own.median_shift_db
            rows.append([*c.key(best), *errors])
        else:
            rows.append([*c.site, "none", "", None, None, tolerance_pp, limit_pp, None])
    columns = ["max_error_pp", "holdout_error_pp", "tolerance_pp", "limit_pp", "median_shift_db"]
    return pd.DataFrame(rows, columns=KEY + columns)


def spectral_efficiency_bps_hz(curve: Curve) -> float:
    """E[log2(1 + SINR)], as the area under coverage against rate. An empty sky counts as 0."""
    thresholds_db = np.arange(curve.thresholds[0], curve.thresholds[-1] + 0.05, 0.1)
    rate = np.log2(1 + 10 ** (thresholds_db / 10))
    return float(rate[0] * curve.coverage[0] + np.trapezoid(curve.at(thresholds_db), rate))


def rate_table(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    rows = []
    for c in configured(comparisons):
        curves = (c.real, *c.models)
        values = np.array([[spectral_efficiency_bps_hz(x), exceeded(x, 0.95)] for x in curves])
        rows += [[*c.key(x), *own, *own - values[0]] for x, own in zip(curves, values, strict=True)]
    measures = ["spectral_efficiency_bps_hz", "sinr_95_db"]
    errors = ["spectral_efficiency_error_bps_hz", "sinr_95_error_db"]
    return pd.DataFrame(rows, columns=KEY + measures + errors)


def sensitivity_table(comparisons: Sequence[Comparison], latitude_deg: float) -> pd.DataFrame:
    """The headline errors, and what they become when one reading at a time is changed."""
    rows = []
    for c in comparisons:
        elsewhere = c.real.latitude_deg != latitude_deg
        for model in c.models:
            is_headline = model.density == HEADLINE_DENSITY[model.model]
            if elsewhere and not is_headline:
                continue
            change = f"latitude={c.real.latitude_deg:g}" if elsewhere else c.real.reading
            change = change if is_headline else f"density={model.density}"
            reading, _, value = (change or "headline").partition("=")
            rows.append([*c.key(model), reading, value, *c.errors(model, c.real)])
    table = pd.DataFrame(rows, columns=[*KEY, "reading", "value", *Score._fields])
    table = table.drop(columns=["at_threshold_db", "mean_error_pp", "fall_covered"])
    headline = table.max_error_pp.where(table.reading == "headline")
    baseline = headline.groupby([table.constellation, table.model]).transform("max")
    table.insert(len(table.columns) - 1, "change_pp", table.max_error_pp - baseline)
    order = ["headline", "shadowing", "sidelobe_ends", "density", "latitude"]
    series = table.groupby(["constellation", "model"], sort=False).ngroup()
    return table.iloc[np.lexsort([table.reading.map(order.index), series])]
