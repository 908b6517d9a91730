"""Finds evenly spaced orbital planes among some satellites' RAANs.

The RAAN is the right ascension of the ascending node. Planes that are 360° / k apart show as a peak
at k in the periodogram |Σ exp(i k RAAN)|. Each peak gives a candidate, and lattice.py judges them.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from satcov.fitting.shells import constants
from satcov.fitting.shells.circular import circular_mean_turns, unwrapped_deg, wrapped
from satcov.fitting.shells.evidence import most_telling_window
from satcov.geometry.arrays import Float64, Indices


class PlaneGrid(NamedTuple):
    """Evenly spaced planes, some of which may be empty, and the satellites that are in them."""

    planes: int
    first_raan_deg: float
    spacing_deg: float
    is_closed: bool  # whether the first plane follows the last, as in a Walker delta
    members: Indices  # into the satellites that were searched
    plane: Indices  # of each member, from 0
    miss_steps: Float64  # of each member from its plane, as a signed share of the spacing

    def opened_at(self, first_plane: int) -> "PlaneGrid":
        """A closed grid, cut open so that it starts at this plane and ends at the one before."""
        return self._replace(
            first_raan_deg=self.first_raan_deg + first_plane * self.spacing_deg,
            is_closed=False,
            plane=(self.plane - first_plane) % self.planes,
        )


def typical_count(counts: Indices) -> float:
    """How many satellites the average satellite's plane holds. Empty planes do not lower it."""
    return float(counts @ counts / max(counts.sum(), 1))


def _peak_spacings_deg(raan_deg: Float64) -> Iterator[float]:
    """The spacing at the periodogram's highest peak in each half octave, if that stands out."""
    most_planes = constants.PLANES_TRIED_PER_SATELLITE * len(raan_deg)
    most_planes = max(most_planes, constants.PLANES_TRIED_AT_LEAST)
    most_planes = min(most_planes, constants.PLANES_TRIED_AT_MOST)

    # The Fourier transform of a histogram, padded with zeros, since k need not be a whole number.
    bins = constants.OVERSAMPLING * most_planes
    histogram = np.bincount(((raan_deg - raan_deg.min()) / 360 * bins).astype(np.intp))
    height = np.abs(np.fft.rfft(histogram, constants.OVERSAMPLING * bins))[:bins]
    wavenumber = np.arange(bins) / constants.OVERSAMPLING

    is_peak = (height[1:-1] > height[:-2]) & (height[1:-1] >= height[2:])
    peaks = 1 + np.flatnonzero(is_peak)
    side_lobe_height = constants.SIDE_LOBE_SHARE * height[peaks].max(initial=0)
    chance_height = constants.RAYLEIGH_THRESHOLD * math.sqrt(len(raan_deg))
    peaks = peaks[height[peaks] > max(side_lobe_height, chance_height)]

    half_octave = np.floor(2 * np.log2(wavenumber[peaks]))
    for each in np.unique(half_octave):
        rivals = peaks[half_octave == each]
        highest = rivals[height[rivals] > constants.EQUAL_PEAK_SHARE * height[rivals].max()]
        yield 360 / wavenumber[highest[0]]


class _Placing(NamedTuple):
    """Satellites set against the planes at origin + index × spacing."""

    nearest: Indices  # the index of each satellite's nearest plane
    miss_steps: Float64
    is_near: np.ndarray


def _place(raan_deg: Float64, origin_deg: float, spacing_deg: float) -> _Placing:
    """Satellites count as near within a fixed share of a step, or more if the planes are broad."""
    steps = (raan_deg - origin_deg) / spacing_deg
    miss_steps = wrapped(steps)
    is_near = np.abs(miss_steps) <= constants.NEAR_PLANE_STEPS
    is_near |= most_telling_window(miss_steps).holds(miss_steps)
    return _Placing(np.round(steps).astype(np.intp), miss_steps, is_near)


def plane_grids(raan_deg: Float64) -> Iterator[PlaneGrid]:
    """A grid of two or more planes for each peak of the periodogram, refined by least squares."""
    raan_deg = unwrapped_deg(raan_deg)
    for spacing_deg in _peak_spacings_deg(raan_deg):
        origin_deg = spacing_deg * circular_mean_turns(raan_deg / spacing_deg)
        rough = _place(raan_deg, origin_deg, spacing_deg)
        index = rough.nearest[rough.is_near]
        near_deg = raan_deg[rough.is_near]
        if len(np.unique(index)) < 2:
            continue
        spacing_deg, origin_deg = np.polyfit(index, near_deg, 1)

        # A Walker star would close too if it went on, but it spans only half of the circle.
        planes_in_circle = round(360 / spacing_deg)
        would_close = abs(planes_in_circle - 360 / spacing_deg) < constants.CLOSING_STEPS
        planes_spanned = int(np.ptp(index)) + 1
        is_closed = bool(would_close) and planes_spanned > planes_in_circle / 2
        if is_closed:
            spacing_deg = 360 / planes_in_circle
            origin_deg = float(np.median(near_deg - index * spacing_deg))

        fine = _place(raan_deg, origin_deg, spacing_deg)
        members = np.flatnonzero(fine.is_near)
        first_index = fine.nearest[members].min()
        plane = fine.nearest[members] - first_index
        planes = planes_in_circle if is_closed else int(plane.max()) + 1
        yield PlaneGrid(
            planes=planes,
            first_raan_deg=float(origin_deg + first_index * spacing_deg),
            spacing_deg=float(spacing_deg),
            is_closed=is_closed,
            members=members,
            plane=plane % planes,
            miss_steps=fine.miss_steps[members],
        )


def single_planes(raan_deg: Float64) -> Iterator[PlaneGrid]:
    """A grid of one plane for each of the few fullest bands of RAAN, the fullest first."""
    raan_deg = unwrapped_deg(raan_deg)
    left = np.argsort(raan_deg)
    for _ in range(constants.FEW_PLANES):
        # The band that starts at each satellite holds those up to its end.
        ends = np.searchsorted(raan_deg[left], raan_deg[left] + constants.ONE_PLANE_DEG)
        counts = ends - np.arange(len(left))
        if counts.max(initial=0) < constants.FEWEST_IN_FORMATION:
            return
        start = counts.argmax()
        members = left[start : ends[start]]
        left = np.delete(left, slice(start, ends[start]))

        median_deg = float(np.median(raan_deg[members]))
        yield PlaneGrid(
            planes=1,
            first_raan_deg=median_deg,
            spacing_deg=360.0,
            is_closed=True,
            members=members,
            plane=np.zeros_like(members),
            miss_steps=(raan_deg[members] - median_deg) / 360,
        )


class Run(NamedTuple):
    """Consecutive planes of a grid. In a closed grid they may go on past its last plane."""

    first: int
    planes: int
    gain: float  # the sum of its planes' gains


def _maximum_subarray(gains: Float64) -> Run:
    """The consecutive entries with the greatest sum: Kadane's algorithm, by prefix sums."""
    sum_before = np.append(0, np.cumsum(gains))
    best_sum_ending_at = sum_before - np.minimum.accumulate(sum_before)
    end = int(best_sum_ending_at.argmax())
    first = int(sum_before[: end + 1].argmin())
    return Run(first, planes=end - first, gain=float(best_sum_ending_at[end]))


def _circular_maximum_subarray(gains: Float64) -> Run:
    """A run that wraps round the end is all that is left when the worst run is taken out."""
    worst = _maximum_subarray(-gains)
    # `worst.gain` is a sum of negated gains, so adding it takes that run out of the whole.
    wrapping = Run(
        first=(worst.first + worst.planes) % len(gains),
        planes=len(gains) - worst.planes,
        gain=float(gains.sum()) + worst.gain,
    )
    return max(_maximum_subarray(gains), wrapping, key=lambda run: run.gain)


def occupied_run(counts: Indices, is_closed: bool) -> Run:
    """The consecutive planes that a shell really occupies, given the satellites in each plane.

    A shell that is being built fills only a part of its grid. Each plane gains its satellites, less
    a fixed cost, so that an empty or thin plane loses. The best run is then the maximum subarray of
    the gains, which is circular if the grid is closed.
    """
    gains = counts.astype(float) - constants.THIN_PLANE_SHARE * typical_count(counts)
    whole = Run(first=0, planes=len(counts), gain=float(gains.sum()))
    best = _circular_maximum_subarray(gains) if is_closed else _maximum_subarray(gains)

    # Even where slots are empty at random, some run gains a little on the whole grid. That gain
    # grows as the logarithm of the number of planes, as the longest run of bad luck does.
    gain_by_chance = 1 + math.log(len(counts))
    if best.gain - whole.gain <= gain_by_chance:
        return whole
    if is_closed and best.planes > constants.NEARLY_CLOSED_SHARE * len(counts):
        return whole
    return best
