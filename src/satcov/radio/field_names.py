"""The laws and rules that the fields `fading` and `association` can name."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from satcov.errors import require, require_number
from satcov.radio import standards
from satcov.radio.association import RULES, Association, OwnRule, Weighted
from satcov.radio.fading import (
    SHADOWING,
    AnyLaw,
    ByElevation,
    Gamma,
    Lognormal,
    NoFading,
    OfElevation,
    Product,
    Rician,
    ShadowedRician,
    factors,
    product_of,
)
from satcov.radio.scipy_laws import law_of_power

KA_FROM_GHZ = 6  # TR 38.811 has tables for the S and Ka bands alone; below this we take S
_NAMED = {**SHADOWING, "RAYLEIGH": Gamma(1, 1), "NONE": NoFading()}
_FADINGS = (
    "FHS, AS, ILS, rayleigh, abdi, none, {nakagami: m}, {rician_k_db: K}, {lognormal_db: σ}, "
    "{m, b, omega}, {tr38811: PLACE, band: S or Ka}, a list of laws, an object with a cdf, or a "
    "function from elevation_deg to a law"
)
_ASSOCIATIONS = f"{', '.join(RULES)}, {{weight_exponent: w}}, or a function of place"


def _number(name: str, value: object) -> float:
    """YAML reads 1e3 as text."""
    try:
        return float(str(value))
    except ValueError:
        require(False, name, value, "a number")
        raise


def _tr38811(fields: Mapping[str, Any], frequency_ghz: float | None) -> ByElevation:
    place = str(fields["tr38811"]).lower().replace(" ", "_").replace("-", "_")
    require(place in standards.PLACES, "tr38811", place, f"one of {', '.join(standards.PLACES)}")
    if fields.get("band"):
        band = str(fields["band"]).capitalize()
        require(band in ("S", "Ka"), "band", band, "S or Ka")
    else:
        wanted = "S or Ka, since the link has no frequency_ghz to choose by"
        require(frequency_ghz is not None, "band", None, wanted)
        assert frequency_ghz is not None
        band = "S" if frequency_ghz < KA_FROM_GHZ else "Ka"
    return standards.tr38811(place, band)


def _nakagami(m: float) -> Gamma:
    require_number("nakagami", m, 0.5, 1e15)
    return Gamma(m, 1 / m)


_OF_ONE_NUMBER = {"nakagami": _nakagami, "rician_k_db": Rician, "lognormal_db": Lognormal}


def _built_in_law(field: str, given: object, frequency_ghz: float | None) -> AnyLaw:
    """From its name, or from a mapping of its parameters."""
    name = given.upper() if isinstance(given, str) else ""
    if name == "ABDI":
        return standards.abdi()
    if name in _NAMED:
        return _NAMED[name]
    fields = dict(given) if isinstance(given, Mapping) else {}
    if set(fields) - {"band"} == {"tr38811"}:
        return _tr38811(fields, frequency_ghz)
    if set(fields) == {"m", "b", "omega"}:
        return ShadowedRician(**{key: _number(key, value) for key, value in fields.items()})
    require(len(fields) == 1 and set(fields) <= set(_OF_ONE_NUMBER), field, given, _FADINGS)
    key, value = fields.popitem()
    return _OF_ONE_NUMBER[key](_number(key, value))


def fading_law(
    given: object, frequency_ghz: float | None, field: str = "fading", is_one_of_many: bool = False
) -> AnyLaw:
    """The law that a link's `field` states. None of the user's own code is called here.

    `is_one_of_many` is true of what a function of elevation returns.
    """
    read = partial(fading_law, frequency_ghz=frequency_ghz, field=field)
    if isinstance(given, ByElevation | OfElevation | Product):
        return given
    if hasattr(given, "cdf"):
        return law_of_power(field, given, is_one_of_many)
    if callable(given):
        return OfElevation(given, partial(read, is_one_of_many=True))
    if isinstance(given, list | tuple) and given:
        laws: list[AnyLaw] = []
        for each in given:
            laws.extend(factors(read(each, is_one_of_many=is_one_of_many)))
        return product_of(laws)
    return _built_in_law(field, given, frequency_ghz)


def association_rule(given: object) -> Association:
    """The rule that a link's `association` states."""
    if isinstance(given, Association):
        return given
    if callable(given):
        return OwnRule(given)
    if isinstance(given, Mapping) and set(given) == {"weight_exponent"}:
        return Weighted(_number("weight_exponent", given["weight_exponent"]))
    name = str(given).lower()
    require(name in RULES, "association", given, _ASSOCIATIONS)
    return RULES[name]
