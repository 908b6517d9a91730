"""What a run prints at its end."""

import textwrap
from collections.abc import Iterator, Sequence

from satcov.geometry.site import latitude_text
from satcov.paper.claims import main_results
from satcov.report.figures.palette import PAPERS_MODELS
from satcov.report.text import findings, pasting
from satcov.report.text.words import PLAIN, db_text, listed, pp_text, scenario_note
from satcov.report.view import View

WIDTH = 100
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


def used_text(used: int, selected: int, not_yet_launched: int) -> str:
    later = f", and {not_yet_launched} more were not yet launched" * bool(not_yet_launched)
    return f"Used {used} of {selected - not_yet_launched} satellites{later}"


def _column(view: View, name: str, models: Sequence[str]) -> list[str]:
    rows = view.at_site("errors", name).set_index("model")
    if rows.empty:
        cells = ["n/a"] * len(models)
    else:
        pairs = zip(rows.max_error_pp[[*models]], rows.median_shift_db[[*models]], strict=True)
        cells = pasting.plain([[pp_text(pp), db_text(db)] for pp, db in pairs], "rr")
    return [row[0] for row in pasting.padded([[x] for x in (view.labels[name], *cells)], "r")]


def _table(view: View, models: Sequence[str]) -> Iterator[str]:
    """Constellations that do not fit go into further blocks."""
    names = [row[0] for row in pasting.padded([[x] for x in ("model", *models)], "l")]
    blocks = [names]
    for column in (_column(view, name, models) for name in view.labels):
        if blocks[-1] != names and len(blocks[-1][0] + 2 * _GAP + column[0]) > WIDTH:
            blocks.append(names)
        blocks[-1] = [(2 * _GAP).join(pair) for pair in zip(blocks[-1], column, strict=True)]
    for block in blocks:
        yield from ("", *block)


def _results(view: View, day: str) -> list[str]:
    models = [*PAPERS_MODELS, best := findings.recommended(view)]
    return [
        f"Largest coverage error against the real network at {view.site} on {day}, in percentage "
        f"points, and the shift of the median SINR. In sample. {scenario_note(view)}".rstrip(),
        *_table(view, models),
        "",
        f"The models are {listed(f'{model} ({PLAIN[model]})' for model in models)}.",
        f"We recommend {best}, whose table is in tables/shells.csv.",
        *main_results(view.tables["claims"]),
    ]


def as_text(view: View, day: str, warnings: Sequence[str], skipped: int) -> str:
    counts = view.tables["constellations"][["used", "selected", "not_yet_launched"]].sum()
    lines = [
        *(
            _results(view, day)
            if len(view.tables["errors"])
            else [f"Nothing could be compared for {day}."]
        ),
        f"{used_text(*counts)}; see tables/satellites.csv.",
        *cautions(view),
        *[f"Warning: skipped {skipped} bad record(s); see tables/skipped.csv."] * (skipped > 0),
        *(f"Warning: {warning}" for warning in warnings),
    ]
    # A path or a model's name stays whole, to be copied.
    wrapper = textwrap.TextWrapper(
        WIDTH, subsequent_indent=_GAP, break_long_words=False, break_on_hyphens=False
    )
    return "\n".join(map(wrapper.fill, lines)) + "\n"
