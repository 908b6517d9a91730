"""A link applied to given skies: who serves, and how far above interference and noise."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from satcov.errors import SatcovError
from satcov.geometry.arrays import AnyFloat, Float64, Indices, sums_by
from satcov.geometry.sightings import Sightings
from satcov.radio.association import StrongestMean
from satcov.radio.fading import AnyLaw, NoFading, OfElevation, Product, factors, is_built_in
from satcov.radio.fading_table import FadingTable, tabulated
from satcov.radio.link import Link
from satcov.radio.own_parts import called


class Offer(NamedTuple):
    """The satellites that a link allows, for a choice among them."""

    sightings: Sightings
    rows: Indices | None  # in the table that was given, unless they are all of it
    path_gain: AnyFloat
    rank: AnyFloat

    def given_rows(self, rows: Indices) -> Indices:
        return rows if self.rows is None else self.rows[rows]


Choice = Callable[[Offer], Indices]  # each viewpoint's serving row of the offer, or -1


def first_choice(offer: Offer) -> Indices:
    if offer.rank is offer.sightings.distance_km:
        return offer.sightings.nearest  # which the table keeps for the next link
    return offer.sightings.first_by(offer.rank)


class Served(NamedTuple):
    """For each viewpoint that is served.

    The margin is the SINR before the serving link's own fading, which is later integrated and not
    drawn: that removes most of the noise, and gives outage a usable tail. What the rule saw of the
    fading is in the margin already.
    """

    viewpoint: Indices
    serving: Indices  # the row of the table that was given
    margin_db: Float64
    band: Indices  # of the unseen fading's table


def _are_same(ours: Sequence[AnyLaw], theirs: Sequence[AnyLaw]) -> bool:
    return len(ours) == len(theirs) and all(
        one is other or ((is_built_in(one) or isinstance(one, OfElevation)) and one == other)
        for one, other in zip(ours, theirs, strict=True)
    )


def _require_no_list(last: AnyLaw, mask_deg: float) -> None:
    """A list inside the last law would hide its slow laws from the rule."""
    for degree in range(int(mask_deg), 90) if isinstance(last, OfElevation) else ():
        if isinstance(last.read(called("fading", last.function, degree + 0.5)), Product):
            raise SatcovError(
                "fading is a function that returns a list, and strongest-mean cannot see into it. "
                "Put the functions in the list: [lambda elevation_deg: slow_law, fast_law]."
            )


class Channel:
    """A link with its laws tabulated as they are now, for one piece of work above one mask.

    The fading is split into what the rule has `seen` and what is `unseen`. An interferer keeps the
    draws that were seen if its own laws begin with the same ones.
    """

    def __init__(self, link: Link, mask_deg: float) -> None:
        self.link, self._mask_deg = link, mask_deg
        laws, seen = factors(link.fading), link.laws_seen
        others = laws if link.interferer_fading is None else factors(link.interferer_fading)
        if isinstance(link.association, StrongestMean):
            _require_no_list(laws[-1], mask_deg)
        self.seen = self._table(laws[:seen]) if seen else None
        self._keeps_seen = (
            self.seen is None
            or _are_same(laws[:seen], others[:seen])
            or self.seen.matches(self._table(others[:seen], "interferer_fading"))
        )
        rest = others[seen:] if self._keeps_seen else others
        self.unseen = self._table(laws[seen:])
        self.interferers: FadingTable | None = self.unseen if rest else None
        if rest and not _are_same(rest, laws[seen:]):
            self.interferers = self._table(rest, "interferer_fading")

    def _table(self, laws: tuple[AnyLaw, ...], field: str = "fading") -> FadingTable:
        law = Product(laws) if len(laws) > 1 else laws[0] if laws else NoFading()
        return tabulated(law, self._mask_deg, field)

    @cached_property
    def smoothest(self) -> FadingTable:
        """Of the serving link's laws: it sets how fine a grid SINR needs."""
        return max(self.unseen, self.seen or self.unseen, key=lambda table: table.spread_db)

    def _allowed(self, sightings: Sightings) -> tuple[Sightings, Indices | None]:
        rows = self.link.allowed(sightings) if self.link.bars_some else None
        return sightings if rows is None else sightings.take(rows), rows

    def offer(self, sightings: Sightings, rng: np.random.Generator) -> Offer:
        """For work that needs no SINR."""
        sightings, rows = self._allowed(sightings)
        path_gain = self.link.path_gain(sightings)
        power = _faded(path_gain, self.seen, sightings, rng)
        return Offer(sightings, rows, path_gain, self.link.rank(sightings, power, rng))

    def serving(self, sightings: Sightings, rng: np.random.Generator) -> Indices:
        """The rows that serve. With the same generator, they are those of `serve`."""
        if self.link.chooses_at_random:
            return self.serve(sightings, rng).serving
        chosen = first_choice(offer := self.offer(sightings, rng))
        return offer.given_rows(chosen[chosen >= 0])

    def serve(
        self, sightings: Sightings, rng: np.random.Generator, choose: Choice = first_choice
    ) -> Served:
        sightings, allowed = self._allowed(sightings)
        path_gain = self.link.path_gain(sightings)
        signal = _faded(path_gain, self.seen, sightings, rng)
        heard = _faded(signal if self._keeps_seen else path_gain, self.interferers, sightings, rng)
        offer = Offer(sightings, allowed, path_gain, self.link.rank(sightings, signal, rng))
        chosen = choose(offer)
        served = np.flatnonzero(chosen >= 0)
        rows = chosen[served]
        power = signal[rows].astype(float)
        against = self._interference(sightings, heard, chosen, rng)[served] + self.link.noise
        with np.errstate(divide="ignore", invalid="ignore"):
            margin_db = np.where(power > 0, 10 * (np.log10(power) - np.log10(against)), -np.inf)
        band = self.unseen.bands(sightings.take(rows))
        return Served(served, offer.given_rows(rows), margin_db, band)

    def _interference(
        self, sightings: Sightings, power: AnyFloat, chosen: Indices, rng: np.random.Generator
    ) -> Float64:
        """It may overwrite `power`."""
        link = self.link
        if link.dish:
            power = power * link.dish.gain(sightings.sight, chosen[sightings.viewpoint])
        if link.activity < 1 or link.main_lobe_share:
            luck = rng.random(len(power), np.float32)
            hits = luck < link.activity * link.main_lobe_share
            boost = np.float32(link.main_lobe_boost or 1)
            power = power * np.where(hits, boost, luck < link.activity)
        power[chosen[chosen >= 0]] = 0
        return link.interferer_gain * sums_by(sightings.viewpoint, power, sightings.count)


def _faded(
    power: AnyFloat, table: FadingTable | None, sightings: Sightings, rng: np.random.Generator
) -> AnyFloat:
    return power if table is None else power * table.draw(rng, table.bands(sightings))
