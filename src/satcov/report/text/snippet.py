"""Lines of Python that need no file, and rebuild a table's model and its coverage curve."""

from collections.abc import Mapping
from typing import Any

from satcov.fitting.registry import MODELS
from satcov.report.text import shell_tables
from satcov.report.view import View

# `satcov.shells` keeps the planes and slots of a table unless it is told otherwise.
_KEYWORDS = {"rhm-shells": ", pattern=False"}


def as_python(view: View, name: str, model: str, config: Mapping[str, Any]) -> str:
    """At the headline latitude, under the paper's link."""
    rows = view.rows(MODELS[model].table, name)
    _, *body = shell_tables.cells(rows)
    csv = "\n".join(",".join(row) for row in (shell_tables.columns_of(rows), *body))

    own = config["constellations"][name]
    site = f"latitude_deg={view.latitude_deg:g}, mask_deg={own['mask_deg']:g}"
    stated = {key: value for key, value in own["link"].items() if value is not None}
    budget = ", ".join(f"{key}={value:g}" for key, value in stated.items())
    reading = f"fading={config['shadowing']!r}, sidelobe_ends={config['sidelobe_ends']}"
    function = "simulate_coverage" if model in view.simulated(name) else "coverage"
    lines = [
        "import io, pandas as pd, satcov",
        f'table = pd.read_csv(io.StringIO("""{csv}"""))',
        f"model = satcov.shells(table, {site}{_KEYWORDS.get(model, '')})",
        f"link = satcov.LinkBudget({budget}).link({reading})",
        f"print(satcov.{function}(model, link, thresholds_db=[-10, -5, 0, 5, 10]).round(3))",
    ]
    return "\n".join(lines)
