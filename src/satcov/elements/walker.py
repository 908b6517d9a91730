"""Planned constellations, as element sets."""

import math
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, Literal

import numpy as np
from pydantic import Field, field_validator, model_validator

from satcov.elements.sets import ElementSet, satrec
from satcov.geometry.earth import MU_KM3_S2
from satcov.geometry.site import EARTH_RADIUS_KM
from satcov.schema.section import Section, in_km

FIRST_NUMBER = 900_000_001  # made up, and clear of all real catalogue numbers
_FORM = (
    "a shell has the form {altitude_km: 550, inclination_deg: 53, planes: 72, "
    "satellites_per_plane: 22, phasing: 1}, which in Walker's i:T/P/F is 53:1584/72/1"
)


class WalkerShell(Section):
    """Walker's i:T/P/F. A delta spreads its planes over 360° of node, a star over 180°."""

    altitude_km: float = Field(ge=160, le=40_000)
    inclination_deg: float = Field(ge=0, le=179)
    planes: int = Field(ge=1, le=100_000)
    satellites_per_plane: int = Field(ge=1, le=10_000)
    phasing: int = Field(default=1, ge=0)
    pattern: Literal["delta", "star"] = "delta"

    _in_km = field_validator("altitude_km", mode="before")(in_km)

    @model_validator(mode="before")
    @classmethod
    def _is_a_circular_shell(cls, given: Any) -> Any:
        if isinstance(given, cls):
            return given
        if not isinstance(given, Mapping):
            raise ValueError(_FORM)
        if given.get("eccentricity", 0) != 0:
            raise ValueError(
                "shells are circular, so eccentricity must be 0 or left out. Give other orbits as "
                "element sets, in a file"
            )
        return {key: value for key, value in given.items() if key != "eccentricity"}


def _first_satellite(shell: WalkerShell, epoch: datetime) -> ElementSet:
    """A set whose mean altitude under SGP4 is the shell's; Kepler's law alone is some km off."""
    radius_km = EARTH_RADIUS_KM + shell.altitude_km
    motion = math.sqrt(MU_KM3_S2 / radius_km**3) * 86400 / math.tau
    guess = ElementSet(FIRST_NUMBER, epoch, motion, 0.0, shell.inclination_deg, 0.0, 0.0, 0.0)
    model = satrec(guess)
    minutes = np.arange(16) / 16 * 1440 / motion
    flown_km = np.mean([math.hypot(*model.sgp4_tsince(minute)[1]) for minute in minutes])
    return guess._replace(mean_motion_rev_day=motion * float(flown_km / radius_km) ** 1.5)


def walker_sets(name: str, shells: Sequence[WalkerShell], epoch: datetime) -> list[ElementSet]:
    sets: list[ElementSet] = []
    for index, shell in enumerate(shells):
        first = _first_satellite(shell, epoch)
        node_step_deg = (360 if shell.pattern == "delta" else 180) / shell.planes
        # Without an offset, the first planes of all shells would start at one point.
        offset = index / len(shells)
        for plane in range(shell.planes):
            for slot in range(shell.satellites_per_plane):
                turn = (slot + offset + shell.phasing * plane / shell.planes) * 360
                sets.append(
                    first._replace(
                        norad_id=FIRST_NUMBER + len(sets),
                        node_deg=(plane + offset) * node_step_deg,
                        anomaly_deg=turn / shell.satellites_per_plane % 360,
                        name=f"{name.upper()} {index + 1}-{plane + 1}-{slot + 1}",
                    )
                )
    return sets
