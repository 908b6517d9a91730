"""The binomial point process: a fixed number of independent satellites."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy

from satcov.geometry.arrays import Complex, Float64
from satcov.geometry.sightings import Sightings
from satcov.geometry.site import EARTH_RADIUS_KM
from satcov.models.circles import Circles
from satcov.models.heights import one_shell
from satcov.models.intensity import Intensity, Isotropic
from satcov.models.process import Functional, Partition, Process, lost_mass


def binomial_functional(satellites: float, t: Float64, loss: Complex) -> Complex:
    """(1 - T / N)^N for N independent satellites, where T is the mass lost to the hole and to h."""
    whole, one_more = divmod(satellites, 1)
    lost_by_one = lost_mass(t / (satellites or 1), loss)
    if whole == 0:
        return np.asarray(1 - one_more * lost_by_one)
    of_whole = np.exp(whole * scipy.special.log1p(-lost_by_one))
    return np.asarray(of_whole * (1 - one_more * lost_by_one))


@dataclass(frozen=True, repr=False)
class Binomial(Process):
    """A matched number need not be whole: its fraction is the chance of one more satellite."""

    intensity: Intensity
    is_independent = True

    def functional(self, partition: Partition) -> Functional:
        return partial(binomial_functional, self.intensity.satellites, partition.t[0])

    def draw(self, rng: np.random.Generator, count: int) -> Sightings:
        total = math.floor(self.intensity.satellites) + (
            rng.random(count) < self.intensity.satellites % 1
        )
        return self.intensity.scatter(rng, rng.binomial(total, self.intensity.share_near))

    def circles(self, rng: np.random.Generator) -> Circles | None:
        return self.intensity.circles(rng, math.floor(self.intensity.satellites + rng.random()))


def bpp(
    satellites: float | None = None,
    altitude_km: float | None = None,
    mask_deg: float | None = None,
    ground_km: float = EARTH_RADIUS_KM,
    latitude_deg: float | None = None,
    *,
    density_per_km2: float | None = None,
) -> Binomial:
    """A fixed number of satellites, uniform on one shell. The rest is as for `rhm`.

    >>> satcov.bpp(1584, altitude_km=550, mask_deg=25)
    <Binomial model: 1584 satellites at 550 km; 8.61 above 25°>
    """
    view = mask_deg, ground_km, latitude_deg
    return Binomial(Isotropic.stated(satellites, density_per_km2, one_shell(altitude_km), *view))
