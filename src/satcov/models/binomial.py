"""The binomial point process: a fixed number of independent satellites."""

import math
from dataclasses import dataclass

import numpy as np

from satcov.geometry import EARTH_RADIUS_KM, Array, Skies
from satcov.models.heights import EmpiricalHeights
from satcov.models.intensity import Intensity, Isotropic
from satcov.models.process import Process, lost_mass
from satcov.radio.fading import Complex


@dataclass(frozen=True)
class Binomial(Process):
    """A matched number need not be whole: its fraction is the chance of one more satellite."""

    intensity: Intensity

    def functional(self, edges_km: Array, h: Complex) -> Complex:
        whole, fraction = divmod(self.intensity.satellites, 1)
        share = np.diff(self.intensity.mean_count(edges_km)) / (self.intensity.satellites or 1)
        lost = lost_mass(share, h)
        return np.asarray((1 - lost) ** whole * (1 - fraction * lost))

    def draw(self, rng: np.random.Generator, count: int) -> Skies:
        total = math.floor(self.intensity.satellites) + (
            rng.random(count) < self.intensity.satellites % 1
        )
        return self.intensity.scatter(rng, rng.binomial(total, self.intensity.share_near))


def bpp(
    satellites: float, altitude_km: float, mask_deg: float, ground_km: float = EARTH_RADIUS_KM
) -> Binomial:
    """A fixed number of satellites, uniform on one shell."""
    return Binomial(Isotropic(satellites, EmpiricalHeights(altitude_km), mask_deg, ground_km))
