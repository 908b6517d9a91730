"""The aperture pattern of 3GPP TR 38.811, in a user's dish and in a satellite's own beams."""

import math
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from satcov.errors import SatcovWarning, require, require_number
from satcov.geometry.arrays import AnyFloat, Float32, Float64, Indices, sums_by
from satcov.geometry.ring import GOLDEN
from satcov.geometry.site import Sight
from satcov.radio.own_parts import gains_of

_HALF_POWER_X = 1.61634
_CO_CHANNEL_BEAMS = 36
_PLACES = 4181  # a Fibonacci number, which spreads the lattice of places most evenly
_BEAMS_COUNTED = 6  # the loudest, whose every state of on and off is taken; the others' are drawn
_POOL_DB = 0.25, 0.05  # states this close in g and in κ / g are taken as one


def aperture(x: AnyFloat) -> AnyFloat:
    """4 (J₁(x) / x)², as a ratio to the gain on the axis."""
    x = np.maximum(x, 1e-6)
    return np.asarray(4 * (scipy.special.j1(x) / x) ** 2)


def _chords2(sight: Sight, aim: Indices) -> Float32:
    """The squared distance on the unit sphere from each satellite to row `aim`."""
    east, north, up = ((part - part[aim]) ** 2 for part in sight[:3])
    return np.asarray(east + north + up)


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
        chord2 = _chords2(sight, aim)
        x_per_sine = _HALF_POWER_X / math.sin(math.radians(self.beamwidth_deg / 2))
        # The pattern is under 3 / x³, so farther out the floor holds; so it does behind the dish.
        sine = min(1, (3 / self.side_lobe) ** (1 / 3) / x_per_sine)
        near = np.flatnonzero(chord2 < 4 * math.sin(math.asin(sine) / 2) ** 2)
        gain = np.full(len(aim), self.side_lobe, np.float32)
        x = x_per_sine * np.sqrt(chord2[near] * (1 - chord2[near] / 4))
        gain[near] = np.maximum(aperture(x), self.side_lobe)
        return gain


@dataclass(frozen=True)
class OwnPattern:
    """As a `Dish`, with the user's own function from the angle off its axis to dB."""

    function: Callable[[Float64], ArrayLike]

    def gain(self, sight: Sight, aim: Indices) -> Float32:
        # Many formulas have no value on the axis, so the serving satellite is not asked about.
        others = np.flatnonzero((aim >= 0) & (aim != np.arange(len(aim))))
        half_chord = np.minimum(np.sqrt(_chords2(sight, aim)[others]) / 2, 1)
        off_axis_deg = (np.arcsin(half_chord) * (360 / math.pi)).astype(float)
        gain = np.ones(len(aim), np.float32)
        gain[others] = gains_of(
            "terminal_pattern", self.function, off_axis_deg, lambda k: f"at {off_axis_deg[k]:.3g}°"
        )
        return gain

    def warn_if_absolute(self) -> None:
        on_axis_db = 0.0
        with suppress(Exception), np.errstate(all="ignore"):  # it need have no value there
            on_axis_db = float(np.ravel(self.function(np.zeros(1)))[0])
        if 0.5 < on_axis_db < math.inf:
            warnings.warn(
                f"terminal_pattern is {on_axis_db:g} dB on its axis, but is taken as relative to "
                f"the axis. If it is in dBi, subtract {on_axis_db:g}.",
                SatcovWarning,
                stacklevel=2,
            )


class OwnBeams(NamedTuple):
    """The law of g, the gain of the user's beam, and κ, the sum of the co-channel beams' gains."""

    gain: Float64
    leak: Float64
    chance: Float64


def _beam_gains(reuse: int) -> Float64:
    """[place, beam], with the user's beam first, at places spread evenly over a cell.

    The plane is complex, in half beamwidths. By symmetry a twelfth of the hexagon stands for all.
    """
    turn = np.exp(1j * math.pi / 3)
    steps = np.arange(-4, 5)
    lattice = (
        math.sqrt(3) * (steps[:, None] + turn * steps).ravel() * (1 if reuse == 1 else 1 + turn)
    )
    others = lattice[np.argsort(np.abs(lattice))[1 : _CO_CHANNEL_BEAMS + 1]]
    k = np.arange(_PLACES) + 0.5
    across = k * GOLDEN % 1
    places = np.sqrt(k / _PLACES) * (math.sqrt(3) + 1j * across) / 2
    return aperture(_HALF_POWER_X * np.abs(places[:, None] - [0, *others]))


def _pooled(beams: OwnBeams) -> OwnBeams:
    gain, leak, chance = (x[beams.chance > 0] for x in beams)
    row = np.round(10 * np.log10(gain) / _POOL_DB[0])
    # Each row's cells are shifted, so that their edges do not add up to steps in the law.
    column = np.round(10 * np.log10(leak / gain + 1e-30) / _POOL_DB[1] + row * math.sqrt(2))
    cell = np.unique(row * 1e6 + column, return_inverse=True)[1]
    pooled = sums_by(cell, chance)
    gain, leak = (sums_by(cell, chance * x) / pooled for x in (gain, leak))
    return OwnBeams(gain, leak, pooled)


@lru_cache(maxsize=8)
def own_beams(reuse: int, activity: float) -> OwnBeams:
    """Each co-channel beam is on with the chance `activity`."""
    gains = _beam_gains(reuse)
    if activity == 1:
        return OwnBeams(gains[:, 0], gains[:, 1:].sum(axis=1), np.full(_PLACES, 1 / _PLACES))
    faint, loud = np.split(np.sort(gains[:, 1:]), [-_BEAMS_COUNTED], axis=1)
    is_on = np.arange(2**_BEAMS_COUNTED)[:, None] >> np.arange(_BEAMS_COUNTED) & 1  # [state, beam]
    chance = np.where(is_on, activity, 1 - activity).prod(axis=1) / _PLACES
    rng = np.random.default_rng(0)  # fixed, since this is a quadrature and not a simulation
    leak = [loud @ on + (faint * (rng.random(faint.shape) < activity)).sum(axis=1) for on in is_on]
    return _pooled(
        OwnBeams(np.tile(gains[:, 0], len(is_on)), np.ravel(leak), np.repeat(chance, _PLACES))
    )
