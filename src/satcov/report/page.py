"""report.html: one file, with its charts, figures and data inside."""

import base64
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from satcov.geometry import latitude_text
from satcov.models.registry import HEADLINE_DENSITY
from satcov.paper.claims import RULE, main_results
from satcov.report import findings, summary
from satcov.report.palette import look
from satcov.report.view import View
from satcov.validation.scores import with_next_day

CAPTIONS = {
    "coverage": "Coverage against threshold at the headline site, with each model's error below.",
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


def _records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    return table.astype(object).where(table.notna(), None).to_dict("records")


def _explorer_data(view: View) -> dict[str, Any]:
    curves: dict[str, dict[str, dict[str, list[float]]]] = {}
    groups = view.tables["coverage"].groupby(["constellation", "latitude_deg"], sort=False)
    for (name, latitude), rows in groups:
        site = curves.setdefault(str(name), {}).setdefault(f"{latitude:g}", {})
        for (model, density), curve in rows.groupby(["model", "density"], sort=False):
            site["thresholds"] = curve.threshold_db.tolist()
            site[f"{model} {density}".strip()] = curve.coverage.round(5).tolist()
    return {
        "curves": curves,
        "latitude": f"{view.latitude_deg:g}",
        "looks": {model: look(model)._asdict() for model in ("real", *HEADLINE_DENSITY)},
    }


def _simplest(view: View) -> dict[str, dict[float, dict[str, Any]]]:
    rows = _records(view.tables["simplest"])
    return {
        label: {row["latitude_deg"]: row for row in rows if row["constellation"] == name}
        for name, label in view.labels.items()
    }


def _dropped(view: View) -> list[tuple[str, str, list[dict[Any, Any]]]]:
    table = view.tables["satellites"]
    dropped = table[table.status == "dropped"]
    kind = dropped.reason.map(lambda reason: reason.partition(":")[0])
    return [
        (view.labels[str(name)], str(reason), _records(rows))
        for (name, reason), rows in dropped.groupby([dropped.constellation, kind], sort=False)
    ]


def render_page(view: View, figures: Sequence[Path], manifest: Mapping[str, Any]) -> str:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["latitude"] = latitude_text
    tables = view.tables
    return environment.get_template("page.html").render(
        view=view,
        manifest=manifest,
        findings=[*findings.model_findings(view), *main_results(tables["claims"])],
        cautions=summary.cautions(view),
        latitudes=view.surveyed_deg,
        simplest=_simplest(view),
        headline=summary.headline_cells(view),
        headline_caption=summary.caption(view, manifest["date"]),
        errors=_records(with_next_day(tables["errors"], tables["holdout"])),
        sensitivity=_records(tables["sensitivity"]),
        claims=_records(tables["claims"]),
        rule=RULE,
        constellations=_records(tables["constellations"]),
        height_fits=_records(tables["height_fits"]),
        dropped=_dropped(view),
        skipped=_records(tables["skipped"]),
        figures=[
            {
                "name": path.stem,
                "caption": CAPTIONS.get(path.stem, CAPTIONS["coverage"]),
                "png": base64.b64encode(path.read_bytes()).decode(),
            }
            for path in figures
        ],
        models=list(HEADLINE_DENSITY),
        data=_explorer_data(view),
        plotly=get_plotlyjs(),
    )
