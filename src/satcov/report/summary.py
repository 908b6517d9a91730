"""What a run prints at its end."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from satcov.geometry.site import latitude_text
from satcov.paper.claims import main_results
from satcov.report import headline, verdicts
from satcov.report.view import View
from satcov.report.words import sharing

WIDTH = 100
_TOLD_WIDTH = 32
_GAP = "  "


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


def _lined_up(column: Sequence[str]) -> list[str]:
    """Right-aligned, with the brackets under one another."""
    title, *rest = column
    parts = [cell.partition(" ") for cell in rest]
    width = max(len(later) for _, _, later in parts)
    lines = [title, *(f"{first} {later:>{width}}".rstrip() for first, _, later in parts)]
    return [line.rjust(max(map(len, lines))) for line in lines]


def _table(view: View) -> Iterator[str]:
    """Constellations that do not fit go into further blocks. `told` stands for the density."""
    models, _, *numbers, told = zip(*headline.cells(view), strict=True)
    names = [model.ljust(max(map(len, models))) for model in models]
    blocks, room = [names], WIDTH - _TOLD_WIDTH - len(_GAP)
    for column in map(_lined_up, numbers):
        if blocks[-1] != names and len(blocks[-1][0] + _GAP + column[0]) > room:
            blocks, room = [*blocks, names], WIDTH
        blocks[-1] = [_GAP.join(pair) for pair in zip(blocks[-1], column, strict=True)]
    for row, phrase in zip(blocks[0], told, strict=True):
        parts = textwrap.wrap(phrase, WIDTH - len(row + _GAP), subsequent_indent=_GAP)
        for left, right in zip_longest([row], parts, fillvalue=""):
            yield f"{left:{len(row)}}{_GAP}{right}".rstrip()
    for block in blocks[1:]:
        yield from ("", *block)


def _verdict(view: View) -> list[str]:
    if not (simplest := verdicts.simplest_everywhere(view)):
        return []
    sites = verdicts.scenario_sites(view)
    where = "" if sites == view.site else f", at {sites}"
    parts = [f"{model} ({', '.join(who)})" for model, who in sharing(view, simplest).items()]
    return [f"Simplest of four to hold in all scenarios{where}: {', '.join(parts)}."]


def as_text(view: View, day: str, warnings: Sequence[str], skipped: int) -> str:
    counts = view.tables["constellations"]
    findings = [
        *headline.caption(view, day),
        "",
        *_table(view),
        "",
        *_verdict(view),
        *main_results(view.tables["claims"]),
    ]
    lines = [
        *(findings if len(view.tables["errors"]) else [f"Nothing could be compared for {day}."]),
        f"Used {counts.used.sum()} of {counts.selected.sum()} satellites; "
        "see tables/satellites.csv.",
        *cautions(view),
        *[f"Warning: skipped {skipped} bad record(s); see tables/skipped.csv."] * (skipped > 0),
        *(f"Warning: {warning}" for warning in warnings),
    ]
    # A path or a model's name stays whole, to be copied.
    wrapper = textwrap.TextWrapper(
        WIDTH, subsequent_indent=_GAP, break_long_words=False, break_on_hyphens=False
    )
    return "\n".join(map(wrapper.fill, lines)) + "\n"
