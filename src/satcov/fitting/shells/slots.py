"""Finds evenly spaced slots along the planes of a grid, and their phasing from plane to plane.

With u the argument of latitude, S slots in a plane show as a peak at S in the periodogram
|Σ exp(i S u)| of that plane. The angle of the sum says where the plane's slots lie, so its steady
turn from one plane to the next is the phasing. Each peak gives a candidate for lattice.py to judge.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from satcov.fitting.shells import constants
from satcov.fitting.shells.circular import circular_mean_turns, direction_turns, phasors
from satcov.fitting.shells.planes import PlaneGrid, typical_count
from satcov.geometry.arrays import Complex, Float64, Indices


class SlotGrid(NamedTuple):
    """Evenly spaced slots in each plane of a grid of planes."""

    grid: PlaneGrid
    per_plane: int
    lead_slots: float  # of each plane over the one before: Walker's F / planes
    position_slots: Float64  # of each member along its plane. The slots are at the whole numbers.


def _slot_grid(
    grid: PlaneGrid, argument_deg: Float64, per_plane: int, lead_slots: float
) -> SlotGrid:
    position_slots = argument_deg / 360 * per_plane - lead_slots * grid.plane
    position_slots -= circular_mean_turns(position_slots)
    return SlotGrid(grid, per_plane, lead_slots, position_slots)


def _plane_sums(grid: PlaneGrid, argument_deg: Float64, most_slots: int) -> Complex:
    """Σ exp(i S u) by [plane, S], for S from 0 to `most_slots`, from a histogram of each plane."""
    bins = 2 ** math.ceil(math.log2(constants.OVERSAMPLING * most_slots))  # for a quick transform
    along = np.round(argument_deg / 360 * bins).astype(np.intp) % bins
    histograms = np.bincount(grid.plane * bins + along, minlength=grid.planes * bins)
    transforms = np.fft.rfft(histograms.reshape(grid.planes, bins))
    return np.asarray(transforms[:, : most_slots + 1].conj())


def _likeliest_slot_counts(coherence: Float64, typical: float) -> Indices:
    """Of the S at which `coherence` is given, from 0 up, the few that are worth a trial.

    A multiple of the true S has as high a peak, so those near the typical plane's count go first.
    """
    slot_counts = np.arange(1, len(coherence))
    agreement = np.minimum(typical / slot_counts, slot_counts / typical)
    promise = coherence[slot_counts] * np.sqrt(agreement)
    best = slot_counts[np.argsort(-promise)[: constants.SLOT_COUNTS_TRIED]]
    return np.asarray(best[coherence[best] > constants.LEAST_COHERENCE])


class _Seam(NamedTuple):
    first_plane: int  # the one after the seam
    lead_slots: float


def _best_seam(plane_sums: Complex) -> _Seam:
    """Where the phasing of a closed grid jumps, from each plane's Σ exp(i S u).

    If Walker's F is not a whole number, the first plane does not lead the last as the others lead
    theirs. Each plane is tried as the first, with leads near the mean lead between neighbours.
    """
    planes = len(plane_sums)
    mean_lead_slots = direction_turns(plane_sums @ np.roll(plane_sums, 1).conj())
    leads_slots = mean_lead_slots + np.linspace(-1, 1, 4 * constants.OVERSAMPLING + 1) / planes

    # Going round twice makes each choice of first plane a sliding window, summed by prefix sums.
    aligned = np.tile(plane_sums, 2) * phasors(-np.outer(leads_slots, np.arange(2 * planes)))
    prefix_sums = np.cumsum(aligned, axis=1)
    # Column j is then the sum over the planes from j + 1 to j + planes.
    height = np.abs(prefix_sums[:, planes:] - prefix_sums[:, :planes])  # by [lead, last plane]
    lead, last_plane = np.unravel_index(height.argmax(), height.shape)
    return _Seam(first_plane=int(last_plane + 1) % planes, lead_slots=float(leads_slots[lead]))


def slot_grids(grid: PlaneGrid, argument_deg: Float64) -> Iterator[SlotGrid]:
    """The candidates, given the argument of latitude of each of the grid's members."""
    satellites = len(argument_deg)
    typical = typical_count(np.bincount(grid.plane))
    most_slots = int(typical / constants.LEAST_FILL)
    if grid.planes * most_slots > constants.MOST_SLOTS_PER_SATELLITE * satellites:
        return
    plane_sums = _plane_sums(grid, argument_deg, most_slots)

    # A second Fourier transform, across the planes, adds them coherently for each lead. A closed
    # grid allows only the leads of a whole F.
    leads = grid.planes if grid.is_closed else constants.OVERSAMPLING * grid.planes
    coherence = np.abs(np.fft.fft(plane_sums, leads, axis=0)) / satellites  # by [lead, S]
    for per_plane in _likeliest_slot_counts(coherence.max(axis=0), typical).tolist():
        lead_slots = float(coherence[:, per_plane].argmax() / leads)
        yield _slot_grid(grid, argument_deg, per_plane, lead_slots)

        if grid.is_closed and grid.planes >= constants.FEWEST_TELLING_PLANES:
            seam = _best_seam(plane_sums[:, per_plane])
            jump_slots = abs(math.remainder(seam.lead_slots * grid.planes, 1))
            if jump_slots > constants.LEAST_SEAM_SLOTS:
                opened = grid.opened_at(seam.first_plane)
                yield _slot_grid(opened, argument_deg, per_plane, seam.lead_slots)
