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
from satcov.models.process import Model, Recipe

_USERS = 64  # round the latitude, who look at each constellation
_DRAWS_AT_ONCE = 32
_LOWEST_KM = 10.0  # a high-altitude platform flies at about 20


def _not_positions(returned: str) -> SatcovError:
    return SatcovError(
        f"draw returned {returned}, but must return N × 3 positions: a row of x, y and z for each "
        "satellite."
    )


@dataclass(frozen=True, repr=False)
class PointProcess(Model):
    """A ring of users looks at each constellation, since drawing one costs more than looking."""

    positions_km: Callable[[np.random.Generator], ArrayLike]
    ring: Ring

    @property
    def skies_per_draw(self) -> int:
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

    def _recipe(self) -> Recipe:
        arguments = {
            "draw": self.positions_km,
            "latitude_deg": self.ring.site.latitude_deg,
            "mask_deg": self.ring.site.mask_deg,
            "longitude_deg": self.ring.longitude_deg,
        }
        return Recipe(point_process, arguments)

    def _constellation(self, rng: np.random.Generator) -> Float32:
        """One draw of the user's, by [satellite, axis], once checked."""
        drawn = self.positions_km(rng)
        try:
            points = np.asarray(drawn, np.float32)
        except (TypeError, ValueError):
            raise _not_positions(f"a {type(drawn).__name__} that is no array of numbers") from None
        if points.size == 0:
            return points.reshape(0, 3)
        if points.shape[1:] != (3,):
            raise _not_positions(f"a {type(drawn).__name__} of shape {points.shape}")
        altitude_km = np.sqrt(np.einsum("sx,sx->s", points, points)) - EARTH_RADIUS_KM
        if not (np.isfinite(altitude_km).all() and _LOWEST_KM <= altitude_km.min() < HIGHEST_KM):
            raise SatcovError(
                f"draw returned a satellite {altitude_km.min() + EARTH_RADIUS_KM:.6g} km from the "
                "Earth's centre. Positions must be finite, Earth-centred and in km, not metres: "
                f"an altitude of 550 km is a radius of {EARTH_RADIUS_KM + 550:g}."
            )
        return points

    def draw(self, rng: np.random.Generator, count: int) -> Sightings:
        drawn = [self._constellation(rng) for _ in range(math.ceil(count / self.ring.users))]
        xyz_km = np.full((3, len(drawn), max(map(len, drawn))), np.nan, np.float32)
        for index, points in enumerate(drawn):
            xyz_km[:, index, : len(points)] = points.T
        first_instant = int(rng.integers(2**30))  # which sets how far the ring of users is turned
        return self.ring.sightings(Positions(first_instant, xyz_km))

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
    """Make a model from your own function that draws a constellation.

    Parameters
    ----------
    draw : callable
        ``draw(rng)`` takes a NumPy ``Generator``, and returns one constellation as N × 3 positions
        in km. They are Earth-centred and Earth-fixed, with z towards the north pole. N may vary.
    latitude_deg : float
        The users' geodetic latitude, on the WGS84 ellipsoid.
    mask_deg : float
        The lowest elevation at which a satellite is visible.
    longitude_deg : float, optional
        The one user's longitude. By default users stand all round the latitude.

    Returns
    -------
    Model
        A model with no analytic form, for ``simulate_coverage``, ``distribution`` and ``compare``.

    Examples
    --------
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
