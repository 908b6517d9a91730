"""The run's findings in plain words, computed from its tables."""

import pandas as pd

from satcov.geometry.site import latitude_text
from satcov.report import verdicts
from satcov.report.view import PAPER, View
from satcov.report.words import for_each, pp_text, signed_text

_MAIN_MODELS = {
    "ppp": "a single shell (ppp, matched)",
    "rhm": "the paper's random height model (rhm, matched)",
    "rhm-spacing": "RHM with latitude and spacing (rhm-spacing)",
}


def limit_text(view: View) -> str:
    is_cut = (view.tables["simplest"].limit_pp < view.tolerance_pp).any()
    return f"{view.tolerance_pp:g} pp" + " (or a tenth of the coverage, if less)" * bool(is_cut)


def _site(view: View, row: pd.Series) -> str:
    return f"{view.labels[row.constellation]} at {latitude_text(row.latitude_deg)}"


def verdict_findings(view: View) -> list[str]:
    if not (simplest := verdicts.simplest_everywhere(view)):
        return []
    return [
        f"Of four models, the simplest within {limit_text(view)} in every scenario, at "
        f"{verdicts.scenario_sites(view)}: {for_each(view, simplest)}."
    ]


def shift_findings(view: View) -> list[str]:
    shifts = view.tables["scenario_shifts"]
    others = shifts[shifts.scenario != PAPER]
    if others.empty:
        return []
    most = others.iloc[others.shift_pp.abs().to_numpy().argmax()]
    return [
        f"Of the assumptions about the link, “{most.scenario}” moves the real curve most: by "
        f"{signed_text(most.shift_pp)} pp, for {_site(view, most)}."
    ]


def model_findings(view: View) -> list[str]:
    if view.tables["errors"].empty:
        return ["No constellation was visible from any surveyed latitude, so no model was tested."]
    errors, holdout = (
        view.judged(pd.concat(view.rows(table, name) for name in view.labels))
        for table in ("errors", "holdout")
    )
    lines = []
    for model, subject in _MAIN_MODELS.items():
        rows, later = errors[errors.model == model], holdout[holdout.model == model]
        worst = rows.sort_values("max_error_pp").iloc[-1]
        lines.append(
            f"Under the survey's link, {subject} holds in {rows.holds.sum()} of {len(rows)} cases "
            f"in sample, and {later.holds.sum()} on the next day. Its worst miss is "
            f"{pp_text(worst.max_error_pp)} pp, for {_site(view.naming_scenarios(), worst)}."
        )
    return lines
