"""A real or planned constellation on one date."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import TYPE_CHECKING, Any

import numpy as np

from satcov.elements.selection import Selected
from satcov.errors import SatcovError, SatcovWarning, require, require_number
from satcov.fitting.fit import Fit
from satcov.fitting.fitter import Fitter
from satcov.geometry.ring import Ring
from satcov.geometry.site import Site
from satcov.models.shell_table import as_frame
from satcov.orbits.orbits import Orbits
from satcov.radio.link import Link
from satcov.radio.menu import LinkMenu
from satcov.real.accounting import account, is_geosynchronous
from satcov.real.observation import Observation, Sampling
from satcov.real.orbit_rows import orbit_rows
from satcov.real.sky import Sky
from satcov.schema.public import public

if TYPE_CHECKING:
    import pandas as pd

_NEARLY_CIRCULAR = 0.05  # an eccentricity


@public("name start satellites link sky fit shells shell")
@dataclass(frozen=True, eq=False, repr=False)
class Constellation:
    """Propagated once, for all its skies and links. Get one from `load_constellation`.

    >>> globalstar = satcov.load_constellation("globalstar", instants=120)
    >>> globalstar.satellites.status.value_counts().to_dict()
    {'used': 85}
    """

    _label: str
    _selected: Selected
    _orbits: Orbits
    _fitter: Fitter
    _links: LinkMenu
    _mask_deg: float | None
    _sampling: Sampling

    @property
    def name(self) -> str:
        """Its key in the config and in tables."""
        return self._fitter.name

    @property
    def start(self) -> datetime:
        """When its first day begins, in UTC."""
        return self._orbits.start

    @property
    def satellites(self) -> "pd.DataFrame":
        """Every selected satellite, used or dropped with the reason, as in `satellites.csv`.

        One that is used has its `altitude_km`, `inclination_deg` and `row` of `shells()`, and its
        `node_deg` and `phase_deg` in the middle of the first day.
        """
        from satcov.real.describe import satellite_table

        accounted = account(self._selected, self._orbits)
        return satellite_table({self.name: accounted}, orbit_rows(self._fitter))

    def shells(self) -> "pd.DataFrame":
        """The fleet as at most 25 rows, fitted to its element sets alone, for `satcov.shells`.

        >>> satcov.load_constellation("globalstar").shells().iloc[0, :5].tolist()
        [1420.5, 52.0, 24.0, 8.0, 3.0]
        """
        if odd := sum(
            s.eccentricity > _NEARLY_CIRCULAR or is_geosynchronous(s) for s in self._orbits.sets
        ):
            warnings.warn(
                f"{self._label}: {odd} satellite(s) are eccentric or geosynchronous. A row is of "
                "circular orbits, seen from any longitude, and describes these badly.",
                SatcovWarning,
                stacklevel=2,
            )
        return as_frame(self._fitter.shells.rows)

    def shell(self, row: int) -> "Constellation":
        """The satellites of one row of `shells()`, with this one's start, mask and link."""
        shells = self._fitter.shells
        require_number("row", row, 0, len(shells.rows) - 1, whole=True)
        orbits = self._orbits.only(np.flatnonzero(shells.row_of == row))
        return replace(
            self,
            _label=f"{self._label} row {row}",
            _selected=Selected(orbits.sets, []),
            _orbits=orbits,
            _fitter=Fitter(self.name, orbits, None, None),
        )

    def link(self, scenario: str | None = None, **fields: Any) -> Link:
        """The constellation's budget as a link, under a named scenario or else the configured one.

        A scenario is a named set of fields. `fields` are laid over it: a scenario's own, such as
        `fading="rayleigh"`, and those of the budget, such as `power_dbm=43`.
        """
        return self._links.link(scenario, **fields)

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
        mask_deg = self._mask_deg if mask_deg is None else mask_deg
        if mask_deg is None:
            raise SatcovError(
                f"{self.name} has no mask. Give mask_deg=, the lowest visible elevation, to "
                "load_constellation or to sky."
            )
        instants = self._sampling.instants if instants is None else instants
        require_number("instants", instants, 24, 86_400, whole=True)
        require(day in (0, 1), "day", day, "0, or 1 for the held-out day")
        ring = Ring.at(Site(latitude_deg, mask_deg), self._sampling.ring_users)
        if longitude_deg is not None:
            require_number("longitude_deg", longitude_deg, -360, 360)
            ring = Ring(ring.site, 1, longitude_deg)
        elif fixed := sum(map(is_geosynchronous, self._orbits.sets)):
            warnings.warn(
                f"{self._label}: {fixed} satellite(s) are geosynchronous, so an average over "
                "longitude matches no single site. Give longitude_deg=.",
                SatcovWarning,
                stacklevel=2,
            )
        sampling = self._sampling._replace(instants=int(instants))
        observation = Observation(self.name, self._label, self._orbits, ring, int(day), sampling)
        return Sky(observation, self._fitter)

    def fit(self, latitudes_deg: Sequence[float]) -> Fit:
        """Every built-in model, fitted for rings at these latitudes, as `load_fit` gives them."""
        is_list = np.ndim(latitudes_deg) == 1 and len(latitudes_deg) > 0
        require(is_list, "latitudes_deg", latitudes_deg, "a list of one or more latitudes")
        rings = [self.sky(latitude_deg)._observation.ring for latitude_deg in latitudes_deg]
        return self._fitter.fit(rings, self._sampling.instants)

    def __repr__(self) -> str:
        orbits = self._orbits
        selected = len(self._selected.sets) + len(self._selected.dropped)
        why = "; .satellites says why" if selected > len(orbits.sets) else ""
        return (
            f"<{self._label} from {orbits.start:%Y-%m-%d %H:%M} UTC: "
            f"{len(orbits.sets)} of {selected} satellites used{why}>"
        )
