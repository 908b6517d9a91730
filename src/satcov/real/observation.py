"""A ring of users who watch real orbits for a day, in batches of bounded size."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from satcov.analysis.law import Found, Tally
from satcov.analysis.sinr_law import SinrLaw
from satcov.analysis.sinr_tally import SinrTally
from satcov.geometry.batch import BLOCKS, Batch
from satcov.geometry.earth import DAY_S
from satcov.geometry.ring import GOLDEN, Ring
from satcov.geometry.sightings import Sightings, fit_in_memory
from satcov.geometry.site import latitude_text
from satcov.motion.laws import Watching
from satcov.motion.watch import Watch
from satcov.orbits.orbits import Orbits, instants_day
from satcov.progress import tracked
from satcov.radio.channel import Channel
from satcov.radio.link import Link

_LAWS_KEPT = 8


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
        place = f"{latitude_text(site.latitude_deg)}{east}, mask {site.mask_deg:g}°"
        return f"{self.label} at {place}" + ", on the held-out day" * self.day

    def _sightings(self, piece: range) -> Sightings:
        """Kept for the next link, as far as memory allows."""
        if piece in self._kept:
            return self._kept[piece]
        sightings = self.ring.sightings(self.orbits.positions(piece, self.sampling.instants))
        if fit_in_memory([sightings, *self._kept.values()]):
            self._kept[piece] = sightings
        return sightings

    @contextmanager
    def batches(self) -> Iterator[Iterator[Batch]]:
        """The whole day. Its draws are the same, whatever else is asked of this sky or its run."""
        instants, users = self.sampling.instants, self.ring.users
        with tracked(self.title, self.orbits.pieces(self.day, instants, BLOCKS)) as pieces:
            yield (
                Batch(
                    self._sightings(piece),
                    np.random.default_rng([*self.seeds, piece.start]),
                    (piece.start - self.day * instants) * users,
                    np.repeat(piece, users) % BLOCKS,
                    block,
                    partial(self._identity, piece),
                )
                for block, piece in pieces
            )

    def tallied(self, tally: Tally[Found]) -> Found:
        with self.batches() as batches:
            for batch in batches:
                tally.add(batch)
        return tally.law()

    def sinr_law(self, link: Link) -> SinrLaw:
        """Kept for the next call, unless the link has a part that the user could change."""
        if link.is_built_in and link in self._laws:
            return self._laws[link]
        channel = Channel(link, self.ring.site.mask_deg)
        law = self.tallied(SinrTally(channel, self.sampling.fading_draws))
        if link.is_built_in:
            for oldest in [*self._laws][: 1 - _LAWS_KEPT]:
                del self._laws[oldest]
            self._laws[link] = law
        return law

    def watch(self, longitude_deg: float, start_s: int, seconds: float) -> Watch:
        """From so long into this sky's day."""
        site, start_s = self.ring.site, start_s + self.day * DAY_S
        span_s = start_s, start_s + seconds
        return Watch.of(self.orbits, site.user, longitude_deg, site.mask_deg, span_s)

    @property
    def watching(self) -> Watching:
        """Watches take turns through the day, and a ring's are spread evenly round it."""

        def watcher(number: int, seconds: int, _: np.random.Generator) -> Watch:
            east_deg = self.ring.longitude_deg
            east_deg = 360 * (number * GOLDEN % 1) if east_deg is None else east_deg
            return self.watch(east_deg, number * seconds % DAY_S, seconds)

        return Watching(watcher, is_site=self.ring.longitude_deg is not None)

    @property
    def seeds(self) -> list[int]:
        return [self.sampling.seed, zlib.crc32(self.name.encode())]

    def _identity(self, piece: range) -> dict[str, np.ndarray]:
        """When, from where and which satellite, for each row of the piece's sightings."""
        instants, users = self.sampling.instants, self.ring.users
        arcs = self.ring.arcs(self.orbits.positions(piece, instants))
        instant, user = np.divmod(self._sightings(piece).viewpoint + piece.start * users, users)
        since_us = np.round(instants_day(instant, instants) * 86_400e6).astype("m8[us]")
        return {
            "time_utc": np.datetime64(self.orbits.start, "us") + since_us,
            "longitude_deg": self.ring.longitudes_deg(instant, user),
            "norad_id": np.repeat(self.orbits.numbers[arcs.satellite], arcs.users),
        }

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_kept": {}}
