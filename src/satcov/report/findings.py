"""The run's finding in plain words, computed from its tables."""

from collections.abc import Sequence

from satcov.geometry import latitude_text
from satcov.report.view import View
from satcov.validation.scores import headline_rows

_MAIN_MODELS = {
    "ppp": "A single shell (ppp, matched)",
    "rhm": "The paper's random height model (rhm, matched)",
    "rhm-spacing": "RHM with latitude and spacing (rhm-spacing)",
}


def _listed(words: Sequence[str]) -> str:
    return " and ".join([", ".join(words[:-1]), words[-1]] if len(words) > 1 else words)


def model_findings(view: View) -> list[str]:
    errors, holdout = (headline_rows(view.tables[name]) for name in ("errors", "holdout"))
    if errors.empty:
        return ["No constellation was visible from any surveyed latitude, so no model was tested."]
    lines = []
    for model, subject in _MAIN_MODELS.items():
        rows, later = errors[errors.model == model], holdout[holdout.model == model]
        held, held_later = ((r.max_error_pp <= view.tolerance_pp).sum() for r in (rows, later))
        worst = rows.sort_values("max_error_pp").iloc[-1]
        lines.append(
            f"{subject} is within {view.tolerance_pp:g} pp in {held} of {len(rows)} cases "
            f"({held_later} on the next day). Its worst miss is {worst.max_error_pp:.1f} pp, for "
            f"{view.labels[worst.constellation]} at {latitude_text(worst.latitude_deg)}."
        )
    return lines
