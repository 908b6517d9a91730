"""What passes between the jobs that follow one constellation: its orbits and its settings."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from satcov.config import Config
from satcov.elements.selection import Selection
from satcov.storage import StrPath, read_json, write_json


class Orbits(NamedTuple):
    """The outcome of propagating one constellation."""

    constellation: str
    start_utc: str
    epochs_utc: list[str]  # the oldest and newest in use
    satellites: list[tuple[int | None, str, str, str]]  # number, name, status, reason
    warnings: list[str]

    @property
    def used(self) -> int:
        return sum(status == "used" for _, _, status, _ in self.satellites)


def save_orbits(orbits: Orbits, path: StrPath) -> None:
    write_json(path, "orbits", orbits._asdict(), indent=None)


def load_orbits(path: StrPath) -> Orbits:
    return Orbits(**read_json(path, "orbits"))


def settings_for(config: Config, name: str, keys: str, own_keys: str) -> Mapping[str, Any]:
    """Just the settings that a job reads, so that a change to any other does not rerun it."""
    own = {*own_keys.split(), *Selection.model_fields}
    settings = config.model_dump(mode="json", include=set(keys.split()))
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
