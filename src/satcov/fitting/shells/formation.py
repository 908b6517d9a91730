"""A formation that was found among some satellites, and the arithmetic of angles that finds it."""

import math
from typing import NamedTuple

import numpy as np
import scipy

from satcov.geometry.arrays import AnyFloat, Float64, Indices

# Evidence is the log of how much likelier the satellites' places are with a formation than with
# none. A search tries about e^9 formations, and chance should fool it once in e^9 times.
ENOUGH_EVIDENCE = 18.0
_NEAR_SLOT = 0.35  # of the way to the next: a satellite so near an empty slot does its work
FULL_PLANE = 8  # satellites, which can prove a plane with no help from others
_ALIKE = 0.1  # as a share of the usual gap
_LIKE_RANDOM = 0.8  # the spread of gaps over their mean, which is 1 for random places
_ARCS_DEG = np.linspace(360, 0, 361)
_RESULTANTS = np.sinc(_ARCS_DEG / 360)


class Formation(NamedTuple):
    members: Indices
    columns: dict[str, float]  # of its row, besides those that every row has
    evidence: float
    placed: float  # about how many satellites it puts in their place
    fill: float

    @property
    def merit(self) -> float:
        """Empty slots are picked at random, which real ones seldom are, so they count twice."""
        return self.placed * self.fill**2

    @property
    def spacing_deg(self) -> float:
        return self.columns.get("spread_deg", 360) / self.columns["planes"]

    def planes_of(self, nodes_deg: Float64) -> tuple[Indices, Float64]:
        """Each member's plane, and its miss of that in degrees, from all the satellites' nodes."""
        half_deg = self.spacing_deg / 2
        onward_deg = (nodes_deg[self.members] - self.columns["node_deg"] + half_deg) % 360
        plane, within_deg = np.divmod(onward_deg, self.spacing_deg)
        return plane.astype(np.intp), within_deg - half_deg


def log_choose(n: AnyFloat | float, k: AnyFloat | float) -> Float64:
    gammaln = scipy.special.gammaln
    return np.asarray(gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1))


def wrapped(turns: AnyFloat) -> Float64:
    """From -1/2 to 1/2."""
    return np.asarray(turns - np.round(turns))


def unwrapped_deg(angles_deg: Float64) -> Float64:
    """The same angles, rising without a jump from the end of their widest gap."""
    rising = np.sort(angles_deg)
    first = rising[np.argmax(np.diff(rising, prepend=rising[-1] - 360))]
    return np.asarray(first + (angles_deg - first) % 360)


def waves(turns: AnyFloat) -> np.ndarray:
    return np.asarray(np.exp(1j * math.tau * turns))


def turns_of(wave: np.ndarray | complex) -> Float64:
    return np.asarray(np.angle(wave) / math.tau)


def arc_deg(resultant: Float64) -> Float64:
    """Of the uniform arc whose mean unit vector has this length."""
    return np.asarray(np.interp(resultant, _RESULTANTS, _ARCS_DEG))


def one_for_each_slot(slot: Indices, misses: Float64) -> Indices:
    """The closest satellite to each slot, if it is near. `misses` are from 0 to half a slot."""
    closest = np.argsort(misses)[: np.count_nonzero(misses <= _NEAR_SLOT)]
    return np.asarray(closest[np.unique(slot[closest], return_index=True)[1]])


def unshared_evidence(filled: int, slots: float) -> float:
    """That no two satellites share a slot, which chance would often have them do."""
    return float(filled * math.log(slots) - log_choose(slots, filled) - math.lgamma(filled + 1))


def _gaps_by_plane(plane: Indices, phases_deg: Float64) -> tuple[Indices, list[Float64]]:
    """The satellites in order round their planes, and the degrees from each to the next."""
    order = np.lexsort((phases_deg, plane))
    rings = np.split(phases_deg[order], np.flatnonzero(np.diff(plane[order])) + 1)
    return order, [np.diff(x, append=x[0] + 360) for x in rings]


def gap_spread(plane: Indices, phases_deg: Float64) -> float:
    """Of the gaps between neighbours round each plane, over their mean: 0 if even, 1 if random."""
    _, gaps_deg = _gaps_by_plane(plane, phases_deg)
    gaps = np.concatenate([x * len(x) / 360 for x in gaps_deg])
    return math.sqrt(((gaps - 1) ** 2).sum() / max(len(gaps) - len(gaps_deg), 1))


def are_spares(plane: Indices, phases_deg: Float64) -> np.ndarray:
    """Where most gaps along the planes are alike, the satellites that only split one of them."""
    order, gaps_deg = _gaps_by_plane(plane, phases_deg)
    usual_deg, is_spare = np.median(every := np.concatenate(gaps_deg)), np.zeros(len(plane), bool)
    if np.median(np.abs(every - usual_deg)) < _ALIKE * usual_deg:
        rooms = [(x + np.roll(x, 1)) / usual_deg for x in gaps_deg]  # 2 for one in its slot
        is_spare[order] = np.concatenate(
            [(x < 1.25) & (x < np.roll(x, 1)) & (x <= np.roll(x, -1)) for x in rooms]
        )
    return is_spare


def roughly_even(plane: Indices, phases_deg: Float64, planes: int) -> dict[str, float]:
    """Columns for satellites that keep apart round their planes on no common grid; else none.

    Their slots are just enough, and the scatter gives the gaps between them their real variance.
    """
    each, spread = math.ceil(len(plane) / planes), gap_spread(plane, phases_deg)
    if spread > _LIKE_RANDOM or each < 3:
        return {}
    return {"satellites_per_plane": each, "scatter_deg": spread * 360 / each / math.sqrt(2)}
