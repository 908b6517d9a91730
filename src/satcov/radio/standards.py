"""Published fading laws that follow the elevation. docs/links.md credits the tables."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

from satcov.radio.fading import ByElevation, ShadowedRician, SightOrClutter

PLACES = ("dense_urban", "urban", "suburban_rural")
_ABDI_RANGE_DEG = 20, 80


def _rows(table: str) -> list[dict[str, str]]:
    text = Path(__file__).with_name(f"standards.{table}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


@cache
def abdi() -> ByElevation:
    """Abdi, Lau, Alouini and Kaveh's cubics, taken at the middle of each degree."""
    cubics = {row.pop("parameter"): list(map(float, row.values())) for row in _rows("abdi2003")}
    low, high = _ABDI_RANGE_DEG
    laws = (
        ShadowedRician(*(float(np.polyval(cubics[key], at)) for key in ("m", "b0", "omega")))
        for at in (low, *np.arange(low + 0.5, high), high)
    )
    return ByElevation("abdi", tuple(range(low, high + 1)), tuple(laws))


@cache
def tr38811(place: str, band: str) -> ByElevation:
    """3GPP TR 38.811, Tables 6.6.1-1 and 6.6.2-1 to 3: the row of the nearest 10°."""
    sight = [row for row in _rows("tr38811_sight") if row["scenario"] == place]
    rows = [r for r in _rows("tr38811_shadowing") if (r["scenario"], r["band"]) == (place, band)]
    columns = "sigma_los_db", "sigma_nlos_db", "clutter_nlos_db"
    laws = (
        SightOrClutter(float(seen["p_los"]), *(float(row[column]) for column in columns))
        for seen, row in zip(sight, rows, strict=True)
    )
    return ByElevation(f"tr38811({place}, {band})", tuple(range(15, 90, 10)), tuple(laws))
