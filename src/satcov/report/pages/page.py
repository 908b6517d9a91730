"""report.html: one file, with its charts, figures and data inside."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from plotly.offline import get_plotlyjs

from satcov.fitting.registry import MODELS, SCENARIO_MODELS
from satcov.paper.claims import RULE, main_results
from satcov.report.pages import index, page_tables
from satcov.report.pages.explorer import explorer_data
from satcov.report.pages.page_tables import records
from satcov.report.pages.rendering import embedded, rendered
from satcov.report.text import findings, headline, shell_tables, summary, words
from satcov.report.view import View
from satcov.scoring.outage import LEVELS
from satcov.scoring.scores import with_next_day


def _answers(view: View, config: Mapping[str, Any]) -> dict[str, Any] | None:
    """To the page's four questions, unless nothing was compared."""
    if view.tables["errors"].empty:
        return None
    best = findings.recommended(view)
    tables = {name: view.rows("shells", name) for name in view.labels}
    return {
        "paper": main_results(view.tables["claims"]),
        "best": best,
        "records": {x: findings.record(view, x) for x in ("rhm", "rhm-shells", "lattice")},
        "shells": [
            (
                view.labels[name],
                shell_tables.cells(rows),
                shell_tables.as_python(view, name, best, config),
            )
            for name, rows in tables.items()
            if len(rows)
        ],
        "meaning": shell_tables.MEANING,
        "shift": findings.largest_shift(view),
        "shifts": page_tables.shift_rows(view, config),
        "time": findings.in_time(view),
    }


def render_page(view: View, figures: Sequence[Path], manifest: Mapping[str, Any]) -> str:
    tables, pictures = view.tables, embedded(figures)
    plain = "sensitivity", "claims", "constellations", "height_fits", "skipped", "handovers"
    return rendered(
        "page.html",
        view=view,
        named=view.naming_scenarios().labels,
        manifest=manifest,
        opening=findings.opening(view),
        answers=_answers(view, manifest["config"]),
        cautions=summary.cautions(view),
        limit=findings.limit_text(view),
        plain=words.PLAIN,
        scenario_note=words.scenario_note(view),
        scenario_models=SCENARIO_MODELS,
        scenarios=page_tables.scenario_rows(view),
        headline=[row[:-1] for row in headline.cells(view)],
        headline_caption=" ".join(headline.caption(view, manifest["date"])),
        errors=records(view.judged(with_next_day(tables["errors"], tables["holdout"]))),
        outage=page_tables.outage_rows(view),
        levels=LEVELS,
        rule=RULE,
        dropped=page_tables.dropped(view),
        pictures=pictures,
        caption=index.caption,
        files=index.lines([*pictures]),
        models=list(MODELS),
        data=explorer_data(view),
        plotly=get_plotlyjs(),
        **{name: records(tables[name]) for name in plain},
    )
