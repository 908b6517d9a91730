"""The headline error table, and its forms for pasting into a paper."""

import re

from satcov.files.bundle import DATA_CREDIT
from satcov.fitting.registry import HEADLINE_DENSITY, MODELS
from satcov.report.view import View
from satcov.report.words import pp_text, scenario_note

_ABSENT = "n/a"
_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {"°": r"$^\circ$", "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}


def _column(view: View, name: str) -> list[str]:
    first, later = (view.at_site(table, name).set_index("model") for table in ("errors", "holdout"))
    if first.empty:
        return [_ABSENT] * (len(MODELS) + 1)
    marks = [*("*" * (model in view.simulated(name)) for model in MODELS), ""]
    ours, held_out = (
        [*map(pp_text, day.max_error_pp[list(MODELS)]), pp_text(day.noise_pp.max())]
        if len(day)
        else [_ABSENT] * len(marks)
        for day in (first, later)
    )
    return [f"{mark}{a} ({b})" for mark, a, b in zip(marks, ours, held_out, strict=True)]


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
        scenario_note(view),
        "* Simulated, not analytic." * any(map(view.simulated, view.labels)),
    ]
    return [sentence for sentence in sentences if sentence]


def _sides(row: list[str]) -> str:
    """Words go to the left and numbers to the right."""
    return f"ll{'r' * (len(row) - 3)}l"


def _padded(rows: list[list[str]]) -> list[list[str]]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pads = [str.ljust if side == "l" else str.rjust for side in _sides(rows[0])]
    return [[pads[k](cell, widths[k]) for k, cell in enumerate(row)] for row in rows]


def _markdown(text: str) -> str:
    return re.sub(r"([\\|*_`<$\[])", r"\\\1", text)


def as_markdown(view: View, day: str) -> str:
    header, *body = _padded([[_markdown(cell) for cell in row] for row in cells(view)])
    rule = [
        "-" * len(cell) if side == "l" else "-" * max(1, len(cell) - 1) + ":"
        for side, cell in zip(_sides(header), header, strict=True)
    ]
    table = [f"| {' | '.join(row)} |" for row in (header, rule, *body)]
    return "\n".join([*table, "", *map(_markdown, caption(view, day)), DATA_CREDIT, ""])


def _latex(text: str) -> str:
    return re.sub(r"[&%$#_{}\\~^°<>|]", lambda m: _LATEX.get(m[0], "\\" + m[0]), text)


def as_latex(view: View, day: str) -> str:
    padded = _padded([[_latex(cell) for cell in row] for row in cells(view)])
    header, *body, noise = (f"    {' & '.join(row)} \\\\" for row in padded)
    lines = [
        r"\begin{table*}",
        r"  \centering\footnotesize",
        rf"  \caption{{{_latex(' '.join(caption(view, day)))} {DATA_CREDIT}}}",
        rf"  \begin{{tabular}}{{ll{'r' * len(view.labels)}p{{12em}}}}",
        *(r"    \hline", header, r"    \hline", *body, r"    \hline", noise, r"    \hline"),
        r"  \end{tabular}",
        r"\end{table*}",
    ]
    return "\n".join(lines) + "\n"
