"""How settings are laid over one another."""

from collections.abc import Mapping
from typing import Any

PAPERS_FORM = ("power_dbm", "main_lobe_dbi", "side_lobe_dbi", "noise_temperature_k")
ENGINEERS_FORM = ("eirp_dbw", "g_over_t_db_k", "side_lobe_db")
_WHOLE = ("fading", "association")  # the keys of one law mean nothing in another


def merged(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """Later layers win. Mappings merge, lists replace, and so does a budget in the other form."""
    result: dict[str, Any] = {}
    for layer in layers:
        for given, other in ((ENGINEERS_FORM, PAPERS_FORM), (PAPERS_FORM[:3], ENGINEERS_FORM)):
            if any(layer.get(key) is not None for key in given):
                result = {key: value for key, value in result.items() if key not in other}
        for key, value in layer.items():
            both_nested = isinstance(value, Mapping) and isinstance(result.get(key), Mapping)
            result[key] = merged(result[key], value) if both_nested and key not in _WHOLE else value
    return result
