"""Model against real network: the coverage, error, rate and sensitivity tables."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from satcov.geometry import Array
from satcov.models.registry import HEADLINE_DENSITY, MODELS
from satcov.validation.curves import Curve, threshold_grid_db

_FLAT = 5e-4
_KEY = ["constellation", "latitude_deg", "model", "density"]
_ERRORS = ["max_error_pp", "at_threshold_db", "mean_error_pp", "noise_pp"]


@dataclass(frozen=True)
class Comparison:
    """The curves of one constellation, site and link."""

    constellation: str
    real: Curve
    next_day: Curve | None
    models: Sequence[Curve]

    @cached_property
    def thresholds_db(self) -> Array:
        """From where the first curve starts to fall to where the last has reached 0."""
        curves = [self.real, *self.models, *([self.next_day] if self.next_day else [])]
        grid_db = threshold_grid_db(
            min(curve.thresholds_db[0] for curve in curves),
            max(curve.thresholds_db[-1] for curve in curves),
        )
        values = np.array([curve.at(grid_db) for curve in curves])
        shares = values / np.maximum(values[:, :1], 1e-12)
        first = np.argmax((shares < 1 - _FLAT).any(axis=0))
        last = len(grid_db) - np.argmax((shares > _FLAT).any(axis=0)[::-1])
        return grid_db[max(0, int(first) - 1) : last + 1]

    def key(self, curve: Curve) -> list[object]:
        return [self.constellation, curve.latitude_deg, curve.model, curve.density]

    def errors(self, model: Curve, real: Curve) -> list[float]:
        """The largest gap, where it is, the mean gap, and the real curve's noise at the largest.

        The mean is over the real curve's fall, since flat tails would thin it at will.
        """
        values = real.at(self.thresholds_db)
        gap_pp = 100 * np.abs(model.at(self.thresholds_db) - values)
        worst = gap_pp.argmax()
        falling = (values >= 0.01 * values[0]) & (values <= 0.99 * values[0])
        falling[worst] |= not falling.any()
        noise_pp = 100 * real.errors_at(self.thresholds_db)[0][worst]
        return [gap_pp[worst], self.thresholds_db[worst], gap_pp[falling].mean(), noise_pp]


def compare(
    constellation: str, real: Sequence[Curve], next_day: Sequence[Curve], models: Sequence[Curve]
) -> Iterator[Comparison]:
    later = {curve[:2]: curve for curve in next_day}
    for curve in real:
        if mine := [model for model in models if model[:2] == curve[:2]]:
            yield Comparison(constellation, curve, later.get(curve[:2]), mine)


def _configured(comparisons: Sequence[Comparison]) -> list[Comparison]:
    return [each for each in comparisons if not each.real.reading]


def coverage_table(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    rows = [
        [*c.key(curve), *point]
        for c in _configured(comparisons)
        for curve in (c.real, *c.models)
        for point in zip(
            c.thresholds_db,
            curve.at(c.thresholds_db),
            *curve.errors_at(c.thresholds_db),
            strict=True,
        )
    ]
    columns = [*_KEY, "threshold_db", "coverage", "standard_error", "long_run_error"]
    return pd.DataFrame(rows, columns=columns)


def error_table(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    rows = [
        [*c.key(model), *c.errors(model, c.real)]
        for c in _configured(comparisons)
        for model in c.models
    ]
    return pd.DataFrame(rows, columns=_KEY + _ERRORS)


def holdout_table(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    rows = []
    for c in comparisons:
        if c.next_day:
            drift_pp = c.errors(c.real, c.next_day)[0]
            rows += [[*c.key(model), *c.errors(model, c.next_day), drift_pp] for model in c.models]
    return pd.DataFrame(rows, columns=[*_KEY, *_ERRORS, "drift_pp"])


def headline_rows(table: pd.DataFrame) -> pd.DataFrame:
    """The real network, and each model at its headline density."""
    return table[(table.model == "real") | (table.density == table.model.map(HEADLINE_DENSITY))]


def with_next_day(errors: pd.DataFrame, holdout: pd.DataFrame) -> pd.DataFrame:
    """The errors, each with `holdout_error_pp` and `drift_pp` beside it."""
    later = holdout[[*_KEY, "max_error_pp", "drift_pp"]]
    return errors.merge(later.rename(columns={"max_error_pp": "holdout_error_pp"}), on=_KEY)


def simplest_table(
    errors: pd.DataFrame, holdout: pd.DataFrame, tolerance_pp: float
) -> pd.DataFrame:
    """The first model within the tolerance. A census density needs less than a matched one."""
    ranked = with_next_day(errors, holdout)
    ranked["rank"] = 2 * ranked.model.map(list(MODELS).index) + (ranked.density == "matched")
    columns = [*_KEY, "max_error_pp", "holdout_error_pp"]
    rows = []
    for site, group in ranked.groupby(_KEY[:2], sort=False):
        good = group[group.max_error_pp <= tolerance_pp].sort_values("rank")
        rows.append(
            good[columns].iloc[0].tolist() if len(good) else [*site, "none", "", None, None]
        )
    return pd.DataFrame(rows, columns=columns).assign(tolerance_pp=tolerance_pp)


def spectral_efficiency_bps_hz(curve: Curve) -> float:
    """E[log2(1 + SINR)], as the area under coverage against rate. An empty sky counts as 0."""
    thresholds_db = np.arange(curve.thresholds_db[0], curve.thresholds_db[-1] + 0.05, 0.1)
    rate = np.log2(1 + 10 ** (thresholds_db / 10))
    return float(rate[0] * curve.coverage[0] + np.trapezoid(curve.at(thresholds_db), rate))


def sinr_exceeded_db(curve: Curve, share: float) -> float:
    """The SINR that `share` of users exceed; NaN if fewer than that see any satellite."""
    if curve.coverage[0] <= share:
        return math.nan
    below = int(np.argmax(curve.coverage <= share))
    pair = [below, below - 1]
    return float(np.interp(share, curve.coverage[pair], curve.thresholds_db[pair]))


def rate_table(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    rows = []
    for c in _configured(comparisons):
        curves = (c.real, *c.models)
        values = np.array(
            [[spectral_efficiency_bps_hz(x), sinr_exceeded_db(x, 0.95)] for x in curves]
        )
        rows += [[*c.key(x), *own, *own - values[0]] for x, own in zip(curves, values, strict=True)]
    measures = ["spectral_efficiency_bps_hz", "sinr_95_db"]
    errors = ["spectral_efficiency_error_bps_hz", "sinr_95_error_db"]
    return pd.DataFrame(rows, columns=_KEY + measures + errors)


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
            error_pp, _, _, noise_pp = c.errors(model, c.real)
            rows.append([*c.key(model), reading, value, error_pp, noise_pp])
    table = pd.DataFrame(rows, columns=[*_KEY, "reading", "value", "max_error_pp", "noise_pp"])
    headline = table.max_error_pp.where(table.reading == "headline")
    baseline = headline.groupby([table.constellation, table.model]).transform("max")
    table["change_pp"] = table.max_error_pp - baseline
    order = ["headline", "shadowing", "sidelobe_ends", "density", "latitude"]
    series = table.groupby(["constellation", "model"], sort=False).ngroup()
    return table.iloc[np.lexsort([table.reading.map(order.index), series])]
