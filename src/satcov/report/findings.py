"""The run's finding in plain words, computed from its tables."""

from collections.abc import Sequence

from satcov.report.view import View, latitude_text
from satcov.validation.claims import NAMES
from satcov.validation.scores import headline_rows

_MAIN_MODELS = {
    "ppp": "A single shell (ppp)",
    "rhm": "The paper's random height model (rhm)",
    "rhm-spacing": "RHM with latitude and spacing (rhm-spacing)",
}


def _listed(words: Sequence[str]) -> str:
    return " and ".join([", ".join(words[:-1]), words[-1]] if len(words) > 1 else words)


def model_findings(view: View) -> list[str]:
    errors = headline_rows(view.tables["errors"])
    if errors.empty:
        return ["No constellation was visible from any surveyed latitude, so no model was tested."]
    lines = []
    for model, subject in _MAIN_MODELS.items():
        rows = errors[errors.model == model]
        worst = rows.sort_values("max_error_pp").iloc[-1]
        lines.append(
            f"{subject} is within {view.tolerance_pp:g} pp of the real network in "
            f"{(rows.max_error_pp <= view.tolerance_pp).sum()} of {len(rows)} cases. Its worst "
            f"miss is {worst.max_error_pp:.1f} pp, for {view.labels[worst.constellation]} at "
            f"{latitude_text(worst.latitude_deg)}."
        )
    return lines


def claim_finding(view: View) -> str:
    claims = view.tables["claims"]
    tested = claims[claims.verdict != "not tested"]
    text = f"Of {len(tested)} claims of the paper tested, {(tested.verdict == 'holds').sum()} hold."
    main = tested[tested.claim.str.contains(": error of RHM")]
    parts = [
        f"{verdict} for {_listed(names)}"
        for verdict in ("holds", "fails")
        if (
            names := [
                name
                for name in NAMES.values()
                if main[main.verdict == verdict].claim.str.startswith(name).any()
            ]
        )
    ]
    if parts:
        text += f" Its figure for RHM's error {', and '.join(parts)}, at {view.site}."
    return text
