"""The front door: a constellation from the same settings that the workflow takes."""

import datetime as dt
import os
import re
import warnings
from contextlib import suppress
from typing import Any

import numpy as np

from satcov.config import Config, ConstellationSettings, load_config
from satcov.elements.reader import Catalogue, noon
from satcov.elements.selection import Selected, selected_from
from satcov.errors import SatcovError, SatcovWarning, require
from satcov.files import bundle
from satcov.files.storage import StrPath
from satcov.fitting.fitter import Fitter
from satcov.geometry.site import require_altitude
from satcov.loading.sources import obtain_catalogue
from satcov.orbits.orbits import Orbits
from satcov.orbits.propagate import AgeLimits, window_start
from satcov.real.constellation import Constellation
from satcov.real.observation import Sampling

_WARNINGS_SHOWN = 10
_MANY_DROPPED = 0.05  # at the sets' own time, about 1% are stale or decayed
_SELECTING = ("name_pattern", "include", "walker")
# What only a whole run has a use for. In the library, these are arguments of `sky` and `compare`.
_OF_A_RUN = ("latitude", "latitudes", "scenario_latitudes", "only", "out", "tolerance_pp")


def config_for(name: str, settings: dict[str, Any], fields: dict[str, Any]) -> Config:
    """The settings, with only this constellation chosen. A new one selects by its name."""
    require(isinstance(name, str) and bool(name.strip()), "name", name, "a name, such as starlink")
    key = re.sub(r"[^a-z0-9_-]+", "-", name.strip().lower())
    key = (key if key[0].isalpha() else f"c{key}")[:40]
    others = dict(settings.get("constellations") or {})
    own = dict(others.pop(key, None) or {}) | fields
    if key not in load_config(complete=False).constellations:
        own.setdefault("label", name.strip()[:60])
        if not any(field in own for field in _SELECTING):
            own["name_pattern"] = "^" + re.escape(name.strip()).replace("\\ ", " ")
    changes = settings | {"only": [key], "constellations": others | {key: own}}
    return load_config(changes, complete=False)


def _utc(start: object) -> dt.datetime:
    """With no time zone, as epochs are. A time that names none is in UTC."""
    when = start.astype("M8[us]").item() if isinstance(start, np.datetime64) else start
    if isinstance(when, str | dt.date):
        with suppress(ValueError):
            when = dt.datetime.fromisoformat(str(when))
            return (when.astimezone(dt.UTC) if when.tzinfo else when).replace(tzinfo=None)
    raise SatcovError(f"start is {start!r}, but must be a time, such as '2025-04-19 12:00'.")


def constellation_of(config: Config, start: dt.datetime | None = None) -> Constellation:
    ((name, settings),) = config.chosen.items()
    if settings.walker and not config.elements and config.date == ("bundled",):
        catalogue, day = Catalogue(), dt.date.fromisoformat(bundle.CATALOGUE_DATE)
    else:
        catalogue, day = obtain_catalogue(config)
    selected = selected_from(name, settings, catalogue, day)
    doubts = [*map(str, catalogue.skipped[:_WARNINGS_SHOWN])]
    if more := len(catalogue.skipped[_WARNINGS_SHOWN:]):
        doubts.append(f"{more} more bad record(s) were skipped; `satcov elements` lists them.")
    for doubt in (*doubts, *catalogue.warnings, *(f"{name}: {x}" for x in selected.warnings)):
        warnings.warn(doubt, SatcovWarning, stacklevel=3)

    limits = AgeLimits(config.max_age_days, config.max_age_low_days)
    usual = window_start(selected.sets, noon(day))
    orbits = Orbits.of(selected.sets, start or usual, limits)
    if start and len(orbits.dropped) > _MANY_DROPPED * len(selected.sets) and orbits.sets:
        warnings.warn(
            f"{name}: {len(orbits.dropped)} of {len(selected.sets)} satellites cannot be used at "
            f"start={start}, with sets from about {usual:%Y-%m-%d %H:%M}. .satellites says why.",
            SatcovWarning,
            stacklevel=3,
        )
    if not orbits.sets:
        reasons = [*orbits.dropped.values(), *(lost.reason for lost in selected.dropped)]
        for band in settings.orbits:
            require_altitude("orbits.altitude_km", band.altitude_km[0])
        raise SatcovError(
            f"{name}: none of {len(reasons)} satellite(s) is usable. The first is {reasons[0]}."
            if reasons
            else f"{name}: the catalogue of {day} has no such satellite. The built-in names are "
            f"{', '.join(load_config(complete=False).constellations)}. Else give name_pattern=, "
            'elements= or another date=, or include="all" for every set of a file.'
        )
    return assembled(config, selected, orbits)


def assembled(config: Config, selected: Selected, orbits: Orbits) -> Constellation:
    """The config's one constellation. It is given only the few settings that it needs."""
    ((name, own),) = config.chosen.items()
    fitter = Fitter(name, orbits, own.nominal_altitude_km, own.planes)
    sampling = Sampling(config.seed, config.instants, config.ring_users, config.fading_draws)
    links = config.links(name)
    return Constellation(own.label or name, selected, orbits, fitter, links, own.mask_deg, sampling)


def load_constellation(
    name: str,
    elements: StrPath | None = None,
    names: StrPath | None = None,
    date: str | dt.date | None = None,
    *,
    start: str | dt.date | np.datetime64 | None = None,
    **fields: Any,
) -> Constellation:
    """Read and propagate a constellation, from the bundled catalogue unless told otherwise.

    `name` is `starlink`, `oneweb`, `globalstar`, `strela`, or a new one, which selects the
    satellites whose names start with it. `elements`, `names` and `date` are the settings of those
    names. `fields` are those of a constellation in the config, such as `mask_deg`, `orbits`,
    `walker` and `link`, or other settings, such as `seed`. Doubts about the input come as a
    `SatcovWarning`. Nothing is written but downloads, which go to the archive.

    `start` is the UTC time at which the first day begins, by default the sets' median epoch. Two
    fleets with one start have the same viewpoints, so that their tables can be joined.

    >>> satcov.load_constellation("iridium", orbits=[{"altitude_km": [770, 800]}], mask_deg=8.2)
    <iridium from 2025-04-19 04:05 UTC: 82 of 82 satellites used>
    """
    for key in _OF_A_RUN:
        require(key not in fields, key, fields.get(key), "left out here; see .sky(latitude_deg)")
    if hasattr(fields.get("link"), "model_dump"):
        fields["link"] = fields["link"].model_dump()
    given = {"elements": elements, "names": names, "date": date}
    given |= {key: fields.pop(key) for key in [*fields] if _is_general(key)}
    settings = {
        key: os.fspath(value) if isinstance(value, os.PathLike) else value
        for key, value in given.items()
        if value is not None
    }
    return constellation_of(
        config_for(name, settings, fields), None if start is None else _utc(start)
    )


def _is_general(key: str) -> bool:
    return key in Config.model_fields and key not in ConstellationSettings.model_fields
