"""The result tables, cut to the rows and cells that the page shows."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from satcov.config import load_config
from satcov.report.text.words import LINKS
from satcov.report.view import PAPER, SITE, View
from satcov.scoring.scores import KEY

Record = dict[Any, Any]


def records(table: pd.DataFrame) -> list[Record]:
    return table.astype(object).where(table.notna(), None).to_dict("records")


def spread(table: pd.DataFrame, keys: list[str], across: str) -> list[Record]:
    """A row for each value of `keys`, whose `cells` are its records by their value of `across`."""
    rows: dict[tuple[Any, ...], Record] = {}
    for record in records(table):
        row = rows.setdefault(tuple(record[key] for key in keys), record | {"cells": {}})
        row["cells"][record[across]] = record
    return list(rows.values())


def _flat(value: object) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {_flat(each)}" for key, each in value.items())
    return f"{value:g}" if isinstance(value, float) else str(value)


def shift_rows(view: View, config: Mapping[str, Any]) -> list[Record]:
    """A row for each scenario and latitude, with the `changes` that it makes to the link."""
    settings, places = config["scenarios"], {key: config[key] for key in ("out", "archive")}
    table, unchanged = view.tables["scenario_shifts"], settings[PAPER]
    rows = spread(table[table.scenario != PAPER], ["scenario", "latitude_deg"], "constellation")
    usual = {key: x.model_dump(mode="json") for key, x in load_config(places).scenarios.items()}
    for row in rows:
        is_usual = settings[row["scenario"]] == usual.get(row["scenario"])
        row["words"] = LINKS[row["scenario"]] if is_usual else ""
        row["changes"] = "; ".join(
            f"{field}: {_flat(value)}"
            for field, value in settings[row["scenario"]].items()
            if field != "only" and value != unchanged[field]
        )
    return sorted(rows, key=lambda row: list(settings).index(row["scenario"]))


def scenario_rows(view: View) -> list[Record]:
    return spread(view.judged(view.tables["scenarios"]), [*SITE, "scenario"], "model")


def outage_rows(view: View) -> list[Record]:
    """Each site opens with the real network's thresholds and uncertainty."""
    rows, seen = [], set()
    for row in spread(view.tables["outage"], KEY, "real_outage"):
        if (site := (row["constellation"], row["latitude_deg"])) not in seen:
            seen.add(site)
            rows.append(row | {"model": "real", "density": ""})
        rows.append(row)
    return rows


def dropped(view: View) -> list[tuple[str, str, list[Record]]]:
    table = view.tables["satellites"]
    rows = table[table.status == "dropped"]
    kind = rows.reason.map(lambda reason: reason.partition(":")[0])
    return [
        (view.labels[str(name)], str(reason), records(alike))
        for (name, reason), alike in rows.groupby([rows.constellation, kind], sort=False)
    ]
