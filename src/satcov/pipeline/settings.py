"""The part of the configuration that one job reads."""

from collections.abc import Mapping
from typing import Any

from satcov.config import Config
from satcov.elements.selection import Selection


def settings_for(config: Config, name: str, keys: str, own_keys: str) -> Mapping[str, Any]:
    """Just the settings that a job reads, so that a change to any other does not rerun it."""
    own = {*own_keys.split(), *Selection.model_fields}
    settings = config.model_dump(mode="json", include=set(keys.split()))
    settings["only"] = [name]
    settings["constellations"] = {
        name: config.constellations[name].model_dump(mode="json", include=own)
    }
    if "scenario" in settings:
        survey = settings["scenario"] = config.scenario_of(name)
        needed = config.scenarios if "scenarios" in settings else [survey]
        # The job does not know the other constellations that `only` may name.
        settings["scenarios"] = {
            key: config.scenarios[key].model_dump(mode="json")
            | {"only": None if key in config.scenarios_for(name) else []}
            for key in needed
        }
    return settings
