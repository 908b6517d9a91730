"""A ring of users who watch real orbits for a day, in batches of bounded size."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from satcov.geometry.ring import Ring
from satcov.geometry.sightings import Sightings
from satcov.geometry.site import latitude_text
from satcov.orbits.orbits import Orbits, instants_day
from satcov.progress import tracked
from satcov.radio.link import Link
from satcov.radio.sinr import serve
from satcov.radio.sinr_law import BLOCKS, SinrLaw
from satcov.radio.tally import Tally

_PAIRS_KEPT = 15_000_000  # 32 bytes each, once a link has asked for their directions
_LAWS_KEPT = 8
_FARTHER_KM = 1e7  # than any satellite, so that one key sorts by viewpoint and then by distance


class Sampling(NamedTuple):
    """How finely a real sky is sampled. These are the settings of the same names."""

    seed: int
    instants: int
    ring_users: int
    fading_draws: int


@dataclass(frozen=True, eq=False)
class Observation:
    """The workings of a `Sky`."""

    name: str
    label: str
    orbits: Orbits
    ring: Ring
    day: int
    sampling: Sampling
    _kept: dict[range, Sightings] = field(default_factory=dict)
    _laws: dict[Link, SinrLaw] = field(default_factory=dict)

    @property
    def title(self) -> str:
        site, east_deg = self.ring.site, self.ring.longitude_deg
        east = "" if east_deg is None else f", longitude {east_deg:g}°"
        held_out = ", on the held-out day" * self.day
        return f"{self.label} at {latitude_text(site.latitude_deg)}{east}{held_out}"

    @contextmanager
    def pieces(self) -> Iterator[Iterator[tuple[int, range]]]:
        """(block of time, instants) through the day, with progress shown."""
        pieces = self.orbits.pieces(self.day, self.sampling.instants, BLOCKS)
        with tracked(self.title, pieces) as each:
            yield each

    def sightings(self, piece: range) -> Sightings:
        """Kept for the next link, as far as memory allows."""
        if piece in self._kept:
            return self._kept[piece]
        sightings = self.ring.sightings(self.orbits.positions(piece, self.sampling.instants))
        if sum(len(kept.viewpoint) for kept in (sightings, *self._kept.values())) <= _PAIRS_KEPT:
            self._kept[piece] = sightings
        return sightings

    def rng(self, piece: range) -> np.random.Generator:
        """The same draws, whatever else has been asked of this sky or is in the run."""
        name = zlib.crc32(self.name.encode())
        return np.random.default_rng([self.sampling.seed, name, piece.start])

    def sinr_law(self, link: Link) -> SinrLaw:
        if link not in self._laws:
            tally = Tally(link)
            draws = self.sampling.fading_draws if link.association.sees_fading else 1
            with self.pieces() as pieces:
                for block, piece in pieces:
                    sightings, rng = self.sightings(piece), self.rng(piece)
                    spanning = np.repeat(piece, self.ring.users) % BLOCKS
                    for _ in range(draws):
                        tally.add(sightings, rng, spanning, block)
            for oldest in [*self._laws][: 1 - _LAWS_KEPT]:
                del self._laws[oldest]
            self._laws[link] = tally.law()
        return self._laws[link]

    def columns(self, piece: range, link: Link | None) -> dict[str, np.ndarray]:
        """Those of `Sky.visible`."""
        instants, users = self.sampling.instants, self.ring.users
        arcs = self.ring.arcs(self.orbits.positions(piece, instants))
        sightings = self.ring.sightings_of(arcs, len(piece))
        instant, user = np.divmod(sightings.viewpoint + piece.start * users, users)
        since_us = np.round(instants_day(instant, instants) * 86_400e6).astype("m8[us]")
        columns = {
            "viewpoint": (instant - self.day * instants) * users + user,
            "time_utc": np.datetime64(self.orbits.start, "us") + since_us,
            "longitude_deg": self.ring.longitudes_deg(instant, user),
            "norad_id": np.repeat(self.orbits.numbers[arcs.satellite], arcs.users),
            "distance_km": sightings.distance_km.astype(float),
            "elevation_deg": sightings.sight.elevation_deg.astype(float),
            "azimuth_deg": sightings.sight.azimuth_deg.astype(float),
        }
        rows = np.arange(len(sightings.viewpoint))
        if link:
            columns["serving"] = np.zeros(len(rows), bool)
            columns["serving"][serve(sightings, link, self.rng(piece)).serving] = True
            rows = link.allowed(sightings)
        rows = rows[np.argsort((_FARTHER_KM * sightings.viewpoint + columns["distance_km"])[rows])]
        return {key: values[rows] for key, values in columns.items()}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_kept": {}}
