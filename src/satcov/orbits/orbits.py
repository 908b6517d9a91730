"""A constellation followed for two days: the one that is fitted, and the one held out."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property

import numpy as np

from satcov.elements.sets import ElementSet, satrec
from satcov.files.storage import StrPath, atomic
from satcov.geometry.arrays import Float32, Float64, Indices
from satcov.geometry.earth import DAY_S
from satcov.geometry.ring import Positions
from satcov.orbits.propagate import AgeLimits, lost_reason, screen
from satcov.orbits.track import Track
from satcov.progress import tracked

DAYS = 2
_STATES_PER_PIECE = 450_000
_STATES_KEPT = 12_000_000  # 20 bytes each


def instants_day(instant: np.ndarray, instants: int) -> Float64:
    """Days from the start: one instant in each equal step.

    Evenly spaced instants could fall in step with evenly spaced satellites, so each is shifted.
    """
    return np.asarray((instant + instant * math.sqrt(2) % 1) / instants)


@dataclass(frozen=True)
class Orbits:
    """A satellite that fails on the first day is dropped; on the second, absent from then on."""

    sets: list[ElementSet]  # those in use
    start: datetime
    dropped: dict[int, str]  # by catalogue number, with the reason
    tracks: list[Track]  # the second day's is added when first needed
    _kept: dict[tuple[int, int], dict[range, Positions | None]] = field(
        default_factory=dict, compare=False
    )

    @classmethod
    def of(cls, sets: Sequence[ElementSet], start: datetime, limits: AgeLimits) -> "Orbits":
        with tracked("Checking the orbits", sets) as each:
            checked = [(s, m := satrec(s), screen(s, m, start, limits)) for s in each]
        dropped = {s.norad_id: reason for s, _, reason in checked if reason}
        flying = [s for s, _, reason in checked if not reason]
        track = Track.of(flying, [model for _, model, reason in checked if not reason], start)
        dropped |= {flying[k].norad_id: lost_reason("within the first day") for k in track.lost}
        used = [s for s in flying if s.norad_id not in dropped]
        return cls(used, start, dropped, [track.without(track.lost)])

    def only(self, satellites: Indices) -> "Orbits":
        others = np.setdiff1d(np.arange(len(self.sets)), satellites)
        sets = [self.sets[k] for k in np.sort(satellites)]
        return Orbits(sets, self.start, {}, [track.without(others) for track in self.tracks])

    @cached_property
    def numbers(self) -> Indices:
        return np.array([s.norad_id for s in self.sets], np.intp)

    def track(self, day: int) -> Track:
        while day >= len(self.tracks):
            models, start = [satrec(s) for s in self.sets], self.start + timedelta(len(self.tracks))
            self.tracks.append(Track.of(self.sets, models, start))
        return self.tracks[day]

    @property
    def satellites(self) -> int:
        return len(self.sets)

    def xyz_km(self, seconds: Float64) -> Float32:
        """Earth-fixed, by [axis, instant, satellite], at rising times within one day."""
        day = int(seconds[0] // DAY_S)
        days = np.minimum(seconds / DAY_S - day, np.nextafter(1, 0))
        xyz_km = self.track(day).at(self.sets, self.start + timedelta(day), days)
        for earlier in self.tracks[:day]:  # SGP4 can bring a decayed satellite back
            xyz_km[:, :, earlier.lost] = np.nan
        return xyz_km

    def pieces(self, day: int, instants: int, blocks: int = 1) -> list[tuple[int, range]]:
        """(block of time, instants) through the day, in pieces of bounded size."""
        edges = [day * instants + instants * k // blocks for k in range(blocks + 1)]
        most = max(1, min(instants // 12, _STATES_PER_PIECE // max(1, len(self.sets)), 240))
        return [
            (block, range(first, min(first + most, edges[block + 1])))
            for block in range(blocks)
            for first in range(edges[block], edges[block + 1], most)
        ]

    def positions(self, piece: range, instants: int) -> Positions:
        """At a run of instants within one day, which has so many."""
        day = piece.start // instants
        if (day, instants) not in self._kept:  # only the latest day is kept, for the next sky
            self._kept.clear()
        kept = self._kept.setdefault((day, instants), {})
        if positions := kept.get(piece):
            return positions
        days = instants_day(np.array(piece), instants) - day
        xyz_km = self.track(day).at(self.sets, self.start + timedelta(day), days)
        positions = Positions(piece.start, xyz_km)
        if len(self.sets) * instants <= _STATES_KEPT:
            kept[piece] = positions if piece in kept else None  # one sky alone needs no copy
        return positions

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Orbits, (self.sets, self.start, self.dropped, self.tracks)

    def save(self, path: StrPath) -> None:
        """All but the element sets, which `load` must be given again."""
        facts = json.dumps([self.start.isoformat(), list(self.dropped.items())])
        with atomic(path) as scratch, scratch.open("wb") as stream:
            np.savez(stream, facts, *(part for day in range(DAYS) for part in self.track(day)))

    @classmethod
    def load(cls, path: StrPath, sets: Sequence[ElementSet]) -> "Orbits":
        with np.load(path) as stored:
            facts, *parts = stored.values()
        start, reasons = json.loads(str(facts))
        dropped, size = dict(reasons), len(Track._fields)
        tracks = [Track(*parts[day * size : (day + 1) * size]) for day in range(DAYS)]
        used = [s for s in sets if s.norad_id not in dropped]
        return cls(used, datetime.fromisoformat(start), dropped, tracks)
