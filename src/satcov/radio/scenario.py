"""A scenario: the fields that describe a link beyond its budget, and the parts that they name."""

from collections.abc import Mapping
from typing import Any

from pydantic import Field, field_validator

from satcov.errors import require, require_number
from satcov.radio import standards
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
from satcov.schema.section import Section, in_km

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
    """docs/links.md gives each field's meaning. One that is None keeps the run's own setting."""

    fading: Any = None
    sidelobe_ends: int | None = Field(default=None, ge=0, le=2)
    main_lobe_share: float = Field(default=0, ge=0, le=1)
    terminal_beamwidth_deg: float | None = Field(default=None, ge=0.01, le=180)
    activity: float = Field(default=1, ge=0, le=1)
    association: Any = "nearest"
    min_altitude_km: float = Field(default=0, ge=0)
    gso_avoidance_deg: float = Field(default=0, ge=0, le=90)
    beam_reuse: int | None = None

    _in_km = field_validator("min_altitude_km")(in_km)

    @field_validator("fading")
    @classmethod
    def _is_a_law(cls, given: Any) -> Any:
        if given is not None:
            tabulated(fading_law(given, _KA_FROM_GHZ))
        return given

    @field_validator("association")
    @classmethod
    def _is_a_rule(cls, given: Any) -> Any:
        association_rule(given)
        return given

    @field_validator("beam_reuse", "terminal_beamwidth_deg", mode="before")
    @classmethod
    def _none_as_a_word(cls, value: Any) -> Any:
        return None if isinstance(value, str) and value.lower() == "none" else value

    @field_validator("beam_reuse")
    @classmethod
    def _has_a_lattice(cls, reuse: int | None) -> int | None:
        if reuse not in (None, 1, 3):
            raise ValueError("must be 1, 3 or none")
        return reuse
