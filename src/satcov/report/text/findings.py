"""The run's findings in plain words, computed from its tables."""

import math

import pandas as pd

from satcov.geometry.site import latitude_text
from satcov.report.text.advice import limit_text
from satcov.report.text.words import counted, db_text, for_each, listed, pp_text
from satcov.report.view import PAPER, View
from satcov.scoring.recommendation import PAPERS_MODELS, holds_everywhere

NOTHING = "No constellation was visible from any surveyed latitude, so no model was tested."
_RHM = "rhm"  # the model that the paper proposes


def _judged(view: View, table: str) -> pd.DataFrame:
    """Every constellation's errors, with each model at its headline density."""
    return view.judged(pd.concat(view.rows(table, name) for name in view.labels))


def _worst(rows: pd.DataFrame) -> pd.Series:
    return rows.sort_values("max_error_pp").iloc[-1]


def _error(row: pd.Series) -> str:
    text = f"{pp_text(row.max_error_pp)} pp"
    shift = db_text(row.median_shift_db)
    return f"{text} ({shift} in the median SINR)" if shift else text


def _site(view: View, row: pd.Series) -> str:
    return f"{view.labels[row.constellation]} at {latitude_text(row.latitude_deg)}"


def opening(view: View, day: str) -> list[str]:
    """Three paragraphs: the paper's model, its rivals, and what to use."""
    if not view.compared:
        return [NOTHING]
    errors = _judged(view, "errors")
    at_site = errors[errors.latitude_deg == view.latitude_deg]
    if at_site.empty:
        return [f"No constellation is ever visible from {view.site}.", _what_to_use(view, errors)]
    rivals = [model for model in PAPERS_MODELS if model != _RHM]
    rival = _worst(at_site[at_site.model.isin(rivals)])
    return [
        f"On {day} at {view.site}, RHM {_how_rhm_did(view, at_site[at_site.model == _RHM])}.",
        f"The largest error of PPP, BPP and Cox there is {_error(rival)}, for "
        f"{view.labels[rival.constellation]}.",
        _what_to_use(view, errors),
    ]


def _how_rhm_did(view: View, rows: pd.DataFrame) -> str:
    held = [view.labels[name] for name in rows[rows.holds].constellation]
    missed = [
        f"{pp_text(row.max_error_pp)} pp for {view.labels[row.constellation]}"
        for _, row in rows[~rows.holds].iterrows()
    ]
    parts = []
    if held:
        parts.append(f"is within {view.tolerance_pp:g} pp of the real coverage of {listed(held)}")
    if missed:
        parts.append(f"is off by {listed(missed)}")
    return ", but ".join(parts)


def _what_to_use(view: View, errors: pd.DataFrame) -> str:
    choices = {name: view.recommended(name) for name in view.compared}
    chosen = errors[errors.model == errors.constellation.map(choices)]
    latitudes = errors.latitude_deg.nunique()
    where = f"Over {latitudes} latitudes" if latitudes > 1 else "At the one latitude tested"
    text = (
        f"We recommend a model of the real orbital shells: {for_each(view, choices)}. {where}, "
        f"the recommended model is off by at most {pp_text(chosen.max_error_pp.max())} pp, and "
        f"RHM by up to {pp_text(errors[errors.model == _RHM].max_error_pp.max())} pp."
    )
    missed = [
        view.labels[name]
        for name, model in choices.items()
        if not holds_everywhere(chosen[chosen.constellation == name], model)
    ]
    if missed:
        text += f" For {listed(missed)}, even the recommended model misses the limit."
    return text


def rhm_record(view: View) -> str:
    """How the paper's model did over all the constellations and latitudes."""
    errors = _judged(view, "errors")
    rows = errors[errors.model == _RHM]
    worst = _worst(rows)
    return (
        f"RHM is within {limit_text(view)} for {rows.holds.sum()} of the "
        f"{counted(len(rows), 'pair')} of constellation and latitude. Its largest error is "
        f"{_error(worst)}, for {_site(view, worst)}."
    )


def further_tests(view: View, name: str) -> str:
    """How a constellation's recommended model did in the tests that played no part in choosing."""
    model = view.recommended(name)
    said = []
    next_day = view.rows("holdout", name)
    next_day = next_day[next_day.model == model]
    if len(next_day):
        worst = _worst(next_day)
        said.append(
            f"On the next day, the largest error of {model} is {pp_text(worst.max_error_pp)} pp, "
            f"at {latitude_text(worst.latitude_deg)}, where the real curve itself moved by "
            f"{pp_text(worst.drift_pp)} pp."
        )
    links = view.judged(view.rows("scenarios", name))
    links = links[(links.model == model) & (links.scenario != view.scenario(name))]
    if len(links):
        worst = _worst(links)
        said.append(
            f"It holds in {links.holds.sum()} of {counted(len(links), 'test')} under other links. "
            f"The worst of those is “{worst.scenario}”, with {pp_text(worst.max_error_pp)} pp."
        )
    return " ".join(said)


def largest_shift(view: View) -> str:
    shifts = view.tables["scenario_shifts"]
    others = shifts[shifts.scenario != PAPER]
    if others.empty:
        return ""
    most = others.iloc[others.shift_pp.abs().to_numpy().argmax()]
    return (
        f"The link can matter more than the model: the link “{most.scenario}” moves the real "
        f"coverage of {_site(view, most)} by up to {abs(most.shift_pp):.0f} pp."
    )


def in_time(view: View) -> str:
    """The real mean serving times, and how far RHM and the recommended models are from them."""
    table = view.tables["handovers"]
    real_times = []
    rhm_errors = []
    recommended_errors = []
    for name, label in view.labels.items():
        mean_s = table[table.constellation == name].set_index("model").mean_stay_s
        if not math.isfinite(mean_s.get("real", math.inf)):
            continue
        relative_error = (mean_s / mean_s["real"] - 1).abs()
        real_times.append(f"{mean_s['real']:.0f} s with {label}")
        rhm_errors.append(relative_error[_RHM])
        recommended_errors.append(relative_error[view.recommended(name)])
    if not real_times:
        return f"No satellite both rises and sets at {view.site}, so there is nothing to time."
    # A model under which no satellite serves has no mean, and pandas passes over that.
    rhm_error = pd.Series(rhm_errors).max()
    recommended_error = pd.Series(recommended_errors).max()
    return (
        f"At {view.site}, the mean time for which one satellite serves a user is "
        f"{listed(real_times)}. RHM misses these means by up to {rhm_error:.0%}, and the "
        f"recommended models by up to {recommended_error:.0%}."
    )
