"""How settings are laid over one another."""

from collections.abc import Mapping
from typing import Any

# The two forms of a link budget. The paper's has a default noise temperature, so the other three
# of its keys are what mark it.
_MARKS_OF_PAPERS_FORM = ("power_dbm", "main_lobe_dbi", "side_lobe_dbi")
PAPERS_FORM = (*_MARKS_OF_PAPERS_FORM, "noise_temperature_k")
ENGINEERS_FORM = ("eirp_dbw", "g_over_t_db_k", "side_lobe_db")
# The keys of one law mean nothing in another, so these are never merged.
_REPLACED_WHOLE = ("fading", "interferer_fading", "association")


def _keys_outdated_by(layer: Mapping[str, Any]) -> list[str]:
    """A budget in one form takes the place of a budget in the other."""
    outdated: list[str] = []
    if any(layer.get(key) is not None for key in ENGINEERS_FORM):
        outdated += PAPERS_FORM
    if any(layer.get(key) is not None for key in _MARKS_OF_PAPERS_FORM):
        outdated += ENGINEERS_FORM
    return outdated


def merged(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """Later layers win. Mappings merge, lists replace, and so does a budget in the other form."""
    result: dict[str, Any] = {}
    for layer in layers:
        for key in _keys_outdated_by(layer):
            result.pop(key, None)
        for key, value in layer.items():
            both_nested = isinstance(value, Mapping) and isinstance(result.get(key), Mapping)
            if both_nested and key not in _REPLACED_WHOLE:
                result[key] = merged(result[key], value)
            else:
                result[key] = value
    return result
