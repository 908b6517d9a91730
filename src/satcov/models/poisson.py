"""Poisson skies: the paper's RHM, and the single-shell PPP."""

from dataclasses import dataclass

import numpy as np

from satcov.geometry.sightings import Sightings
from satcov.geometry.site import EARTH_RADIUS_KM
from satcov.models.circles import Circles
from satcov.models.heights import Heights, one_shell
from satcov.models.intensity import Intensity, Isotropic
from satcov.models.process import Functional, Partition, Process, lost_mass


@dataclass(frozen=True, repr=False)
class Poisson(Process):
    intensity: Intensity
    is_independent = True

    def functional(self, partition: Partition) -> Functional:
        return lambda loss: np.exp(-lost_mass(partition.t[0], loss))

    def draw(self, rng: np.random.Generator, count: int) -> Sightings:
        near = rng.poisson(self.intensity.satellites * self.intensity.share_near, count)
        return self.intensity.scatter(rng, near)

    def circles(self, rng: np.random.Generator) -> Circles | None:
        return self.intensity.circles(rng, rng.poisson(self.intensity.satellites))


def rhm(
    satellites: float | None = None,
    heights: Heights | None = None,
    mask_deg: float | None = None,
    ground_km: float = EARTH_RADIUS_KM,
    latitude_deg: float | None = None,
    *,
    density_per_km2: float | None = None,
) -> Poisson:
    """The random height model, with a mean of `satellites` = 4π R_S² λ on the whole sphere.

    In place of that number, give λ as `density_per_km2`; R_S is the lowest satellites' radius.
    The user is `ground_km` from the Earth's centre, and sees down to an elevation of `mask_deg`.
    Only a link that avoids the geostationary arc needs the user's `latitude_deg`.

    >>> satcov.rhm(8245, satcov.UniformHeights(550, 650), mask_deg=25)
    <Poisson model: 8245 satellites at 550 to 650 km; 51.6 above 25°>
    """
    view = mask_deg, ground_km, latitude_deg
    return Poisson(Isotropic.stated(satellites, density_per_km2, heights, *view))


def ppp(
    satellites: float | None = None,
    altitude_km: float | None = None,
    mask_deg: float | None = None,
    ground_km: float = EARTH_RADIUS_KM,
    latitude_deg: float | None = None,
    *,
    density_per_km2: float | None = None,
) -> Poisson:
    """A Poisson process on one shell. The rest is as for `rhm`.

    >>> satcov.ppp(1584, altitude_km=550, mask_deg=25)
    <Poisson model: 1584 satellites at 550 km; 8.61 above 25°>
    """
    view = mask_deg, ground_km, latitude_deg
    return Poisson(Isotropic.stated(satellites, density_per_km2, one_shell(altitude_km), *view))
