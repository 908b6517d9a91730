"""Several dates side by side: one short table for the terminal, and one page."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from satcov.files.bundle import DATA_CREDIT
from satcov.fitting.registry import MODELS
from satcov.report.pages.rendering import embedded, rendered
from satcov.report.recommendation import MOST_DETAILED, SHORT_TABLE
from satcov.report.text import pasting, shell_tables, walker_tables, words
from satcov.report.text.words import counted, db_text, listed, pp_text
from satcov.report.view import View

# The paper's baseline and its proposal. Only four models fit across a terminal.
_BASELINE = "ppp"
_PROPOSAL = "rhm"
_WIDEST_SHIFT = len("+0.0 dB")


def _scored(view: View, models: Sequence[str]) -> list[str]:
    scored = set(view.tables["dates"].model)
    return [model for model in models if model in scored]


def _tabulated(view: View) -> list[str]:
    return _scored(view, [_BASELINE, _PROPOSAL, SHORT_TABLE, MOST_DETAILED])


def _error_cell(of_one_date: pd.DataFrame, model: str) -> str:
    rows = of_one_date[of_one_date.model == model]
    if rows.empty:
        return "n/a"
    shift = db_text(rows.median_shift_db.iloc[0])
    return f"{pp_text(rows.max_error_pp.iloc[0])} {shift.rjust(_WIDEST_SHIFT)}"


def _cells(view: View) -> list[list[str]]:
    table = view.tables["dates"]
    models = _tabulated(view)
    has_later_launches = table.not_yet_launched.any()
    later_heading = ["not yet launched"] if has_later_launches else []
    rows = [["constellation", "date", "used", *later_heading, *models]]
    for name, label in view.labels.items():
        for day, own in table[table.constellation == name].groupby("date"):
            counts = own.iloc[0]
            row = [label, str(day), f"{counts.used} of {counts.selected - counts.not_yet_launched}"]
            if has_later_launches:
                row.append(str(counts.not_yet_launched or ""))
            rows.append([*row, *(_error_cell(own, model) for model in models)])
    return rows


def _caption(view: View) -> str:
    return (
        "Each model's largest error in coverage probability against the real satellites, in "
        f"percentage points (pp), at {view.site} only. Beside it is the model's median SINR less "
        f"the real one. Each model is fitted anew to each date. {words.scenario_note(view)}"
    ).rstrip()


def _findings(view: View) -> list[str]:
    """For each constellation, how the paper's comparison came out from date to date."""
    table = view.tables["dates"]
    lines = []
    for name, label in view.labels.items():
        rows = table[(table.constellation == name) & table.model.isin([_BASELINE, _PROPOSAL])]
        if rows.empty:
            continue
        errors_pp = rows.pivot_table("max_error_pp", "date", "model")
        ppp_pp = errors_pp[_BASELINE]
        rhm_pp = errors_pp[_PROPOSAL]
        line = f"{label}: RHM is off by {_range(rhm_pp)} pp, and PPP by {_range(ppp_pp)} pp."
        # A smaller difference is no finding, as with the paper's claims.
        reversed_on = list(errors_pp.index[rhm_pp - ppp_pp > view.tolerance_pp])
        if reversed_on:
            line += f" PPP is better by over {view.tolerance_pp:g} pp on {listed(reversed_on)}."
        lines.append(line)
    return lines


def _range(errors_pp: pd.Series) -> str:
    least = pp_text(errors_pp.min())
    most = pp_text(errors_pp.max())
    return least if least == most else f"{least} to {most}"


def as_text(view: View) -> str:
    rows = _cells(view)
    sides = "ll" + "r" * (len(rows[0]) - 2)
    ours = _scored(view, [SHORT_TABLE, MOST_DETAILED])
    definitions = [
        "ppp is the Poisson point process (PPP) at one altitude, and rhm the random height model "
        f"(RHM) of {words.SHORT_CITATION}.",
        *(f"{model} consists of {MODELS[model].words}." for model in ours),
    ]
    below = [
        " ".join(definitions),
        *(f"- {line}" for line in _findings(view)),
        "Each result holds only for its own date. That date's summary.txt recommends a model, and "
        "has any warnings.",
    ]
    table = "\n".join(pasting.plain(rows, sides))
    return f"{pasting.wrapped([_caption(view)])}\n{table}\n\n{pasting.wrapped(below)}"


def as_page(view: View, pictures: Sequence[Path]) -> str:
    # Only a full run scores the most detailed model, and only a full run writes report.html.
    is_full_run = bool(_scored(view, [MOST_DETAILED]))
    has_full_tables = "shells" in view.tables
    shells = view.tables["shells" if has_full_tables else "walker"]
    folds = []
    for (name, day), rows in shells.groupby(["constellation", "date"]):
        title = f"{view.labels[str(name)]} on {day}: {counted(len(rows), 'row')}"
        folds.append({"title": title, "cells": shell_tables.cells(rows)})
    return rendered(
        "dates_page.html",
        view=view,
        wording=words,
        days=sorted(set(view.tables["dates"].date)),
        each_date_has="report.html" if is_full_run else "summary.txt",
        findings=_findings(view),
        cells=_cells(view),
        caption=_caption(view),
        ours=[MODELS[model] for model in _scored(view, [SHORT_TABLE, MOST_DETAILED])],
        pictures=embedded(pictures),
        folds=folds,
        meaning=" ".join(shell_tables.MEANING if has_full_tables else walker_tables.meaning()),
        credit=DATA_CREDIT,
    )
