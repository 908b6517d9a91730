"""Groups the satellites that fly in no lattice: into patches where they crowd, and else loosely.

A patch is a box in node and phase, such as a launch train or a plane that is still being raised.
A group gains by how crowded its box is, and loses by the spread of its altitudes and inclinations.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from satcov.fitting.shells.formation import arc_deg, waves
from satcov.fitting.shells.loose import loose_groups
from satcov.geometry.arrays import Float64, Indices
from satcov.geometry.earth import DAY_S, MU_KM3_S2
from satcov.geometry.site import EARTH_RADIUS_KM
from satcov.orbits.mean_orbits import MeanOrbits

_MOST_SEEDS = 700  # groups that merging starts from
# Spreads that do about equal harm, and that harm in the units of crowding.
_ALTITUDE_SHARE, _INCLINATION_DEG, _HARM = 0.03, 0.3, 0.15
_WORTH_A_ROW = 0.002


def _drift_deg(altitude_km: Float64) -> Float64:
    """How far a day draws satellites apart, for each unit of difference in their ln altitude."""
    radius_km = EARTH_RADIUS_KM + altitude_km
    turn_deg = np.degrees(DAY_S * np.sqrt(MU_KM3_S2 / radius_km) / radius_km)
    return np.asarray(1.5 * turn_deg * altitude_km / radius_km)


@dataclass(frozen=True)
class Patches:
    """`weights` say how much each of the fleet's satellites matters, and add up to 1."""

    orbits: MeanOrbits
    weights: Float64

    @cached_property
    def blur_deg(self) -> float:
        """Users cannot tell places apart within the fleet's spacing, or twice its altitude."""
        footprint_deg = math.degrees(2 * np.median(self.orbits.altitude_km) / EARTH_RADIUS_KM)
        return min(footprint_deg, 360 / math.sqrt(len(self.weights)))

    @cached_property
    def _terms(self) -> Float64:
        """[term, satellite], whose sums over a group are all that its score needs."""
        log_km, tilt_deg, w = (
            np.log(self.orbits.altitude_km),
            self.orbits.inclination_deg,
            self.weights,
        )
        node, phase = waves(self.orbits.node_deg / 360), waves(self.orbits.phase_deg / 360)
        moments = w * [log_km, log_km**2, tilt_deg, tilt_deg**2]
        return np.vstack(
            [np.ones(len(w)), w, moments, node.real, node.imag, phase.real, phase.imag]
        )

    def _score(self, sums: Float64, is_patch: bool = True) -> Float64:
        count, weight, total = sums[0], sums[1], len(self.weights)
        altitude, tilt = ((sums[k + 1] / weight - (sums[k] / weight) ** 2).clip(0) for k in (2, 4))
        harm = _HARM * np.sqrt(1 + altitude / _ALTITUDE_SHARE**2 + tilt / _INCLINATION_DEG**2)
        share = np.ones_like(count)  # of all nodes and phases, that its box takes
        if is_patch:
            nodes_deg, phases_deg = (arc_deg(np.hypot(*sums[k : k + 2]) / count) for k in (6, 8))
            phases_deg = np.sqrt(
                phases_deg**2 + _drift_deg(np.exp(sums[2] / weight)) ** 2 * altitude
            )
            share = np.minimum(np.hypot([nodes_deg, phases_deg], self.blur_deg) / 360, 1).prod(
                axis=0
            )
        return np.asarray(weight * (np.log1p(count / (total * share)) - harm))

    def _seeds(self, members: Indices) -> Indices:
        """Each member's first group: its own, or in a large fleet its cell of a grid."""
        o = self.orbits.take(members)
        places = np.log(o.altitude_km) / 0.01, o.inclination_deg / 0.1, o.node_deg, o.phase_deg / 8
        seed, size = np.arange(len(members)), 1.0
        while seed.max() >= _MOST_SEEDS:
            cells = (np.array(places) // size).astype(np.int64)
            seed, size = (
                np.unique(2 ** (15 * np.arange(4)) @ cells, return_inverse=True)[1],
                1.4 * size,
            )
        return seed

    def _merged(self, members: Indices, counts: set[int]) -> list[list[Indices]]:
        """The groups when so many are left, of merging the two that lose least by it.

        The last stage is the first, of no more than the least count, where every merge would lose.
        """
        group = self._seeds(members)
        sums = np.array([np.bincount(group, term) for term in self._terms[:, members]], float)
        scores, size = self._score(sums), sums.shape[1]
        loss = scores[:, None] + scores - self._score(sums[:, :, None] + sums[:, None, :])
        np.fill_diagonal(loss, np.inf)
        stages, is_left = [], np.ones(size, bool)
        for left in range(size, 0, -1):
            is_last = left <= min(counts) and loss.min() > _WORTH_A_ROW
            if is_last or left in counts or left == size < max(counts):
                stages.append([members[group == k] for k in np.flatnonzero(is_left)])
            if is_last:
                break
            kept, gone = divmod(int(loss.argmin()), size)
            group[group == gone], is_left[gone] = kept, False
            sums[:, kept] += sums[:, gone]
            scores[kept] = self._score(sums[:, [kept]])[0]
            fresh = scores[kept] + scores - self._score(sums + sums[:, [kept]])
            loss[kept] = loss[:, kept] = np.where(is_left, fresh, np.inf)
            loss[gone] = loss[:, gone] = loss[kept, kept] = np.inf
        return stages

    def _scores(self, groups: list[Indices], are_patches: bool) -> Float64:
        sums = np.reshape([self._terms[:, x].sum(axis=1) for x in groups], (-1, len(self._terms)))
        return self._score(sums.T, are_patches)

    def grouped(self, members: Indices, most: int) -> tuple[list[Indices], list[Indices]]:
        """Patches and loose groups, so many in all or fewer, in the mix that scores best."""
        if not len(members):
            return [], []
        best, best_score = (list[Indices](), [members]), -math.inf
        for groups in self._merged(members, {most, 2 * most, 4 * most, 8 * most}):
            gains = self._scores(groups, True) - self._scores(groups, False)
            groups = [groups[k] for k in np.argsort(-gains)]
            for count in range(min(len(groups), most) + 1):
                patches, rest = groups[:count], np.concatenate([members[:0], *groups[count:]])
                if len(rest) and count == most:
                    continue
                loose = loose_groups(self.orbits, rest, self.weights, most - count)
                score = self._scores(patches, True).sum() + self._scores(loose, False).sum()
                if (score := score - _WORTH_A_ROW * (count + len(loose))) > best_score:
                    best, best_score = (patches, loose), score
        return best
