"""The interference from the serving satellite's own beams, which share its fading.

The beams' centres lie on a hexagonal lattice, and the user is uniform in the middle cell. Angles
are in half beamwidths, and a direction from the satellite is a point of the complex plane.
"""

import math
from functools import lru_cache

import numpy as np

from satcov.geometry.arrays import Float64, sums_by
from satcov.geometry.ring import GOLDEN
from satcov.radio.antennas import HALF_POWER_X, OwnBeams, aperture

_BEAM_SPACING = math.sqrt(3)  # which puts each cell's corners at half power
_CO_CHANNEL_BEAMS = 36  # three rings round the user's beam
_PLACES = 4181  # a Fibonacci number, which spreads the lattice of places most evenly
_BEAMS_COUNTED = 6  # the loudest, whose every state of on and off is taken; the others' are drawn
# States this close in g, and in κ / g, are taken as one. The SINR is far more sensitive to κ / g.
_POOLED_GAIN_DB = 0.25
_POOLED_LEAK_DB = 0.05


def _co_channel_centres(reuse: int) -> np.ndarray:
    """The nearest beams on the user's channel. Under reuse 3, their lattice is √3 times as wide."""
    sixth_turn = np.exp(1j * math.pi / 3)
    steps = np.arange(-4, 5)
    centres = _BEAM_SPACING * (steps[:, None] + sixth_turn * steps).ravel()
    if reuse == 3:
        centres = centres * (1 + sixth_turn)
    nearest_first = centres[np.argsort(np.abs(centres))]
    return np.asarray(nearest_first[1 : _CO_CHANNEL_BEAMS + 1])


def _beam_gains(reuse: int) -> Float64:
    """By [place, beam], with the user's beam first, at places spread evenly over a cell.

    By symmetry, one of the hexagon's twelve right triangles stands for all of it.
    """
    number = np.arange(_PLACES) + 0.5
    outwards = np.sqrt(number / _PLACES)  # since the area grows as the square of the distance
    across = number * GOLDEN % 1
    places = outwards * (_BEAM_SPACING + 1j * across) / 2
    centres = np.append(0, _co_channel_centres(reuse))
    return aperture(HALF_POWER_X * np.abs(places[:, None] - centres))


def _pooled(beams: OwnBeams) -> OwnBeams:
    """Fewer states: those in one cell of a grid in dB are put at their mean."""
    is_possible = beams.chance > 0
    gain = beams.gain[is_possible]
    leak = beams.leak[is_possible]
    chance = beams.chance[is_possible]

    row = np.round(10 * np.log10(gain) / _POOLED_GAIN_DB)
    leak_db = 10 * np.log10(leak / gain + 1e-30)  # finite even if every other beam is off
    # Each row's cells are shifted, so that their edges do not add up to steps in the law.
    column = np.round(leak_db / _POOLED_LEAK_DB + row * math.sqrt(2))
    _, cell = np.unique(row * 1e6 + column, return_inverse=True)

    cell_chance = sums_by(cell, chance)
    return OwnBeams(
        gain=sums_by(cell, chance * gain) / cell_chance,
        leak=sums_by(cell, chance * leak) / cell_chance,
        chance=cell_chance,
    )


@lru_cache(maxsize=8)
def own_beams(reuse: int, activity: float) -> OwnBeams:
    """Each co-channel beam is on with the chance `activity`."""
    gains = _beam_gains(reuse)
    own_gain = gains[:, 0]
    other_gains = gains[:, 1:]
    if activity == 1:
        return OwnBeams(own_gain, other_gains.sum(axis=1), np.full(_PLACES, 1 / _PLACES))

    faint, loud = np.split(np.sort(other_gains), [-_BEAMS_COUNTED], axis=1)
    rng = np.random.default_rng(0)  # fixed, since this is a quadrature and not a simulation
    leaks = []
    chances = []
    for state in range(2**_BEAMS_COUNTED):
        # The bits of the state's number say which of the loud beams are on.
        loud_is_on = (state >> np.arange(_BEAMS_COUNTED)) % 2 == 1
        faint_is_on = rng.random(faint.shape) < activity
        leaks.append(loud[:, loud_is_on].sum(axis=1) + faint.sum(axis=1, where=faint_is_on))
        chances.append(np.where(loud_is_on, activity, 1 - activity).prod() / _PLACES)
    states = OwnBeams(np.tile(own_gain, len(leaks)), np.ravel(leaks), np.repeat(chances, _PLACES))
    return _pooled(states)
