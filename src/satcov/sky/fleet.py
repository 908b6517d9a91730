"""What all the skies of one constellation share: its flight, its settings and its laws."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from satcov.config import Config, ConstellationSettings
from satcov.geometry import Indices
from satcov.models.fit import Fit, SiteFit
from satcov.orbits.flight import Flight
from satcov.orbits.planes import count_planes
from satcov.ring import Ring
from satcov.sky.fitting import Laws, fit_laws, fit_site


@dataclass(frozen=True, eq=False)
class Fleet:
    name: str
    config: Config
    flight: Flight
    _laws: dict[int, Laws] = field(default_factory=dict, init=False)

    @property
    def settings(self) -> ConstellationSettings:
        return self.config.constellations[self.name]

    @property
    def label(self) -> str:
        return self.settings.label or self.name

    @cached_property
    def numbers(self) -> Indices:
        return np.array([s.norad_id for s in self.flight.sets], np.intp)

    @cached_property
    def planes(self) -> int:
        return self.settings.planes or count_planes(self.flight.sets, self.flight.start)

    def laws(self, instants: int) -> Laws:
        if instants not in self._laws:
            self._laws[instants] = fit_laws(self.flight, instants)
        return self._laws[instants]

    def fit_site(self, ring: Ring, instants: int) -> SiteFit:
        return fit_site(self.flight, instants, ring, self.laws(instants))

    def fit(self, instants: int, mask_deg: float, sites: dict[float, SiteFit]) -> Fit:
        """With no nominal altitude given, the single-shell models take the median."""
        laws = self.laws(instants)
        return Fit(
            self.name,
            self.flight.start.isoformat(),
            len(self.flight.sets),
            self.planes,
            mask_deg,
            self.settings.nominal_altitude_km or laws.empirical.quantile_km(0.5),
            laws.empirical,
            laws.uniform,
            laws.mixture,
            laws.joint,
            sites,
            laws.layers,
        )
