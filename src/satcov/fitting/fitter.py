"""Fits one constellation's models, and keeps what all its skies share."""

from dataclasses import dataclass, field
from datetime import timedelta
from functools import cached_property

from satcov.fitting.fit import Fit, SiteFit
from satcov.fitting.positions import Laws, fit_laws, fit_site
from satcov.fitting.shells.table import Shells, fit_shells
from satcov.geometry.ring import Ring
from satcov.orbits.mean_orbits import mean_orbits
from satcov.orbits.orbits import Orbits
from satcov.orbits.planes import count_planes
from satcov.progress import tracked


@dataclass(frozen=True, eq=False)
class Fitter:
    """What the user has not stated is taken from the orbits."""

    name: str
    orbits: Orbits
    stated_altitude_km: float | None
    stated_planes: int | None
    _laws: dict[int, Laws] = field(default_factory=dict, init=False)
    _sites: dict[tuple[Ring, int], SiteFit] = field(default_factory=dict, init=False)

    @cached_property
    def planes(self) -> int:
        return self.stated_planes or count_planes(self.orbits.sets, self.orbits.start)

    @cached_property
    def shells(self) -> Shells:
        """Of the orbits as they are in the middle of the first day."""
        return fit_shells(mean_orbits(self.orbits.sets, self.orbits.start + timedelta(days=0.5)))

    def laws(self, instants: int) -> Laws:
        if instants not in self._laws:
            self._laws[instants] = fit_laws(self.orbits, instants)
        return self._laws[instants]

    def site(self, ring: Ring, instants: int) -> SiteFit:
        if (ring, instants) not in self._sites:
            self._sites[ring, instants] = fit_site(self.orbits, instants, ring, self.laws(instants))
        return self._sites[ring, instants]

    def fit(self, rings: list[Ring], instants: int) -> Fit:
        """For rings that share a mask. The nominal altitude, unless stated, is the median."""
        with tracked("Fitting the models", rings) as each:
            sites = {ring.site.latitude_deg: self.site(ring, instants) for ring in each}
        laws = self.laws(instants)
        return Fit(
            self.name,
            self.orbits.start.isoformat(),
            len(self.orbits.sets),
            self.planes,
            rings[0].site.mask_deg,
            self.stated_altitude_km or laws.empirical.quantile_km(0.5),
            laws.empirical,
            laws.uniform,
            laws.mixture,
            laws.joint,
            sites,
            laws.layers,
            self.shells.rows,
        )
