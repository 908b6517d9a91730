"""Which objects of a catalogue make up a constellation."""

import re
from datetime import date
from typing import Annotated, NamedTuple, Self

from pydantic import Field, field_validator, model_validator

from satcov.elements.catalogue import is_nameless
from satcov.elements.reader import Catalogue, noon
from satcov.elements.sets import ElementSet
from satcov.elements.walker import WalkerShell, walker_sets
from satcov.schema import Section

MAX_PLANNED = 1_000_000
_NOT_A_PAYLOAD = re.compile(r"\b(DEB|DEBRIS|R/B|ROCKET BODY|AKM|PKM|COOLANT)\b", re.IGNORECASE)
_Word = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9 -]{0,39}$")]


class OrbitBand(Section):
    """Ranges of mean altitude and inclination, ends included."""

    altitude_km: tuple[float, float] = (0, 1e6)
    inclination_deg: tuple[float, float] = (0, 180)

    @field_validator("altitude_km", "inclination_deg")
    @classmethod
    def _ascending(cls, ends: tuple[float, float]) -> tuple[float, float]:
        if ends[0] > ends[1]:
            raise ValueError("give the range as [low, high]")
        return ends

    def holds(self, s: ElementSet) -> bool:
        return (
            self.altitude_km[0] <= s.altitude_km <= self.altitude_km[1]
            and self.inclination_deg[0] <= s.inclination_deg <= self.inclination_deg[1]
        )


class Selection(Section):
    """Tracked objects by name, orbit and number, or else planned Walker shells."""

    name_pattern: str | None = Field(default=None, min_length=1)
    orbits: tuple[OrbitBand, ...] = ()
    include: tuple[int, ...] = ()
    exclude: tuple[int, ...] = ()
    download_names: tuple[_Word, ...] = ()
    walker: tuple[WalkerShell, ...] = ()

    @field_validator("name_pattern")
    @classmethod
    def _compiles(cls, pattern: str | None) -> str | None:
        try:
            re.compile(pattern or "")
        except re.error as error:
            raise ValueError(f"not a regular expression: {error}") from None
        return pattern

    @model_validator(mode="after")
    def _selects_one_way(self) -> Self:
        if bool(self.name_pattern or self.orbits or self.include) == bool(self.walker):
            raise ValueError("give either walker, or some of name_pattern, orbits and include")
        if sum(shell.planes * shell.satellites_per_plane for shell in self.walker) > MAX_PLANNED:
            raise ValueError(f"walker has more than the limit of {MAX_PLANNED} satellites")
        return self

    def names_to_download(self) -> tuple[str, ...]:
        """What to ask the services for: `download_names`, else the pattern's opening word."""
        pattern = self.name_pattern or ""
        word = re.match(r"\^?([A-Za-z0-9]{3,})(?![A-Za-z0-9?*{])", pattern)
        guessed = (word[1],) if word and "|" not in pattern else ()
        return tuple(name.upper() for name in self.download_names or guessed)

    def has_name(self, name: str) -> bool:
        return re.search(self.name_pattern or "", name, re.IGNORECASE) is not None

    def matches(self, s: ElementSet) -> bool:
        in_band = not self.orbits or any(band.holds(s) for band in self.orbits)
        return bool(self.name_pattern or self.orbits) and in_band and self.has_name(s.name)


class Dropped(NamedTuple):
    norad_id: int | None
    name: str
    reason: str


class Members(NamedTuple):
    sets: list[ElementSet]
    dropped: list[Dropped]
    warnings: tuple[str, ...] = ()


def select(catalogue: Catalogue, selection: Selection) -> Members:
    """The constellation's payloads, and those of them that are already known to be unusable."""
    include, exclude = set(selection.include), set(selection.exclude)
    members = Members([], [])
    for s in catalogue.sets:
        if s.norad_id in exclude or not (s.norad_id in include or selection.matches(s)):
            continue
        if _NOT_A_PAYLOAD.search(f"{s.name} {s.object_type}"):
            if s.norad_id in include:
                members.dropped.append(Dropped(s.norad_id, s.name, "not a payload"))
        elif is_nameless(s.name) and s.norad_id not in include:
            reason = "nameless: it may be debris, so name it or include its number"
            members.dropped.append(Dropped(s.norad_id, s.name, reason))
        else:
            members.sets.append(s)

    settled: set[int | None] = {s.norad_id for s in catalogue.sets} | exclude
    for bad in catalogue.skipped:
        # A bad record has no orbit to test, so the name alone must do.
        by_name = selection.name_pattern and selection.has_name(bad.name)
        wanted = bad.norad_id in include or (by_name and not _NOT_A_PAYLOAD.search(bad.name))
        if wanted and (bad.norad_id is None or bad.norad_id not in settled):
            reason = f"bad record: {bad.place}: {bad.reason}"
            members.dropped.append(Dropped(bad.norad_id, bad.name, reason))
            settled.add(bad.norad_id)
    members.dropped.extend(
        Dropped(number, "", "not in the catalogue") for number in sorted(include - settled)
    )
    return members


def members_of(name: str, selection: Selection, catalogue: Catalogue, day: date) -> Members:
    if selection.walker:
        return Members(walker_sets(name, selection.walker, noon(day)), [])
    return select(catalogue, selection)
