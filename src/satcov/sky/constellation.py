"""A real or planned constellation on one date."""

import warnings
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from satcov.elements.selection import Members
from satcov.errors import SatcovError, SatcovWarning, require, require_number
from satcov.geometry import Site
from satcov.models.fit import Fit
from satcov.progress import tracked
from satcov.radio.link import Link
from satcov.ring import Ring
from satcov.sky.accounting import account, is_geosynchronous
from satcov.sky.fleet import Fleet
from satcov.sky.sky import Sky

if TYPE_CHECKING:
    import pandas as pd


class Constellation:
    """Propagated once, for all its skies and links. Get one from `load_constellation`."""

    def __init__(self, fleet: Fleet, members: Members) -> None:
        self.fleet, self.members = fleet, members

    @property
    def name(self) -> str:
        """Its key in the config and in tables."""
        return self.fleet.name

    @cached_property
    def satellites(self) -> "pd.DataFrame":
        """Every selected satellite, used or dropped with the reason, as in `satellites.csv`."""
        from satcov.sky.describe import satellite_table

        return satellite_table({self.name: account(self.members, self.fleet.flight)})

    def link(self, scenario: str | None = None, **fields: Any) -> Link:
        """The constellation's budget as a link, under a named scenario or else the configured one.

        `fields` are laid over it: those of a scenario, such as `fading="rayleigh"`, and those of
        the budget, such as `power_dbm=43`.
        """
        return self.fleet.config.link(self.name, scenario, **fields)

    def sky(
        self,
        latitude_deg: float,
        mask_deg: float | None = None,
        longitude_deg: float | None = None,
        day: int = 0,
        instants: int | None = None,
    ) -> Sky:
        """What users at a latitude see, above the constellation's mask unless one is given.

        With a longitude it is one site, else a ring of users. Day 1 is the held-out day. One site
        has as many viewpoints as `instants`, 1440 by default, so give more for a precise curve.
        """
        config = self.fleet.config
        mask_deg = self.fleet.settings.mask_deg if mask_deg is None else mask_deg
        if mask_deg is None:
            raise SatcovError(
                f"{self.name} has no mask. Give mask_deg=, the lowest visible elevation, to "
                "load_constellation or to sky."
            )
        instants = config.instants if instants is None else instants
        require_number("instants", instants, 24, 86_400, whole=True)
        require(day in (0, 1), "day", day, "0, or 1 for the held-out day")
        ring = Ring.at(Site(latitude_deg, mask_deg), config.ring_users)
        if longitude_deg is not None:
            require_number("longitude_deg", longitude_deg, -360, 360)
            ring = Ring(ring.site, 1, longitude_deg)
        elif fixed := sum(map(is_geosynchronous, self.fleet.flight.sets)):
            warnings.warn(
                f"{self.fleet.label}: {fixed} satellite(s) are geosynchronous, so an average over "
                "longitude matches no single site. Give longitude_deg=.",
                SatcovWarning,
                stacklevel=2,
            )
        return Sky(self.fleet, ring, int(day), int(instants))

    def survey(self, latitudes_deg: Sequence[float]) -> Fit:
        skies = [self.sky(latitude_deg) for latitude_deg in latitudes_deg]
        with tracked(f"Fitting {self.fleet.label}", skies) as each:
            sites = {sky.latitude_deg: sky.site_fit for sky in each}
        return self.fleet.fit(skies[0].instants, skies[0].mask_deg, sites)

    def __repr__(self) -> str:
        flight = self.fleet.flight
        selected = len(self.members.sets) + len(self.members.dropped)
        why = "; .satellites says why" if selected > len(flight.sets) else ""
        return (
            f"<{self.fleet.label} from {flight.start:%Y-%m-%d %H:%M} UTC: "
            f"{len(flight.sets)} of {selected} satellites used{why}>"
        )
