"""The aperture pattern of 3GPP TR 38.811, in a user's dish and in a satellite's own beams."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy

from satcov.errors import require, require_number
from satcov.geometry.arrays import AnyFloat, Float32, Float64, Indices
from satcov.geometry.site import Sight

_HALF_POWER_X = 1.61634
_CO_CHANNEL_BEAMS = 36
_PLACES = 4181  # a Fibonacci number, which spreads the lattice of places most evenly


def aperture(x: AnyFloat) -> AnyFloat:
    """4 (J₁(x) / x)², as a ratio to the gain on the axis."""
    x = np.maximum(x, 1e-6)
    return np.asarray(4 * (scipy.special.j1(x) / x) ** 2)


@dataclass(frozen=True)
class Dish:
    """A user's antenna that tracks the serving satellite. Its gain is never below `side_lobe`."""

    beamwidth_deg: float
    side_lobe: float

    def __post_init__(self) -> None:
        require_number("terminal_beamwidth_deg", self.beamwidth_deg, 0.01, 180)
        require(0 < self.side_lobe <= 1, "side_lobe", self.side_lobe, "above 0 and at most 1")

    def gain(self, sight: Sight, aim: Indices) -> Float32:
        """Towards each satellite, while pointing at row `aim` of the same table."""
        chord2 = sum((part - part[aim]) ** 2 for part in sight[:3])
        assert isinstance(chord2, np.ndarray)
        x_per_sine = _HALF_POWER_X / math.sin(math.radians(self.beamwidth_deg / 2))
        # The pattern is under 3 / x³, so farther out the floor holds; so it does behind the dish.
        sine = min(1, (3 / self.side_lobe) ** (1 / 3) / x_per_sine)
        near = np.flatnonzero(chord2 < 4 * math.sin(math.asin(sine) / 2) ** 2)
        gain = np.full(len(aim), self.side_lobe, np.float32)
        x = x_per_sine * np.sqrt(chord2[near] * (1 - chord2[near] / 4))
        gain[near] = np.maximum(aperture(x), self.side_lobe)
        return gain


@cache
def own_beams(reuse: int) -> tuple[Float64, Float64]:
    """(g, κ) at places spread evenly over a cell: the user's beam, and the co-channel ones' sum.

    The plane is complex, in half beamwidths. By symmetry a twelfth of the hexagon stands for all.
    """
    turn = np.exp(1j * math.pi / 3)
    steps = np.arange(-4, 5)
    lattice = (
        math.sqrt(3) * (steps[:, None] + turn * steps).ravel() * (1 if reuse == 1 else 1 + turn)
    )
    others = lattice[np.argsort(np.abs(lattice))[1 : _CO_CHANNEL_BEAMS + 1]]
    k = np.arange(_PLACES) + 0.5
    across = k * (math.sqrt(5) - 1) / 2 % 1
    places = np.sqrt(k / _PLACES) * (math.sqrt(3) + 1j * across) / 2
    gains = aperture(_HALF_POWER_X * np.abs(places[:, None] - [0, *others]))
    return gains[:, 0], gains[:, 1:].sum(axis=1)
