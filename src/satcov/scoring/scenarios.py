"""Scenarios side by side: how far each moves the real curve, and which model survives them all."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from satcov.scoring import scores
from satcov.scoring.gaps import Score, exceeded
from satcov.scoring.scores import Comparison

_SITE = ["constellation", "latitude_deg"]


def _scenario(comparison: Comparison) -> str:
    return comparison.real.reading.removeprefix("scenario=")


def scenario_table(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    rows = [
        [*c.key(model), _scenario(c), model.method, *c.errors(model, c.real)]
        for c in comparisons
        for model in c.models
    ]
    return pd.DataFrame(rows, columns=[*scores.KEY, "scenario", "method", *Score._fields])


def scenario_curve_table(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    rows = [
        [*c.key(curve), _scenario(c), curve.method, *point]
        for c in comparisons
        for curve in (c.real, *c.models)
        for point in scores.points(curve, c.thresholds_db)
    ]
    return pd.DataFrame(rows, columns=[*scores.KEY, "scenario", "method", *scores.POINT])


def shift_table(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    """The real curve in each scenario, less that under the paper's link."""
    papers = {c.site: c.real for c in comparisons if _scenario(c) == "paper"}
    rows = []
    for c in comparisons:
        paper = papers[c.site]
        at_db = np.union1d(c.real.thresholds, paper.thresholds)
        shift_pp = 100 * (c.real.at(at_db) - paper.at(at_db))
        most = np.abs(shift_pp).argmax()
        ours_db, papers_db = (exceeded(curve, 0.5) for curve in (c.real, paper))
        rows.append(
            [*c.site, _scenario(c), shift_pp[most], at_db[most], ours_db, ours_db - papers_db]
        )
    shifts = ["shift_pp", "at_threshold_db", "median_sinr_db", "median_shift_db"]
    return pd.DataFrame(rows, columns=[*_SITE, "scenario", *shifts])


def verdict_table(comparisons: Sequence[Comparison], tolerance_pp: float) -> pd.DataFrame:
    """Each model's worst scenario at each site. `simplest` marks the first to hold in them all."""
    table = scenario_table(comparisons)
    limits_pp = [c.limit_pp(tolerance_pp) for c in comparisons for _ in c.models]
    table["holds"] = table.max_error_pp <= pd.Series(limits_pp, dtype=float)
    rows, shifts_db = [], []
    for key, each in table.groupby(scores.KEY, sort=False):
        worst = each.sort_values("max_error_pp").iloc[-1]
        rows.append([*key, len(each), int(each.holds.sum()), worst.scenario, worst.max_error_pp])
        shifts_db.append(worst.median_shift_db)
    counts = ["scenarios", "holds_in", "worst_scenario", "max_error_pp"]
    verdicts = pd.DataFrame(rows, columns=[*scores.KEY, *counts])
    firsts = verdicts[verdicts.holds_in == verdicts.scenarios].drop_duplicates(_SITE)
    return verdicts.assign(simplest=verdicts.index.isin(firsts.index), median_shift_db=shifts_db)
