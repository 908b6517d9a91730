"""A model from the user's own function that draws a constellation."""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from satcov.errors import SatcovError, require, require_number
from satcov.geometry.arrays import Float32
from satcov.geometry.ring import Positions, Ring
from satcov.geometry.sightings import Sightings
from satcov.geometry.site import EARTH_RADIUS_KM, HIGHEST_KM, Site, User
from satcov.models.process import Model

_USERS = 64
_DRAWS_AT_ONCE = 32
_LOWEST_KM = 10.0  # a high-altitude platform flies at about 20


@dataclass(frozen=True, repr=False)
class PointProcess(Model):
    """A ring of users looks at each constellation, since drawing one costs more than looking."""

    positions_km: Callable[[np.random.Generator], ArrayLike]
    ring: Ring

    @property
    def skies_per_draw(self) -> int:  # type: ignore[override]
        return self.ring.users

    @property
    def skies_at_once(self) -> int:
        return _DRAWS_AT_ONCE * self.ring.users

    @property
    def view(self) -> tuple[float | None, float]:
        return self.ring.site.latitude_deg, self.ring.site.mask_deg

    @property
    def user(self) -> User:
        return self.ring.site.user

    @property
    def kind(self) -> str:
        return "point process"

    def _one(self, rng: np.random.Generator) -> Float32:
        drawn = self.positions_km(rng)
        try:
            points = np.asarray(drawn, np.float32)
        except (TypeError, ValueError):
            points = np.zeros(1, np.float32)
        if points.size and points.shape[1:] != (3,):
            raise SatcovError(
                f"draw returned a {type(drawn).__name__} of shape {points.shape}, but must return "
                "N × 3 positions: a row of x, y and z for each satellite."
            )
        points = points.reshape(-1, 3)
        altitude_km = np.sqrt(np.einsum("sx,sx->s", points, points)) - EARTH_RADIUS_KM
        if points.size and not (
            np.isfinite(altitude_km).all() and _LOWEST_KM <= altitude_km.min() < HIGHEST_KM
        ):
            raise SatcovError(
                f"draw returned a satellite {altitude_km.min() + EARTH_RADIUS_KM:.6g} km from the "
                "Earth's centre. Positions must be finite, Earth-centred and in km, not metres: "
                f"an altitude of 550 km is a radius of {EARTH_RADIUS_KM + 550:g}."
            )
        return points

    def draw(self, rng: np.random.Generator, count: int) -> Sightings:
        drawn = [self._one(rng) for _ in range(math.ceil(count / self.ring.users))]
        xyz_km = np.full((3, len(drawn), max(map(len, drawn))), np.nan, np.float32)
        for index, points in enumerate(drawn):
            xyz_km[:, index, : len(points)] = points.T
        return self.ring.sightings(Positions(int(rng.integers(2**30)), xyz_km))

    @property
    def parameters(self) -> str:
        return f"from {getattr(self.positions_km, '__name__', 'draw')}()"

    def __repr__(self) -> str:
        latitude_deg, mask_deg = self.view
        return (
            f"<Point process {self.parameters}, above {mask_deg:g}° at latitude {latitude_deg:g}°>"
        )


def point_process(
    draw: Callable[[np.random.Generator], ArrayLike],
    latitude_deg: float,
    mask_deg: float,
    longitude_deg: float | None = None,
) -> PointProcess:
    """A model from `draw(rng)`, which returns one constellation as N × 3 positions in km.

    Positions are Earth-centred and Earth-fixed, with z to the north pole. N may vary. Users stand
    on the WGS84 ellipsoid, all round the latitude unless a longitude is given. The model has no
    analytic form: use `compare` or `simulate_coverage`.

    >>> overhead = satcov.point_process(lambda rng: [[0, 0, 7000]], latitude_deg=90, mask_deg=25)
    >>> satcov.simulate_coverage(overhead, satcov.Link(0, 0), [0], skies=100)
    array([1.])
    """
    require(callable(draw), "draw", draw, "a function of a numpy Generator, rng")
    try:
        inspect.signature(draw).bind(None)
    except TypeError:
        raise SatcovError("draw must take one argument, a numpy Generator: draw(rng).") from None
    require_number("longitude_deg", longitude_deg or 0, -360, 360)
    users = _USERS if longitude_deg is None else 1
    return PointProcess(draw, Ring(Site(latitude_deg, mask_deg), users, longitude_deg))
