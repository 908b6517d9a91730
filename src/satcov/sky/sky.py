"""What users at one latitude see of a real constellation over one day."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from satcov.geometry import latitude_text
from satcov.models.fit import Fit, SiteFit
from satcov.models.process import Process
from satcov.orbits.flight import instants_day
from satcov.progress import tracked
from satcov.radio.link import Link, require_link
from satcov.radio.sinr import serve
from satcov.radio.sinr_law import BLOCKS, SinrLaw
from satcov.radio.tally import Tally
from satcov.ring import Ring
from satcov.skies import Skies
from satcov.sky.fleet import Fleet

if TYPE_CHECKING:
    import pandas as pd

_PAIRS_KEPT = 15_000_000  # 32 bytes each, once a link has asked for their directions
_LAWS_KEPT = 8
_FARTHER_KM = 1e7  # than any satellite, so that one key sorts by viewpoint and then by distance


class Sky:
    """The real satellites above a ring of users, or one site, at each instant of a day.

    Get one from `Constellation.sky`, and give it to `coverage` or `compare` with a link.
    """

    def __init__(self, fleet: Fleet, ring: Ring, day: int, instants: int) -> None:
        self.fleet, self.ring, self.day, self.instants = fleet, ring, day, instants
        self._pieces = fleet.flight.pieces(day, instants, BLOCKS)
        self._kept: dict[range, Skies] = {}
        self.pairs_kept = _PAIRS_KEPT
        self._laws: dict[Link, SinrLaw] = {}

    @property
    def latitude_deg(self) -> float:
        """Geodetic; negative is south."""
        return self.ring.site.latitude_deg

    @property
    def longitude_deg(self) -> float | None:
        """East, or None for the whole ring."""
        return self.ring.longitude_deg

    @property
    def mask_deg(self) -> float:
        """The lowest visible elevation."""
        return self.ring.site.mask_deg

    @property
    def viewpoints(self) -> int:
        """Users times instants, the empty skies included."""
        return self.ring.users * self.instants

    @property
    def title(self) -> str:
        east = "" if self.longitude_deg is None else f", longitude {self.longitude_deg:g}°"
        held_out = ", on the held-out day" * self.day
        return f"{self.fleet.label} at {latitude_text(self.latitude_deg)}{east}{held_out}"

    @cached_property
    def mean_visible(self) -> float:
        """The mean number of satellites above the mask."""
        with self._each_piece() as pieces:
            return sum(len(skies.sky) for _, _, skies in pieces) / self.viewpoints

    @contextmanager
    def _each_piece(self) -> Iterator[Iterator[tuple[int, range, Skies]]]:
        with tracked(self.title, self._pieces) as pieces:
            yield ((block, piece, self._skies(piece)) for block, piece in pieces)

    def _skies(self, piece: range) -> Skies:
        """Kept for the next link, as far as memory allows."""
        if piece in self._kept:
            return self._kept[piece]
        skies = self.ring.skies(self.fleet.flight.positions(piece, self.instants))
        if sum(len(kept.sky) for kept in (skies, *self._kept.values())) <= self.pairs_kept:
            self._kept[piece] = skies
        return skies

    def _rng(self, piece: range) -> np.random.Generator:
        """The same draws, whatever else has been asked of this sky or is in the run."""
        name = zlib.crc32(self.fleet.name.encode())
        return np.random.default_rng([self.fleet.config.seed, name, piece.start])

    def sinr_law(self, link: Link) -> SinrLaw:
        if link not in self._laws:
            tally = Tally(link)
            draws = self.fleet.config.fading_draws if link.association.sees_fading else 1
            with self._each_piece() as pieces:
                for block, piece, skies in pieces:
                    rng, spanning = self._rng(piece), np.repeat(piece, self.ring.users) % BLOCKS
                    for _ in range(draws):
                        tally.add(skies, rng, spanning, block)
            self._laws = dict([*self._laws.items(), (link, tally.law())][-_LAWS_KEPT:])
        return self._laws[link]

    @cached_property
    def site_fit(self) -> SiteFit:
        return self.fleet.fit_site(self.ring, self.instants)

    @cached_property
    def _fit(self) -> Fit:
        return self.fleet.fit(self.instants, self.mask_deg, {self.latitude_deg: self.site_fit})

    def model(self, name: str, density: str | None = None) -> Process:
        """A built-in model, fitted to this sky. That of day 1 is fitted to day 0, to hold it out.

        `density` is `matched` or `census`; by default the first, where the model has one.
        """
        return self._fit.model(name, self.latitude_deg, density)

    def visible(self, link: Link | None = None) -> "pd.DataFrame":
        """A row for each satellite above the mask of each viewpoint, the nearest first.

        The columns are `viewpoint`, `time_utc`, `longitude_deg` (the user's), `norad_id`,
        `distance_km`, `elevation_deg` and `azimuth_deg` (from north through east). With a link,
        only the satellites that may serve are listed, and `serving` marks the one that does.
        """
        import pandas as pd

        if link is not None:
            require_link(link)
        with tracked("Listing the visible satellites", self._pieces) as pieces:
            parts = [self._columns(piece, link) for _, piece in pieces]
        columns = {key: np.concatenate([part.pop(key) for part in parts]) for key in [*parts[0]]}
        return pd.DataFrame(columns, copy=False)

    def _columns(self, piece: range, link: Link | None) -> dict[str, np.ndarray]:
        flight, users = self.fleet.flight, self.ring.users
        arcs = self.ring.arcs(flight.positions(piece, self.instants))
        skies = self.ring.skies_of(arcs, len(piece))
        instant, user = np.divmod(skies.sky + piece.start * users, users)
        since_us = np.round(instants_day(instant, self.instants) * 86_400e6).astype("m8[us]")
        columns = {
            "viewpoint": (instant - self.day * self.instants) * users + user,
            "time_utc": np.datetime64(flight.start, "us") + since_us,
            "longitude_deg": self.ring.longitudes_deg(instant, user),
            "norad_id": np.repeat(self.fleet.numbers[arcs.satellite], arcs.users),
            "distance_km": skies.distance_km.astype(float),
            "elevation_deg": skies.sight.elevation_deg.astype(float),
            "azimuth_deg": skies.sight.azimuth_deg.astype(float),
        }
        rows = np.arange(len(skies.sky))
        if link:
            columns["serving"] = np.zeros(len(rows), bool)
            columns["serving"][serve(skies, link, self._rng(piece)).serving] = True
            rows = link.allowed(skies)
        rows = rows[np.argsort((_FARTHER_KM * skies.sky + columns["distance_km"])[rows])]
        return {key: values[rows] for key, values in columns.items()}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_kept": {}}

    def __repr__(self) -> str:
        where = f"a ring of {self.ring.users} users at latitude {self.latitude_deg:g}°"
        if self.longitude_deg is not None:
            where = f"latitude {self.latitude_deg:g}°, longitude {self.longitude_deg:g}°"
        return (
            f"<Sky of {self.fleet.label} from {where}, above {self.mask_deg:g}°: "
            f"{self.instants} instants of day {self.day}, {self.mean_visible:.3g} visible on "
            "average>"
        )
