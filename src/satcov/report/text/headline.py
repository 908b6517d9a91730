"""The headline error table, and its forms for pasting into a paper."""

from satcov.fitting.registry import HEADLINE_DENSITY, MODELS
from satcov.report.text import pasting
from satcov.report.text.words import db_text, pp_text, scenario_note
from satcov.report.view import View

_ABSENT = "n/a"


def _column(view: View, name: str) -> list[str]:
    first, later = (view.at_site(table, name).set_index("model") for table in ("errors", "holdout"))
    if first.empty:
        return [_ABSENT] * (len(MODELS) + 1)
    marks = [*("*" * (model in view.simulated(name)) for model in MODELS), ""]
    shifts = [*map(db_text, first.median_shift_db[list(MODELS)]), ""]
    ours, held_out = (
        [*map(pp_text, day.max_error_pp[list(MODELS)]), pp_text(day.noise_pp.max())]
        if len(day)
        else [_ABSENT] * len(marks)
        for day in (first, later)
    )
    parts = zip(marks, ours, held_out, shifts, strict=True)
    return [f"{mark}{a} ({b}) {shift}".rstrip() for mark, a, b, shift in parts]


def cells(view: View) -> list[list[str]]:
    """A header, a row for each model, and the noise."""
    columns = [
        ["model", *MODELS, "sampling noise"],
        ["density", *HEADLINE_DENSITY.values(), ""],
        *([label, *_column(view, name)] for name, label in view.labels.items()),
        ["told", *(entry.told for entry in MODELS.values()), ""],
    ]
    return [list(row) for row in zip(*columns, strict=True)]


def caption(view: View, day: str) -> list[str]:
    sentences = [
        f"Largest coverage error against the real network, in percentage points, at {view.site} "
        f"on {day}.",
        "In sample: each model was told about that same day. In brackets: the next day, held out.",
        "In dB: the model's median SINR less the real one.",
        scenario_note(view),
        "* Simulated, not analytic." * any(map(view.simulated, view.labels)),
    ]
    return [sentence for sentence in sentences if sentence]


def as_markdown(view: View, day: str) -> str:
    return pasting.markdown(cells(view), f"ll{'r' * len(view.labels)}l", caption(view, day))


def as_latex(view: View, day: str) -> str:
    sides = f"ll{'r' * len(view.labels)}"
    return pasting.latex(cells(view), sides + "l", caption(view, day), sides + "p{10em}")
