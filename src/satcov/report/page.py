"""report.html: one file, with its charts, figures and data inside."""

import base64
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from satcov.fitting.registry import MODELS, SCENARIO_MODELS
from satcov.geometry.site import latitude_text
from satcov.paper.claims import RULE, main_results
from satcov.report import findings, headline, page_tables, summary, verdicts, words
from satcov.report.explorer import explorer_data
from satcov.report.page_tables import records
from satcov.report.view import View
from satcov.scoring.outage import LEVELS
from satcov.scoring.scores import with_next_day

CAPTIONS = {
    "coverage": "Coverage against threshold at the headline site, with each model's error below.",
    "scenarios": "Left: the real curve in each scenario. Right: each model's largest error in that "
    "scenario, with a mark for each latitude. A model holds to the left of the limit.",
    "outage": "Outage at the headline site. A curve levels off at the chance of an empty sky.",
    "error-by-latitude": "Each model's largest error over all thresholds, by the user's latitude.",
    "error-steps": "Where the error comes from. Each step adds one fact about the constellation.",
    "latitude-maps": "Coverage by latitude and threshold: the real network beside two models. "
    "A blank row is a latitude that never sees the constellation.",
    "rates": "Mean spectral efficiency, and the SINR that 95% of users exceed. The second is "
    "undefined where under 95% of users see a satellite.",
    "globe": "The satellites at noon UTC, with the Earth hiding those behind it.",
    "sky": "The satellites above each constellation's elevation mask at that instant.",
    "altitudes": "Altitudes over the day, with the uniform and mixture laws fitted to them.",
    "nearest-cdf": "Distance to the nearest satellite, given that one is visible. Thin lines are "
    "BPP and Cox at the deployed count.",
    "processes": "One draw of the single-shell process and of RHM, with heights widely spread.",
    "nearest-pdf": "The nearest distance in RHM: Lemma 2, as corrected, against simulation.",
    "fading": "Shadowed-Rician power against its stand-in, the Gamma law with a whole shape.",
    "accuracy": "The paper's two approximations against the exact curve and a simulation, for 8245 "
    "satellites from 550 to 650 km with Starlink's link.",
}


def render_page(view: View, figures: Sequence[Path], manifest: Mapping[str, Any]) -> str:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "latitude": latitude_text,
        "pp": words.pp_text,
        "signed": words.signed_text,
    }
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    tables = view.tables
    return environment.get_template("page.html").render(
        view=view,
        named=view.naming_scenarios().labels,
        manifest=manifest,
        findings=[
            *findings.verdict_findings(view),
            *findings.shift_findings(view),
            *findings.model_findings(view),
            *main_results(tables["claims"]),
        ],
        cautions=summary.cautions(view),
        limit=findings.limit_text(view),
        scenario_note=words.scenario_note(view),
        scenario_models=SCENARIO_MODELS,
        verdicts=page_tables.verdict_rows(view),
        shifts=page_tables.shift_rows(view, manifest["config"]["scenarios"]),
        scenarios=page_tables.scenario_rows(view),
        latitudes=view.surveyed_deg,
        picks={name: verdicts.picks(view, name) for name in view.labels},
        headline=headline.cells(view),
        headline_caption=" ".join(headline.caption(view, manifest["date"])),
        errors=records(view.judged(with_next_day(tables["errors"], tables["holdout"]))),
        outage=page_tables.outage_rows(view),
        levels=LEVELS,
        sensitivity=records(tables["sensitivity"]),
        claims=records(tables["claims"]),
        rule=RULE,
        constellations=records(tables["constellations"]),
        height_fits=records(tables["height_fits"]),
        dropped=page_tables.dropped(view),
        skipped=records(tables["skipped"]),
        figures={
            path.stem: {
                "caption": CAPTIONS.get(path.stem, CAPTIONS["coverage"]),
                "png": base64.b64encode(path.read_bytes()).decode(),
            }
            for path in figures
        },
        models=list(MODELS),
        data=explorer_data(view),
        plotly=get_plotlyjs(),
    )
