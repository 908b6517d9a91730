"""Combs of evenly spaced planes that some satellites' nodes may lie on.

They show as peaks of |Σ exp(i k node)|. Many are of fine combs that are mostly empty.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy

from satcov.fitting.shells.formation import log_choose, turns_of, unwrapped_deg, waves, wrapped
from satcov.geometry.arrays import Float64, Indices

FINER = 8  # a spectrum is sampled this many times finer than its peaks are wide
ONE_PLANE_DEG = 3.0  # of node
_MOST_PLANES = 2048
_TOLERANCES = 0.5 ** np.arange(1, 12, 0.5)  # in steps of a grid
_NEAR_PLANE = 0.2  # of a step
_CLOSING = 0.15  # of a step, within which a comb is taken to meet itself round the Earth
_NEARLY_ALL = 0.85  # of the planes: so long a run is taken for the whole comb


def tolerance(misses: Float64) -> float:
    """The half width about a grid, in its steps, that holds most points beyond chance."""
    within = np.searchsorted(np.sort(np.abs(misses)), _TOLERANCES, side="right")
    evidence = -within * np.log(2 * _TOLERANCES) - log_choose(len(misses), within)
    return float(_TOLERANCES[evidence.argmax()])


class Comb(NamedTuple):
    members: Indices
    plane: Indices  # of each member, from 0
    misses: Float64  # each member's from its plane, in steps
    planes: int
    first_deg: float
    spacing_deg: float

    @property
    def is_whole(self) -> bool:
        """Whether it goes all round the Earth."""
        return math.isclose(self.planes * self.spacing_deg, 360)

    def from_plane(self, first: int) -> "Comb":
        """The same whole comb, counted from another of its planes."""
        first_deg = self.first_deg + first * self.spacing_deg
        return self._replace(plane=(self.plane - first) % self.planes, first_deg=first_deg)

    def run(self, filled: Indices, has_seam: bool = False) -> tuple[Indices, dict[str, float]]:
        """The best run of `filled` planes: each member's plane counted from it, and its columns.

        It may go on from a whole comb's last plane to its first, unless there is a seam.
        """
        wraps = self.is_whole and not has_seam
        merits = filled - filled @ filled / max(filled.sum(), 1) / 3
        running = np.append(0, np.cumsum(np.tile(merits, 2) if wraps else merits))
        # The least of the last count + 1 sums, so that a run goes round at most once.
        least = scipy.ndimage.minimum_filter1d(
            running, self.planes + 1, mode="nearest", origin=self.planes // 2
        )
        end = int(np.argmax(running - least))
        count = int(np.argmin(running[max(0, end - self.planes) : end + 1][::-1]))
        # So many satellites may be missing at its ends by chance.
        by_chance = running[end] - running[end - count] - merits.sum() <= math.log(self.planes) + 1
        if by_chance or count > _NEARLY_ALL * self.planes * (2 - self.is_whole) or count < 1:
            end = count = self.planes
        node_deg = (self.first_deg + (end - count) * self.spacing_deg) % 360
        columns = {"planes": count, "node_deg": node_deg}
        if count < self.planes or not self.is_whole:
            columns["spread_deg"] = count * self.spacing_deg
        return (self.plane - end + count) % self.planes, columns


def _spacings_deg(nodes_deg: Float64) -> Iterator[float]:
    """The highest peak in each half octave of wavenumber, if it stands out."""
    most = min(max(4 * len(nodes_deg), 400), _MOST_PLANES)
    bins = FINER * most
    counts = np.bincount(((nodes_deg - nodes_deg.min()) * bins / 360).astype(np.intp))
    height = np.abs(np.fft.rfft(counts, FINER * bins))[: FINER * most]
    peaks = 1 + np.flatnonzero((height[1:-1] > height[:-2]) & (height[1:-1] >= height[2:]))
    least = max(height[peaks].max(initial=0) / 3, 1.5 * math.sqrt(len(nodes_deg)))
    peaks = peaks[height[peaks] > least]
    for band in np.unique(bands := np.floor(2 * np.log2(peaks))):
        own = peaks[bands == band]
        # Of equal peaks the first is the coarsest comb, and the others are its harmonics.
        yield 360 * FINER / own[np.argmax(height[own] > 0.95 * height[own].max())]


def _comb_near(nodes_deg: Float64, spacing_deg: float) -> Comb | None:
    origin_deg = spacing_deg * float(turns_of(waves(nodes_deg / spacing_deg).sum()))
    for _ in range(2):
        tooth = np.round(steps := (nodes_deg - origin_deg) / spacing_deg)
        close = np.abs(steps - tooth) <= max(tolerance(steps - tooth), 0.05)
        if len(np.unique(tooth[close])) < 2:
            return None
        spacing_deg, origin_deg = np.polyfit(tooth[close], nodes_deg[close], 1)
    whole, teeth = round(360 / spacing_deg), int(np.ptp(tooth[close])) + 1
    if closes := abs(whole - 360 / spacing_deg) < _CLOSING and teeth > whole / 2:
        spacing_deg = 360 / whole
        origin_deg = np.median((nodes_deg - tooth * spacing_deg)[close])
    tooth = np.round(steps := (nodes_deg - origin_deg) / spacing_deg)
    members = np.flatnonzero(np.abs(steps - tooth) <= max(tolerance(steps - tooth), _NEAR_PLANE))
    misses, first = (steps - tooth)[members], tooth[members].min()
    plane = (tooth[members] - first).astype(np.intp)
    count = whole if closes else int(plane.max()) + 1
    first_deg = float(origin_deg + first * spacing_deg)
    return Comb(members, plane % count, misses, count, first_deg, float(spacing_deg))


def combs(nodes_deg: Float64) -> Iterator[Comb]:
    nodes_deg = unwrapped_deg(nodes_deg)
    yield from filter(None, (_comb_near(nodes_deg, each) for each in _spacings_deg(nodes_deg)))


def one_plane(nodes_deg: Float64) -> Comb:
    """The comb of one tooth, at the median node."""
    middle_deg = float(np.quantile(unwrapped_deg(nodes_deg), 0.5, method="nearest"))
    misses = wrapped((nodes_deg - middle_deg) / 360)
    members = np.flatnonzero(np.abs(misses) <= ONE_PLANE_DEG / 2 / 360)
    return Comb(members, 0 * members, misses[members], 1, middle_deg, 360.0)
