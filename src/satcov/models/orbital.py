"""The Cox process of Choi and Baccelli: Poisson satellites on Poisson great circles."""

import math
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from satcov.errors import hold_numbers, require
from satcov.geometry.arrays import Complex, Float64
from satcov.geometry.sightings import Sightings
from satcov.geometry.site import EARTH_RADIUS_KM
from satcov.models.circles import Circles
from satcov.models.heights import one_shell
from satcov.models.intensity import Isotropic
from satcov.models.process import Functional, Partition, Process, lost_mass

# Fading smooths the sum over orbits' angles. With little of it, or for a distance law, each cell
# needs an angle of its own.
_FINE_FROM_CELLS = 150
_SMOOTH_SPREAD_DB = 5.0
_ANGLES_FOR_ONE_ROW = 600
_legendre = cache(np.polynomial.legendre.leggauss)


@dataclass(frozen=True, repr=False)
class Cox(Process):
    """`orbits` great circles on average, on one shell."""

    intensity: Isotropic
    orbits: float

    def __post_init__(self) -> None:
        hold_numbers(self, "orbits")
        require(0 < self.orbits < math.inf, "orbits", self.orbits, "above 0")
        low_km, high_km = span_km = self.intensity.heights.span_km
        require(low_km == high_km, "altitude_km", span_km, "one altitude")

    @property
    def parameters(self) -> str:
        return f"{self.intensity.parameters} on {self.orbits:g} orbits"

    def cells_for(self, cells: int, fading_spread_db: float) -> int:
        return cells if fading_spread_db >= _SMOOTH_SPREAD_DB else 3 * cells

    def _angles(self, edges_rad: Float64, rows: int) -> tuple[Float64, Float64]:
        """Nodes and weights for φ, from the zenith to the edge of the cap."""
        if rows > 1 and len(edges_rad) > _FINE_FROM_CELLS:
            return (edges_rad[:-1] + edges_rad[1:]) / 2, np.diff(edges_rad)
        cap_rad = self.intensity.cap_rad
        crowding = self.intensity.satellites / self.orbits * cap_rad / math.pi
        few = int(np.clip(14 * math.sqrt(crowding), 32, _FINE_FROM_CELLS))
        nodes, weights = _legendre(_ANGLES_FOR_ONE_ROW if rows == 1 else few)
        # φ = cap sin θ removes the square root with which the visible arc vanishes at the cap.
        theta = (nodes + 1) * math.pi / 4
        return cap_rad * np.sin(theta), weights * math.pi / 4 * cap_rad * np.cos(theta)

    def functional(self, partition: Partition) -> Functional:
        return partial(self._functional, partition.t)

    def _functional(self, t: Float64, loss: Complex) -> Complex:
        """exp(-orbits ∫ (1 - one orbit's own functional) cos φ dφ), φ from the user's zenith.

        The hole applies to each orbit, so the serving satellite's own is accounted for.
        """
        m, edges = self.intensity, t.shape[1]
        cos_within = 1 - 2 * t[0] / (m.satellites or 1)
        angles, widths = self._angles(np.arccos(cos_within), len(loss))
        orbits = self.orbits * widths * np.cos(angles)
        exponent = np.zeros((len(loss), edges), loss.dtype)
        # expm1 is slow for complex numbers, and needed only when most orbits are empty.
        less_one = np.expm1 if self.orbits > m.satellites else lambda x: np.exp(x) - 1
        for angle, weight in zip(angles, orbits, strict=True):
            arc_share = np.arccos(np.minimum(cos_within / math.cos(angle), 1)) / math.pi
            # Cells nearer than this orbit's closest point hold none of it.
            first = max(0, int(np.argmax(arc_share > 0)) - 1)
            on_orbit = arc_share[first:] * m.satellites / self.orbits
            term = weight * less_one(-lost_mass(on_orbit, loss[:, first:]))
            exponent[:, first:] += term
            exponent[:, :first] += term[:, :1]
        return np.exp(exponent)

    def draw(self, rng: np.random.Generator, count: int) -> Sightings:
        m = self.intensity
        # The zenith part of a uniform normal is uniform; a larger one keeps the orbit out of sight.
        reach = math.sin(m.cap_rad)
        viewpoint = np.repeat(np.arange(count), rng.poisson(self.orbits * reach, count))
        normal = rng.uniform(0, reach, len(viewpoint))
        # Only the arc within the cap's angle of the orbit's highest point can be seen.
        on_arc = rng.poisson(m.satellites / self.orbits * m.cap_rad / math.pi, len(viewpoint))
        along = rng.uniform(-m.cap_rad, m.cap_rad, on_arc.sum())
        cosine = np.repeat(np.sqrt(1 - normal**2), on_arc) * np.cos(along)
        aside = np.arctan2(np.sin(along), np.repeat(normal, on_arc) * np.cos(along))
        azimuth_rad = np.repeat(rng.uniform(0, math.tau, len(viewpoint)), on_arc) + aside
        return m.observe(rng, count, np.repeat(viewpoint, on_arc), cosine, azimuth_rad)

    def circles(self, rng: np.random.Generator) -> Circles:
        orbits = self.intensity.circles(rng, rng.poisson(self.orbits))
        on_each = rng.poisson(self.intensity.satellites / self.orbits, orbits.satellites)
        circles = Circles._make(np.repeat(field, on_each, axis=1) for field in orbits.full())
        return circles._replace(phase_rad=rng.uniform(0, math.tau, circles.phase_rad.shape))


def cox(
    satellites: float | None = None,
    orbits: float | None = None,
    altitude_km: float | None = None,
    mask_deg: float | None = None,
    ground_km: float = EARTH_RADIUS_KM,
    latitude_deg: float | None = None,
    *,
    density_per_km2: float | None = None,
) -> Cox:
    """A mean of `satellites` in all, on a mean of `orbits` great circles of one shell.

    The rest is as for `rhm`.

    >>> satcov.cox(1584, orbits=72, altitude_km=550, mask_deg=25)
    <Cox model: 1584 satellites at 550 km on 72 orbits; 8.61 above 25°>
    """
    view = mask_deg, ground_km, latitude_deg
    shell = Isotropic.stated(satellites, density_per_km2, one_shell(altitude_km), *view)
    return Cox(shell, orbits)  # type: ignore[arg-type]  # it refuses None by name
