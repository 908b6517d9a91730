"""A table of shells in the forms that a reader takes away: to paste, and as Python."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from satcov.models.shell_row import COLUMNS
from satcov.report.text import pasting
from satcov.report.view import View

_HEADINGS = (
    *("altitude (km)", "inclination (°)", "satellites", "planes", "per plane", "phasing"),
    *("node (°)", "spread (°)", "phase (°)", "scatter (°)", "band (km)", "dip (km)"),
)
_SIDES = "r" * len(COLUMNS)
MEANING = (
    "A row's planes, or its satellites, share the spread of nodes from the first, or all 360°. "
    "Its first slot, or its middle, is at that phase from the node, with that scatter about it. "
    "Its altitudes fill the band, and are lower by the dip in the north. What is blank is random."
)


def cells(rows: pd.DataFrame) -> list[list[str]]:
    values = rows[COLUMNS].astype(float).to_numpy()
    return [[*_HEADINGS], *(["" if pd.isna(x) else f"{x:.8g}" for x in row] for row in values)]


def _tables(view: View, day: str) -> list[tuple[pasting.Cells, str, list[str]]]:
    each = ((label, view.rows("shells", name)) for name, label in view.labels.items())
    return [(cells(x), _SIDES, [f"{label} on {day}.", MEANING]) for label, x in each if len(x)]


def as_markdown(view: View, day: str) -> str:
    return "\n".join(pasting.markdown(*table) for table in _tables(view, day))


def as_latex(view: View, day: str) -> str:
    return "\n".join(pasting.latex(*table) for table in _tables(view, day))


def as_text(rows: pd.DataFrame) -> str:
    """For a terminal: a heading takes two lines."""
    header, *body = cells(rows)
    names, units = zip(*(heading.partition(" ")[::2] for heading in header), strict=True)
    numbered = ([str(row), *values] for row, values in enumerate(body))
    return "\n".join(pasting.plain([["row", *names], ["", *units], *numbered], "r" + _SIDES))


def as_python(view: View, name: str, model: str, config: Mapping[str, Any]) -> str:
    """Lines that need no file, and rebuild the model and its curve under the paper's link."""
    own = config["constellations"][name]
    budget = ", ".join(
        f"{key}={value:g}" for key, value in own["link"].items() if value is not None
    )
    rows = "\n".join(",".join(row) for row in [COLUMNS, *cells(view.rows("shells", name))[1:]])
    site = f"latitude_deg={view.latitude_deg:g}, mask_deg={own['mask_deg']:g}"
    reading = f"fading={config['shadowing']!r}, sidelobe_ends={config['sidelobe_ends']}"
    form, method = (
        ("", "simulate_coverage") if model == "lattice" else (", pattern=False", "coverage")
    )
    return "\n".join(
        [
            "import io, pandas as pd, satcov",
            f'table = pd.read_csv(io.StringIO("""{rows}"""))',
            f"model = satcov.shells(table, {site}{form})",
            f"link = satcov.LinkBudget({budget}).link({reading})",
            f"print(satcov.{method}(model, link, thresholds_db=[-10, -5, 0, 5, 10]).round(3))",
        ]
    )
