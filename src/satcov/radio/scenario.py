"""A scenario: the fields that describe a link beyond its budget, and the parts that they name."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import field_validator, model_validator

from satcov.errors import require, require_number
from satcov.radio import standards
from satcov.radio.antennas import Dish
from satcov.radio.association import RULES, Association, Weighted
from satcov.radio.fading import (
    SHADOWING,
    ByElevation,
    Fading,
    Gamma,
    NoFading,
    Rician,
    ShadowedRician,
)
from satcov.radio.fading_table import tabulated
from satcov.radio.link import Link
from satcov.schema.section import Section

_KA_FROM_GHZ = 6
_FADINGS = (
    "FHS, AS, ILS, rayleigh, abdi, none, {nakagami: m}, {rician_k_db: K}, {m, b, omega}, "
    "or {tr38811: PLACE, band: S or Ka}"
)
_ASSOCIATIONS = f"{', '.join(RULES)}, or {{weight_exponent: w}}"


def _number(name: str, value: object) -> float:
    """YAML reads 1e3 as text."""
    try:
        return float(str(value))
    except ValueError:
        require(False, name, value, "a number")
        raise


def _tr38811(fields: Mapping[str, Any], frequency_ghz: float) -> ByElevation:
    place = str(fields["tr38811"]).lower().replace(" ", "_").replace("-", "_")
    require(place in standards.PLACES, "tr38811", place, f"one of {', '.join(standards.PLACES)}")
    band = str(fields.get("band") or ("S" if frequency_ghz < _KA_FROM_GHZ else "Ka")).capitalize()
    require(band in ("S", "Ka"), "band", band, "S or Ka")
    return standards.tr38811(place, band)


def fading_law(given: object, frequency_ghz: float) -> Fading | ByElevation:
    """The law that a `fading` field names."""
    if isinstance(given, Fading | ByElevation):
        return given
    name = given.upper() if isinstance(given, str) else ""
    if name == "ABDI":
        return standards.abdi()
    if law := {**SHADOWING, "RAYLEIGH": Gamma(1, 1), "NONE": NoFading()}.get(name):
        return law
    fields = dict(given) if isinstance(given, Mapping) else {}
    if set(fields) - {"band"} == {"tr38811"}:
        return _tr38811(fields, frequency_ghz)
    keys = set(fields)
    require(keys in ({"nakagami"}, {"rician_k_db"}, {"m", "b", "omega"}), "fading", given, _FADINGS)
    numbers = {key: _number(key, value) for key, value in fields.items()}
    if "nakagami" in numbers:
        require_number("nakagami", m := numbers["nakagami"], 0.5, 1e15)
        return Gamma(m, 1 / m)
    return Rician(numbers["rician_k_db"]) if "rician_k_db" in numbers else ShadowedRician(**numbers)


def association_rule(given: object) -> Association:
    """The rule that an `association` field names."""
    if isinstance(given, Association):
        return given
    if isinstance(given, Mapping) and set(given) == {"weight_exponent"}:
        return Weighted(_number("weight_exponent", given["weight_exponent"]))
    require(str(given).lower() in RULES, "association", given, _ASSOCIATIONS)
    return RULES[str(given).lower()]


class Scenario(Section):
    """docs/links.md gives each field's meaning. One that is None keeps the run's own setting.

    Their ranges are for `Link` to check, so a scenario is checked by making one.
    """

    fading: Any = None
    sidelobe_ends: int | None = None
    main_lobe_share: float = 0
    terminal_beamwidth_deg: float | None = None
    activity: float = 1
    association: Any = "nearest"
    min_altitude_km: float = 0
    gso_avoidance_deg: float = 0
    beam_reuse: int | None = None

    @field_validator("beam_reuse", "terminal_beamwidth_deg", mode="before")
    @classmethod
    def _none_as_a_word(cls, value: Any) -> Any:
        return None if isinstance(value, str) and value.lower() == "none" else value

    @model_validator(mode="after")
    def _makes_a_link(self) -> Self:
        tabulated(self.link(0, 1, 2, _KA_FROM_GHZ).fading)
        return self

    def link(self, noise: float, side_lobe: float, exponent: float, frequency_ghz: float) -> Link:
        """With a budget's noise, and its side lobe as a ratio to its main one."""
        ends = 2 if self.sidelobe_ends is None else self.sidelobe_ends
        require(ends in (0, 1, 2), "sidelobe_ends", ends, "0, 1 or 2")
        beamwidth_deg = self.terminal_beamwidth_deg
        dish = None if beamwidth_deg is None else Dish(beamwidth_deg, side_lobe)
        satellites_end = side_lobe if ends >= 1 else 1.0
        users_end = side_lobe if ends == 2 and not dish else 1.0
        return Link(
            noise,
            satellites_end * users_end,
            fading_law("AS" if self.fading is None else self.fading, frequency_ghz),
            exponent,
            activity=float(self.activity),
            main_lobe_share=float(self.main_lobe_share),
            main_lobe_boost=1 / satellites_end if self.main_lobe_share else 1.0,
            dish=dish,
            association=association_rule(self.association),
            min_altitude_km=float(self.min_altitude_km),
            gso_avoidance_deg=float(self.gso_avoidance_deg),
            beam_reuse=self.beam_reuse,
        )
