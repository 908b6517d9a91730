"""Which model to trust: the one that holds in every scenario, and doubts about the others."""

from typing import Any

import pandas as pd

from satcov.geometry.site import latitude_text
from satcov.report.view import View

NONE = "none"
_BEST_POISSON = "rhm-latitude"
# These only approximate it, so where it fails they can pass by luck alone.
_APPROXIMATE = ("ppp", "ppp-mean", "rhm-uniform", "rhm-mixture", "rhm")


def simplest_of(verdicts: pd.DataFrame) -> str:
    """The first model to hold in every scenario, at every latitude of these rows."""
    holds = (verdicts.holds_in == verdicts.scenarios).groupby(verdicts.model, sort=False).all()
    return str(next(iter(holds.index[holds]), NONE))


def simplest_everywhere(view: View) -> dict[str, str]:
    tried = {name: view.rows("scenario_verdicts", name) for name in view.labels}
    return {name: simplest_of(rows) for name, rows in tried.items() if len(rows)}


def scenario_sites(view: View) -> str:
    latitudes_deg = set(view.tables["scenario_verdicts"].latitude_deg)
    is_one = len(latitudes_deg) == 1
    return latitude_text(latitudes_deg.pop()) if is_one else f"{len(latitudes_deg)} latitudes"


def _elsewhere(verdicts: pd.DataFrame, pick: dict[Any, Any]) -> tuple[str, str]:
    """The standing of a pick in the other scenarios, at the nearest latitude that has them."""
    tried = verdicts[verdicts.model == pick["model"]]
    if len(tried):
        near = tried.iloc[(tried.latitude_deg - pick["latitude_deg"]).abs().to_numpy().argmin()]
        is_here = near.latitude_deg == pick["latitude_deg"]
        if failed := near.scenarios - near.holds_in:
            where = "" if is_here else f" at {latitude_text(near.latitude_deg)}"
            return "fails", f"fails {failed} of {near.scenarios}{where}"
        if is_here and near.density == pick["density"]:
            return "holds", f"holds in all {near.scenarios}"
    return "untried", "this link only"


def picks(view: View, name: str) -> dict[float, dict[Any, Any]]:
    """By latitude, the row of `simplest.csv` with its `standing`, a `remark` and `cancels`."""
    errors, verdicts = view.judged(view.rows("errors", name)), view.rows("scenario_verdicts", name)
    best = errors[errors.model == _BEST_POISSON].set_index("latitude_deg")
    rows = view.rows("simplest", name).to_dict("records")
    for pick in (row for row in rows if row["model"] != NONE):
        pick["standing"], pick["remark"] = _elsewhere(verdicts, pick)
        is_lucky = pick["model"] in _APPROXIMATE and not best.holds[pick["latitude_deg"]]
        pick["cancels"] = is_lucky and pick["standing"] != "holds"
    return {row["latitude_deg"]: row for row in rows}
