"""Groups the satellites that fly in no formation by altitude and inclination."""

from typing import NamedTuple

import numpy as np

from satcov.geometry.arrays import Float64, Indices
from satcov.orbits.mean_orbits import MeanOrbits

# Spreads that do about equal harm. A row has a band of altitudes, but only one inclination.
_ALTITUDE_SHARE, _INCLINATION_DEG = 0.05, 0.5
_WORTH_A_ROW = 0.004  # the fall in the fleet's weighted variance, in those units


class _Cut(NamedTuple):
    gain: float
    parts: tuple[Indices, Indices]


def _best_cut(members: Indices, places: Float64, weights: Float64) -> _Cut:
    """Across either axis, where that lowers the weighted sum of squares most."""
    cuts = [_Cut(0, (members, members[:0]))]
    for axis in places[:, members] if len(members) > 1 else ():
        order = members[np.argsort(axis)]
        mass, sums = np.cumsum(weights[order]), np.cumsum(weights[order] * places[:, order], axis=1)
        before, after = mass[:-1], mass[-1] - mass[:-1]
        apart = sums[:, :-1] / before - (sums[:, -1:] - sums[:, :-1]) / after
        gains = (apart**2).sum(axis=0) * before * after / mass[-1]
        at = int(gains.argmax()) + 1
        cuts.append(_Cut(float(gains[at - 1]), (order[:at], order[at:])))
    return max(cuts, key=lambda cut: cut.gain)


def loose_groups(
    orbits: MeanOrbits, members: Indices, weights: Float64, most: int
) -> list[Indices]:
    """At most so many, by cutting one group in two while that is worth a row."""
    places = np.array(
        [np.log(orbits.altitude_km) / _ALTITUDE_SHARE, orbits.inclination_deg / _INCLINATION_DEG]
    )
    cuts = [_best_cut(members, places, weights)] if len(members) else []
    while 0 < len(cuts) < most:
        cuts.sort(key=lambda cut: cut.gain)
        if cuts[-1].gain < _WORTH_A_ROW * weights.sum():
            break
        cuts += [_best_cut(part, places, weights) for part in cuts.pop().parts]
    return [np.concatenate(cut.parts) for cut in cuts]
