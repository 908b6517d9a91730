"""The headline error table, for the terminal and for pasting into a paper."""

import re
from collections.abc import Sequence

from satcov.bundle import DATA_CREDIT
from satcov.geometry import latitude_text
from satcov.models.registry import HEADLINE_DENSITY
from satcov.paper.claims import main_results
from satcov.report.view import View

_ABSENT = "n/a"
_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {"°": r"$^\circ$", "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}


def headline_cells(view: View) -> list[list[str]]:
    """A header, a row for each model, and the noise."""
    errors = [view.at_site("errors", name).set_index("model") for name in view.labels]
    rows = [["model", "density", *view.labels.values()]]
    for model, density in HEADLINE_DENSITY.items():
        cells = [f"{e.max_error_pp[model]:.1f}" if len(e) else _ABSENT for e in errors]
        rows.append([model, density, *cells])
    noise = [f"{e.noise_pp.max():.2f}" if len(e) else _ABSENT for e in errors]
    return [*rows, ["sampling noise", "", *noise]]


def caption(view: View, day: str) -> str:
    return (
        f"Largest coverage error against the real network, in percentage points, at {view.site} "
        f"on {day}."
    )


def cautions(view: View) -> list[str]:
    """A sentence for each constellation that is missing, out of sight or geosynchronous."""
    lines = []
    for name, label in view.labels.items():
        sites = view.rows("sites", name)
        unseen = sites[sites.status != "visible"].latitude_deg
        if sites.empty or len(unseen):
            lines.append(
                f"{label}: {view.why_absent(name, ', '.join(map(latitude_text, unseen)))}."
            )
        notes = view.rows("satellites", name).reason
        if sites.empty and len(notes):
            lines[-1] += f" Of its {len(notes)}, the first was dropped as {notes.iloc[0]}."
        if len(fixed := notes[notes.str.startswith("geosynchronous")]):
            lines.append(f"{label}: {len(fixed)} satellite(s) are {fixed.iloc[0]}.")
    return lines


def _padded(rows: list[list[str]]) -> list[list[str]]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        [(cell.ljust if k < 2 else cell.rjust)(widths[k]) for k, cell in enumerate(row)]
        for row in rows
    ]


def as_text(view: View, day: str, warnings: Sequence[str], skipped: int) -> str:
    counts = view.tables["constellations"]
    findings = [
        caption(view, day),
        "",
        *("  ".join(row) for row in _padded(headline_cells(view))),
        "",
        *main_results(view.tables["claims"]),
    ]
    lines = [
        *(findings if len(view.tables["errors"]) else [f"Nothing could be compared for {day}."]),
        f"Used {counts.used.sum()} of {counts.selected.sum()} satellites; "
        "see tables/satellites.csv.",
        *cautions(view),
        *(
            [f"Warning: skipped {skipped} bad record(s); see tables/skipped.csv."]
            if skipped
            else []
        ),
        *(f"Warning: {warning}" for warning in warnings),
    ]
    return "\n".join(lines) + "\n"


def as_markdown(view: View, day: str) -> str:
    escaped = [[re.sub(r"([\\|*_`<$\[])", r"\\\1", c) for c in row] for row in headline_cells(view)]
    header, *body = _padded(escaped)
    rule = ["-" * len(c) if k < 2 else "-" * max(1, len(c) - 1) + ":" for k, c in enumerate(header)]
    table = "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *body))
    return f"{table}\n\n{caption(view, day)}\n{DATA_CREDIT}\n"


def _latex(text: str) -> str:
    return re.sub(r"[&%$#_{}\\~^°<>|]", lambda m: _LATEX.get(m[0], "\\" + m[0]), text)


def as_latex(view: View, day: str) -> str:
    cells = _padded([[_latex(cell) for cell in row] for row in headline_cells(view)])
    header, *body, noise = (f"    {' & '.join(row)} \\\\" for row in cells)
    lines = [
        r"\begin{table}",
        r"  \centering",
        rf"  \caption{{{_latex(caption(view, day))} {DATA_CREDIT}}}",
        rf"  \begin{{tabular}}{{ll{'r' * len(view.labels)}}}",
        *(r"    \hline", header, r"    \hline", *body, r"    \hline", noise, r"    \hline"),
        r"  \end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"
