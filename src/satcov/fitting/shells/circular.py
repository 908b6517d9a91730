"""Statistics of angles, as in Mardia and Jupp, Directional Statistics (2000)."""

import math

import numpy as np

from satcov.geometry.arrays import AnyFloat, Complex, Float64

# The mean resultant length of angles that fill an arc uniformly, for each whole degree of arc.
_ARCS_DEG = np.linspace(360, 0, 361)
_RESULTANT_LENGTHS = np.sinc(_ARCS_DEG / 360)


def phasors(turns: AnyFloat) -> Complex:
    """The unit vectors exp(2πi × turns)."""
    return np.asarray(np.exp(1j * math.tau * turns))


def direction_turns(vectors: Complex) -> Float64:
    """From -1/2 to 1/2."""
    return np.asarray(np.angle(vectors) / math.tau)


def circular_mean_turns(turns: AnyFloat) -> float:
    return float(direction_turns(phasors(turns).sum()))


def wrapped(turns: AnyFloat) -> Float64:
    """The signed distance from the nearest whole number, from -1/2 to 1/2."""
    return np.asarray(turns - np.round(turns))


def unwrapped_deg(angles_deg: Float64) -> Float64:
    """The same angles on a line, with the circle cut open at their widest gap."""
    rising_deg = np.sort(angles_deg)
    gap_before_deg = np.diff(rising_deg, prepend=rising_deg[-1] - 360)
    first_deg = rising_deg[gap_before_deg.argmax()]
    return np.asarray(first_deg + (angles_deg - first_deg) % 360)


def uniform_arc_deg(mean_phasor: Complex) -> Float64:
    """The arc that angles would fill uniformly, if they had this mean resultant length."""
    return np.asarray(np.interp(np.abs(mean_phasor), _RESULTANT_LENGTHS, _ARCS_DEG))
