"""Several dates side by side: one short table for the terminal, and one page."""

from collections.abc import Sequence
from pathlib import Path

from satcov.files.bundle import DATA_CREDIT
from satcov.report.pages.rendering import embedded, rendered
from satcov.report.text import pasting, shell_tables
from satcov.report.text.words import PLAIN, db_text, listed, pp_text
from satcov.report.view import View

_MODELS = ("ppp", "rhm", "lattice")
_SIDES = "llrr" + "r" * len(_MODELS)


def _cells(view: View) -> list[list[str]]:
    rows = [["constellation", "date", "used", "not yet launched", *_MODELS]]
    for name, label in view.labels.items():
        table = view.tables["dates"]
        for day, own in table[table.constellation == name].groupby("date"):
            facts, by_model = own.iloc[0], own.set_index("model")
            errors = [
                f"{pp_text(by_model.max_error_pp[x])} {db_text(by_model.median_shift_db[x]):>7}"
                if x in by_model.index
                else "n/a"
                for x in _MODELS
            ]
            used = f"{facts.used} of {facts.selected - facts.not_yet_launched}"
            rows.append([label, str(day), used, str(facts.not_yet_launched or ""), *errors])
    return rows


def _caption(view: View) -> list[str]:
    return [
        f"Largest coverage error at {view.site} in percentage points, and the median SINR's shift.",
        "In sample. Each date's folder has its own report.html, and its warnings in summary.txt.",
    ]


def as_text(view: View) -> str:
    rows, sides = _cells(view), _SIDES
    if not any(row[3] for row in rows[1:]):
        rows, sides = [row[:3] + row[4:] for row in rows], sides[:-1]
    return "\n".join([*_caption(view), "", *pasting.plain(rows, sides), ""])


def as_page(view: View, pictures: Sequence[Path]) -> str:
    shells = view.tables["shells"].groupby(["constellation", "date"])
    return rendered(
        "dates_page.html",
        view=view,
        cells=_cells(view),
        caption=" ".join(_caption(view)),
        models=listed(f"{model} ({PLAIN[model]})" for model in (*_MODELS, "cox", "rhm-shells")),
        pictures=embedded(pictures),
        shells=[(view.labels[str(x)], day, shell_tables.cells(rows)) for (x, day), rows in shells],
        meaning=shell_tables.MEANING,
        credit=DATA_CREDIT,
    )
