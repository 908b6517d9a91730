"""What the users of a ring see on the first day: how many satellites, and how near the nearest."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from satcov.geometry.arrays import AnyFloat, Float64, Indices
from satcov.geometry.sightings import Sightings

_DISTANCES = 4000  # steps of about 0.05% over a low constellation's range
_MARGIN = 0.02  # the joint law's rings are means, so real distances pass its range a little


class Seen(NamedTuple):
    """The sightings of some instants, and which satellites they are of."""

    sightings: Sightings
    satellites: Indices  # one for each run of rows
    rows: Indices  # the length of each run

    def for_each_row(self, by_satellite: Indices) -> Indices:
        return np.repeat(by_satellite[self.satellites], self.rows)


class Observed(NamedTuple):
    """What real users saw, of one layer or of all together."""

    mean_visible: float
    variance_visible: float
    r_km: Float64
    empty_share: Float64  # of skies with no satellite within each r_km

    def empty_within(self, r_km: Float64) -> Float64:
        """The last distance stands for the horizon."""
        return np.append(np.interp(r_km[:-1], self.r_km, self.empty_share), self.empty_share[-1])


class Observations(NamedTuple):
    layers: list[Observed]
    whole: Observed


class _Tally:
    """Gathers the number visible and the nearest distance of each viewpoint."""

    def __init__(self, grid_km: Float64) -> None:
        self._grid_km = grid_km
        self._nearest = np.zeros(_DISTANCES + 1)  # the last bin counts the empty skies
        self._count_sum = 0
        self._square_sum = 0

    def add(self, counts: Indices, nearest_km: AnyFloat) -> None:
        self._count_sum += int(counts.sum())
        self._square_sum += int(counts @ counts)
        first_km, second_km = self._grid_km[:2]
        step = np.ceil(np.log(nearest_km / first_km) / np.log(second_km / first_km))
        step = np.where(np.isfinite(step), step.clip(0, _DISTANCES - 1), _DISTANCES)
        self._nearest += np.bincount(step.astype(np.intp), minlength=_DISTANCES + 1)

    def observed(self) -> Observed:
        viewpoints = float(self._nearest.sum())
        mean = self._count_sum / viewpoints
        variance = self._square_sum / viewpoints - mean**2
        empty_share = 1 - self._nearest.cumsum()[:-1] / viewpoints
        return Observed(mean, variance, self._grid_km, empty_share)


def observe(day: Iterable[Seen], layer_of: Indices, span_km: tuple[float, float]) -> Observations:
    """`span_km` bounds the distance of a visible satellite, and `layer_of` is by satellite."""
    low_km, high_km = span_km
    grid_km = np.geomspace((1 - _MARGIN) * low_km, (1 + _MARGIN) * high_km, _DISTANCES)
    layers = int(layer_of.max()) + 1
    tallies = [_Tally(grid_km) for _ in range(layers)]
    whole = _Tally(grid_km)
    for seen in day:
        # Give each layer viewpoints of its own, so that one pass serves them all.
        viewpoints = seen.sightings.count
        viewpoint = seen.sightings.viewpoint + seen.for_each_row(layer_of * viewpoints)
        apart = replace(seen.sightings, count=layers * viewpoints, viewpoint=viewpoint)
        nearest_km = apart.nearest_km().reshape(layers, viewpoints)
        counts = np.bincount(viewpoint, minlength=apart.count).reshape(layers, viewpoints)
        for layer, tally in enumerate(tallies):
            tally.add(counts[layer], nearest_km[layer])
        whole.add(counts.sum(axis=0), nearest_km.min(axis=0))
    return Observations([tally.observed() for tally in tallies], whole.observed())
