"""The fleets that the accuracy benchmarks score."""

import sys
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import satcov
from satcov.config import load_config

CONFIG = load_config()
KU = CONFIG.constellations["starlink"].link
L_BAND = CONFIG.constellations["globalstar"].link


def walker(
    altitude_km: int, inclination_deg: float, planes: int, each: int, pattern: str
) -> dict[str, Any]:
    shell = {"altitude_km": altitude_km, "inclination_deg": inclination_deg, "pattern": pattern}
    return {"walker": [shell | {"planes": planes, "satellites_per_plane": each}], "link": KU}


# The masks and links are examples, not the operators' figures.
TRACKED: dict[str, dict[str, Any]] = {
    "iridium": {"orbits": [{"altitude_km": [770, 800]}], "mask_deg": 8.2, "link": L_BAND},
    "kuiper": {"mask_deg": 35, "link": KU},
    "qianfan": {"mask_deg": 20, "link": KU},
    "geespace": {"name_pattern": "^GEESAT", "mask_deg": 10, "link": L_BAND},
    "kineis": {"mask_deg": 10, "link": L_BAND},
    "guowang": {"name_pattern": "^(HULIANWANG|GUOWANG)", "mask_deg": 20, "link": KU},
}
PLANNED: dict[str, dict[str, Any]] = {
    "walker-72x22": walker(550, 53, 72, 22, "delta") | {"mask_deg": 25},
    "walker-34x34": walker(630, 51.9, 34, 34, "delta") | {"mask_deg": 35},
    "walker-12x49": walker(1200, 87.9, 12, 49, "star") | {"mask_deg": 25},
    "walker-8x6": walker(1414, 52, 8, 6, "delta") | {"mask_deg": 10},
}


def fleets(paths: Sequence[str], planned: bool = False) -> Iterator[satcov.Constellation]:
    """Of each catalogue: `bundled`, a file of element sets, or that and its names as FILE,NAMES."""
    warnings.simplefilter("ignore", satcov.SatcovWarning)
    for path in paths:
        files: dict[str, Any] = {}
        if path != "bundled":
            files = dict(zip(("elements", "names"), path.split(","), strict=False))
        own: dict[str, dict[str, Any]] = {name: {} for name in CONFIG.constellations}
        own |= TRACKED
        if planned and path == "bundled":
            own |= PLANNED
        for name, fields in own.items():
            try:
                yield satcov.load_constellation(name, **files, **fields)
            except satcov.SatcovError as error:
                print(f"Left out: {error}", file=sys.stderr)
