"""Which model to use for each constellation, and how far it can be trusted, in words."""

import pandas as pd

from satcov.geometry.site import latitude_text
from satcov.report.text.words import listed, pp_text
from satcov.report.view import PAPER, View
from satcov.scoring.recommendation import PAPERS_MODELS, SHORT_TABLE, holds_everywhere, recommend

# A miss by less than so many standard errors may be chance.
_STANDARD_ERRORS = 2


def _largest_error(rows: pd.DataFrame) -> str:
    """Of one model that holds at all its sites."""
    error = f"{pp_text(rows.max_error_pp.max())} pp"
    if len(rows) == 1:
        return f"its error at {latitude_text(rows.latitude_deg.iloc[0])} is {error}"
    return f"its largest error over {len(rows)} latitudes is {error}"


def _worst_miss(rows: pd.DataFrame) -> str:
    """Of one model that misses at some site. The limit may differ from site to site."""
    worst = rows[~rows.holds].sort_values("max_error_pp").iloc[-1]
    text = (
        f"is off by {pp_text(worst.max_error_pp)} pp at {latitude_text(worst.latitude_deg)}, "
        f"over the limit of {worst.limit_pp:.2g} pp"
    )
    if worst.max_error_pp - worst.limit_pp < _STANDARD_ERRORS * worst.noise_pp:
        text += f" (which may be chance: the sampling noise is {pp_text(worst.noise_pp)} pp)"
    return text


def sentences(errors: pd.DataFrame) -> list[str]:
    """The advice on one constellation, from its errors as `View.judged` gives them."""
    best = recommend(errors)
    of_best = errors[errors.model == best]
    if of_best.empty:
        said = [f"Use {best}, which this run did not test (scope=full does)."]
    elif of_best.holds.all():
        said = [f"Use {best}: {_largest_error(of_best)}."]
    else:
        said = [f"Use {best}, but with care: even this model {_worst_miss(of_best)}."]

    of_short = errors[errors.model == SHORT_TABLE]
    if best != SHORT_TABLE and len(of_short):
        if of_short.holds.all():
            said.append(f"The model {SHORT_TABLE} holds too: {_largest_error(of_short)}.")
        else:
            said.append(f"The model {SHORT_TABLE} {_worst_miss(of_short)}.")

    # These are never recommended, since their density is matched to the real sky at each site.
    simpler = [model for model in PAPERS_MODELS if holds_everywhere(errors, model)]
    if simpler and errors.latitude_deg.nunique() > 1:
        said.append(
            f"You can also use {listed(simpler)}, if you match the number in view at your latitude."
        )
    return said


def for_constellation(view: View, name: str) -> str:
    return " ".join(sentences(view.judged(view.rows("errors", name))))


def rule(view: View) -> str:
    """How the recommendation is made."""
    limit = limit_text(view)
    if len(view.surveyed_deg) == 1:
        return (
            f"A model holds if its error is at most {limit}. Only one latitude, {view.site}, was "
            "tested, and a model that holds there can fail at another."
        )
    return (
        f"A model holds if its error is at most {limit}. We recommend the simplest table of "
        "orbital shells that holds at every latitude tested."
    )


def limit_text(view: View) -> str:
    text = f"{view.tolerance_pp:g} pp"
    if (view.tables["simplest"].limit_pp < view.tolerance_pp).any():
        text += " (or a tenth of the coverage, if that is less)"
    return text


def short_table_accuracy(view: View, name: str) -> list[str]:
    """For the notes of the short table, which a reader may paste without reading the report."""
    errors = view.judged(view.rows("errors", name))
    rows = errors[errors.model == SHORT_TABLE]
    if rows.empty:
        return []
    if len(rows) == 1:
        where = f"at {latitude_text(rows.latitude_deg.iloc[0])}, the only latitude tested"
    else:
        where = f"over the {len(rows)} latitudes tested"
    scenario = view.scenario(name)
    link = "" if scenario == PAPER else f", in the scenario {scenario}"
    said = [
        "On that same day, its coverage probability differs from that of the real satellites by "
        f"at most {pp_text(rows.max_error_pp.max())} percentage points {where}{link}."
    ]
    if not rows.holds.all():
        said.append("That misses the tolerance, so use this table with care.")
    return said
