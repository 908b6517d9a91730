"""Published fading laws that follow the elevation. docs/links.md credits the tables."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

from satcov.radio.fading import ByElevation, ShadowedRician, SightOrClutter

PLACES = ("dense_urban", "urban", "suburban_rural")
_ABDI_LOWEST_DEG = 20
_ABDI_HIGHEST_DEG = 80


def _rows(table: str) -> list[dict[str, str]]:
    text = Path(__file__).with_name(f"standards.{table}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


@cache
def abdi() -> ByElevation:
    """The cubics of Abdi, Lau, Alouini and Kaveh (2003), taken at the middle of each degree.

    Outside the range that they were fitted to, the law is that of the range's end.
    """
    cubics = {}
    for row in _rows("abdi2003"):
        parameter = row.pop("parameter")
        cubics[parameter] = [float(coefficient) for coefficient in row.values()]

    def law_at(elevation_deg: float) -> ShadowedRician:
        value = {name: float(np.polyval(cubic, elevation_deg)) for name, cubic in cubics.items()}
        return ShadowedRician(m=value["m"], b=value["b0"], omega=value["omega"])

    edges_deg = tuple(range(_ABDI_LOWEST_DEG, _ABDI_HIGHEST_DEG + 1))
    middles_deg = [edge + 0.5 for edge in edges_deg[:-1]]
    laws = [law_at(each) for each in (_ABDI_LOWEST_DEG, *middles_deg, _ABDI_HIGHEST_DEG)]
    return ByElevation("abdi", edges_deg, tuple(laws))


@cache
def tr38811(place: str, band: str) -> ByElevation:
    """3GPP TR 38.811, Tables 6.6.1-1 and 6.6.2-1 to 3: the row of the nearest 10°."""
    sight_rows = [row for row in _rows("tr38811_sight") if row["scenario"] == place]
    shadowing_rows = [
        row
        for row in _rows("tr38811_shadowing")
        if row["scenario"] == place and row["band"] == band
    ]
    laws = [
        SightOrClutter(
            sight_share=float(sight["p_los"]),
            sight_sigma_db=float(shadowing["sigma_los_db"]),
            clutter_sigma_db=float(shadowing["sigma_nlos_db"]),
            clutter_loss_db=float(shadowing["clutter_nlos_db"]),
        )
        for sight, shadowing in zip(sight_rows, shadowing_rows, strict=True)
    ]
    return ByElevation(f"tr38811({place}, {band})", tuple(range(15, 90, 10)), tuple(laws))
