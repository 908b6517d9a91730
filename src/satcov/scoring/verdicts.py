"""Which model holds, at each site and under every link, from the table of scores."""

import numpy as np
import pandas as pd

from satcov.fitting.registry import MODELS
from satcov.scoring.scores import HELD_OUT, KEY, SITE

_LARGEST_SHARE = 0.1  # of the real coverage, for an error with which a model still holds


def limit_pp(tolerance_pp: float, real_top: float) -> float:
    """The tolerance, or less where that would be large beside the real coverage at its highest."""
    return min(tolerance_pp, 100 * _LARGEST_SHARE * real_top)


def _judged(scores: pd.DataFrame, tolerance_pp: float) -> pd.DataFrame:
    limits_pp = np.array([limit_pp(tolerance_pp, top) for top in scores.real_top])
    return scores.assign(limit_pp=limits_pp, holds=scores.max_error_pp <= limits_pp)


def simplest_table(survey: pd.DataFrame, tolerance_pp: float) -> pd.DataFrame:
    """At each site, the first model within the limit. A census needs less than a matched count."""
    judged = _judged(survey, tolerance_pp)
    judged["holdout_error_pp"] = judged[HELD_OUT["max_error_pp"]]
    judged["order"] = judged.model.map(list(MODELS).index)
    simplest = judged[judged.holds].sort_values(["order", "density"]).drop_duplicates(SITE)
    sites = judged[[*SITE, "limit_pp"]].drop_duplicates(SITE)
    table = sites.merge(simplest.drop(columns="limit_pp"), "left", on=SITE)
    table = table.fillna({"model": "none", "density": ""}).assign(tolerance_pp=tolerance_pp)
    columns = ["max_error_pp", "holdout_error_pp", "tolerance_pp", "limit_pp", "median_shift_db"]
    return table[KEY + columns]


def verdict_table(scenarios: pd.DataFrame, tolerance_pp: float) -> pd.DataFrame:
    """Each model's worst scenario at each site. `simplest` marks the first to hold in them all."""
    rows = []
    for _, each in _judged(scenarios, tolerance_pp).groupby(KEY, sort=False):
        worst = each.sort_values("max_error_pp").iloc[-1]
        counts = {"scenarios": len(each), "holds_in": int(each.holds.sum())}
        rows.append(worst.to_dict() | counts | {"worst_scenario": worst.scenario})
    columns = [*KEY, "scenarios", "holds_in", "worst_scenario", "max_error_pp"]
    verdicts = pd.DataFrame(rows, columns=[*columns, "median_shift_db"])
    firsts = verdicts[verdicts.holds_in == verdicts.scenarios].drop_duplicates(SITE)
    verdicts.insert(len(columns), "simplest", verdicts.index.isin(firsts.index))
    return verdicts
