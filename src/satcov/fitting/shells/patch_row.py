"""The box in node and phase that stands for one patch of satellites."""

import math

import numpy as np

from satcov.fitting.roots import root_or_nearer_end
from satcov.fitting.shells.combs import ONE_PLANE_DEG
from satcov.fitting.shells.formation import (
    ENOUGH_EVIDENCE,
    arc_deg,
    log_choose,
    roughly_even,
    turns_of,
    waves,
    wrapped,
)
from satcov.geometry.arrays import Float64
from satcov.orbits.mean_orbits import MeanOrbits

_NEARLY_ROUND_DEG = 300.0
_MOST_PAIRED = 400  # satellites
_STRETCHES = 0.6, 2.5
_SHARES = (np.arange(400) + 0.5) / 400


def _closeness(apart_deg: Float64, blur_deg: float) -> Float64:
    return np.asarray(np.exp(-((360 * wrapped(apart_deg / 360) / blur_deg) ** 2)))


def _arcs_deg(angles_deg: Float64, blur_deg: float) -> Float64:
    """Of node and of phase, in which satellites at random are as often close as the real ones.

    Real satellites keep apart or bunch, and a few always reach to the ends of their own box.
    """
    plain_deg = arc_deg(np.abs(waves(angles_deg / 360).mean(axis=1)))
    some = angles_deg[:, :: 1 + angles_deg.shape[1] // _MOST_PAIRED]
    first, second = np.triu_indices(some.shape[1], 1)
    if not len(first):
        return plain_deg
    real = _closeness(some[:, first] - some[:, second], blur_deg).prod(axis=0).mean()

    def shortfall(stretch: float) -> float:
        apart_deg = np.minimum(stretch * plain_deg, 360)[:, None] * _SHARES
        by_angle = _closeness(apart_deg, blur_deg) @ (2 - 2 * _SHARES) / len(_SHARES)
        return float(real - by_angle.prod())

    stretch = root_or_nearer_end(shortfall, _STRETCHES, 1e-3)
    return np.asarray(np.minimum(stretch * plain_deg, 360))


def patch_columns(orbits: MeanOrbits, total: int, blur_deg: float) -> dict[str, float]:
    """Of one patch among `total` satellites. Users cannot tell places apart within `blur_deg`."""
    count, angles_deg = len(orbits.node_deg), np.array([orbits.node_deg, orbits.phase_deg])
    middles = waves(angles_deg / 360).mean(axis=1)
    node_deg, phase_deg = 360 * turns_of(middles)
    nodes_deg, phases_deg = _arcs_deg(angles_deg, blur_deg)
    columns, width_deg = {}, float(arc_deg(np.abs(middles))[0])
    evidence = (count - 1) * math.log(360 / max(width_deg, 0.1)) - log_choose(total, count)
    if width_deg < ONE_PLANE_DEG and evidence > ENOUGH_EVIDENCE:
        columns = {"planes": 1, "node_deg": node_deg}
        if even := roughly_even(np.zeros(count, np.intp), orbits.phase_deg, 1):
            return columns | even
    elif nodes_deg < _NEARLY_ROUND_DEG:
        columns = {"node_deg": node_deg - nodes_deg / 2, "spread_deg": nodes_deg}
    if phases_deg < _NEARLY_ROUND_DEG:
        columns |= {"phase_deg": phase_deg, "scatter_deg": phases_deg / math.sqrt(12)}
    return columns
