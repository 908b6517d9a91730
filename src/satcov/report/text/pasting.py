"""A table of text as Markdown, LaTeX or plain columns. `sides` has l or r for each column."""

import re
from collections.abc import Sequence

from satcov.files.bundle import DATA_CREDIT

Cells = Sequence[Sequence[str]]  # the header first

_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {"°": r"$^\circ$", "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
_LATEX |= {"\N{MINUS SIGN}": "$-$"}


def padded(rows: Cells, sides: str) -> list[list[str]]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pads = [str.ljust if side == "l" else str.rjust for side in sides]
    return [[pads[k](cell, widths[k]) for k, cell in enumerate(row)] for row in rows]


def plain(rows: Cells, sides: str) -> list[str]:
    return ["  ".join(row).rstrip() for row in padded(rows, sides)]


def _markdown(text: str) -> str:
    return re.sub(r"([\\|*_`<$\[])", r"\\\1", text)


def markdown(rows: Cells, sides: str, caption: Sequence[str]) -> str:
    header, *body = padded([[_markdown(cell) for cell in row] for row in rows], sides)
    rule = [
        "-" * len(cell) if side == "l" else "-" * max(1, len(cell) - 1) + ":"
        for side, cell in zip(sides, header, strict=True)
    ]
    table = [f"| {' | '.join(row)} |" for row in (header, rule, *body)]
    return "\n".join([*table, "", *map(_markdown, caption), DATA_CREDIT, ""])


def _latex(text: str) -> str:
    return re.sub(r"[&%$#_{}\\~^°<>|\N{MINUS SIGN}]", lambda m: _LATEX.get(m[0], "\\" + m[0]), text)


def latex(rows: Cells, sides: str, caption: Sequence[str], form: str = "") -> str:
    """`form` is that of the tabular's columns, if it is not `sides`."""
    cells = padded([[_latex(cell) for cell in row] for row in rows], sides)
    header, *body = (f"    {' & '.join(row)} \\\\" for row in cells)
    lines = [
        r"\begin{table*}",
        r"  \centering\scriptsize",
        rf"  \caption{{{_latex(' '.join(caption))} {DATA_CREDIT}}}",
        rf"  \begin{{tabular}}{{{form or sides}}}",
        *(r"    \hline", header, r"    \hline", *body, r"    \hline"),
        r"  \end{tabular}",
        r"\end{table*}",
    ]
    return "\n".join(lines) + "\n"
