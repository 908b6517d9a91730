"""The run's configuration: the defaults, the user's changes, and the checks on both."""

import datetime as dt
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import yaml
from pydantic import BeforeValidator, Field, ValidationError, field_validator, model_validator

from satcov import bundle
from satcov.elements.selection import Selection
from satcov.errors import SatcovError
from satcov.explain import explain
from satcov.radio.fading import SHADOWING, ShadowedRician
from satcov.radio.budget import LinkBudget
from satcov.schema import Section

_FIRST_LAUNCH = dt.date(1957, 10, 4)


def _as_list(value: Any) -> Any:
    """Take `a,b` from a command line, or one value, where a list is wanted."""
    if isinstance(value, str):
        return [part.strip() for part in value.split(",") if part.strip()]
    return value if isinstance(value, list | tuple) or value is None else [value]


def _as_text(value: Any) -> Any:
    """YAML turns a folder named 2025 or 2025-10-03 into a number or a date."""
    return str(value) if type(value) in (int, float, dt.date) else value


Latitude = Annotated[float, Field(ge=-90, le=90)]
Key = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_-]{0,39}$")]
Url = Annotated[str, Field(pattern=r"^https?://[^\s/@?#]+/?$")]
Place = Annotated[str, Field(min_length=1), BeforeValidator(_as_text)]


class Constellation(Selection):
    label: str | None = Field(default=None, max_length=60)
    nominal_altitude_km: float | None = Field(default=None, ge=100, le=50_000)
    planes: int | None = Field(default=None, ge=1)
    mask_deg: float = Field(ge=0, lt=90)
    link: LinkBudget

    def selection(self) -> dict[str, Any]:
        return self.model_dump(mode="json", include=set(Selection.model_fields))


class Config(Section):
    """See workflow/config.yaml for the meaning and default of each key."""

    date: tuple[str, ...]
    elements: Place | None
    names: Place | None
    checksums: Literal["verify", "ignore"]
    only: Annotated[
        Annotated[tuple[str, ...], Field(min_length=1)] | None, BeforeValidator(_as_list)
    ]
    max_age_days: float = Field(gt=0, le=366)
    max_age_low_days: float = Field(gt=0, le=366)
    latitude: Latitude
    latitudes: Annotated[tuple[Latitude, ...], BeforeValidator(lambda value: _as_list(value) or ())]
    shadowing: str | dict[str, float]
    sidelobe_ends: int = Field(ge=0, le=2)
    tolerance_pp: float = Field(gt=0, le=100)
    seed: int = Field(ge=0)
    instants: int = Field(ge=24, le=86_400)
    ring_users: int = Field(ge=1, le=4096)
    fading_draws: int = Field(ge=1, le=64)
    out: Place
    archive: Place
    celestrak_url: Url
    spacetrack_url: Url
    download_timeout_s: float = Field(gt=0, le=3600)
    max_history_dates: int = Field(ge=0)
    constellations: dict[Key, Constellation]

    @field_validator("date", mode="before")
    @classmethod
    def _dates(cls, value: Any) -> tuple[str, ...]:
        dates = tuple(dict.fromkeys(str(item).lower() for item in _as_list(value) or ()))
        for text in dates or ("",):
            if text in ("bundled", "today"):
                continue
            if not re.fullmatch(r"\d{4}-\d\d-\d\d", text):
                raise ValueError("must be bundled, today, or dates as YYYY-MM-DD")
            if not _FIRST_LAUNCH <= dt.date.fromisoformat(text) <= today():
                raise ValueError(f"must be between {_FIRST_LAUNCH} and today, {today()} UTC")
        return dates

    @field_validator("shadowing", mode="before")
    @classmethod
    def _shadowing(cls, value: Any) -> str | dict[str, float]:
        if isinstance(value, str) and value.upper() in SHADOWING:
            return value.upper()
        if not isinstance(value, Mapping) or set(value) != {"m", "b", "omega"}:
            raise ValueError("must be FHS, AS, ILS, or a mapping of m, b and omega")
        numbers = {key: float(str(number)) for key, number in value.items()}
        ShadowedRician(**numbers).mixture()
        return numbers

    @field_validator("elements", "names", "out", "archive")
    @classmethod
    def _usable_path(cls, text: str | None) -> str | None:
        if text and re.search(r"[{}]", text):
            raise ValueError("Snakemake cannot use a path with braces")
        return text and str(Path(text).expanduser())

    @field_validator("elements", "names")
    @classmethod
    def _exists(cls, text: str | None) -> str | None:
        if text and not Path(text).exists():
            raise ValueError("no such file or folder")
        return text

    @field_validator("out", "archive")
    @classmethod
    def _can_be_a_folder(cls, text: str) -> str:
        if any(place.is_file() for place in (Path(text), *Path(text).parents)):
            raise ValueError("must be a folder, but a file is in the way")
        return text

    @model_validator(mode="after")
    def _only_names_are_known(self) -> Self:
        for name in self.only or ():
            if name.lower() not in self.constellations:
                known = ", ".join(self.constellations)
                raise ValueError(f"only: no constellation is named {name!r}; there are {known}")
        return self

    @property
    def chosen(self) -> dict[str, Constellation]:
        wanted = {name.lower() for name in self.only or self.constellations}
        return {name: spec for name, spec in self.constellations.items() if name in wanted}

    @property
    def all_latitudes(self) -> list[float]:
        return sorted({latitude + 0.0 for latitude in (self.latitude, *self.latitudes)})

    @property
    def labels(self) -> dict[str, str]:
        return {name: spec.label or name for name, spec in self.chosen.items()}


def today() -> dt.date:
    return dt.datetime.now(dt.UTC).date()


def _merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        both_nested = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _merged(base[key], value) if both_nested else value
    return merged


def load_config(changes: Mapping[str, Any] | None = None) -> Config:
    """The defaults with `changes` laid over them. Mappings merge; lists replace."""
    defaults = yaml.safe_load(bundle.DEFAULTS.read_text(encoding="utf-8"))
    settings = _merged(defaults, changes or {})
    try:
        return Config.model_validate(settings)
    except ValidationError as error:
        lines = explain(error, Config, settings)
        raise SatcovError(f"The configuration is not valid:\n{lines}") from None
