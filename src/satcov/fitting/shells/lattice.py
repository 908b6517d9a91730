"""Finds the planes, slots and phasing of one shell.

Slots show as peaks of |Σ exp(i S phase)| in each plane, and phasing as the turn of that sum from
plane to plane. The sharpest are of fine grids that are mostly empty, but what users notice is the
coarse lattice that is nearly full, so each candidate's merit is weighed by its fill.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy

from satcov.fitting.shells.combs import FINER, Comb, combs, one_plane, tolerance
from satcov.fitting.shells.formation import (
    ENOUGH_EVIDENCE,
    FULL_PLANE,
    Formation,
    are_spares,
    gap_spread,
    log_choose,
    one_for_each_slot,
    roughly_even,
    turns_of,
    unshared_evidence,
    waves,
    wrapped,
)
from satcov.fitting.shells.skewed import skewed_lattices
from satcov.geometry.arrays import Float64, Indices, sums_by

_SLOT_COUNTS_TRIED = 3
_LEAST_FILL = 0.25
_SLOT_EVIDENCE = 9.0  # that slots need of their own, since real satellites always share planes
_MOST, _LEAST_MERIT = 0.8, 0.05  # as shares of the satellites searched
_COHERENT = 0.35  # the least height of a peak that is tried, where a perfect lattice's is 1
_SEAM = 0.25  # of a slot; a smaller one may be only scatter
_SHARP_DEG = 0.7  # the mean miss of a node, for planes that nothing else bears out
_ASTRAY_DEG = 1.5  # the mean miss of a whole plane, at which users notice
_FEW_PLANES = 12  # so that there are rows for them all
_IN_TRAINS = 1.3  # the spread of gaps along a plane, which is 1 for random places
# The merit of a satellite, where one in its slot of a phased lattice has 1.
_IF_SKEWED, _IF_UNPHASED, _IF_ONLY_IN_PLANE = 0.8, 0.9, 0.15


class _Slots(NamedTuple):
    comb: Comb
    each: int  # in a plane
    shift: float | None  # from one plane to the next, in slots; None if each has its own
    places: Float64  # of the comb's members, in slots, so that whole numbers are on the lattice


def _unphased(comb: Comb, phases_deg: Float64, each: int) -> _Slots:
    own = waves(places := phases_deg * each / 360)
    by_plane = sums_by(comb.plane, own.real) + 1j * sums_by(comb.plane, own.imag)
    return _Slots(comb, each, None, places - turns_of(by_plane)[comb.plane])


def _phased(comb: Comb, phases_deg: Float64, each: int, shift: float, closes: bool) -> _Slots:
    """If the pattern `closes` round the Earth, its shift is exact."""
    places = phases_deg * each / 360 - shift * comb.plane
    places -= turns_of(waves(places).sum())
    close = np.abs(misses := wrapped(places)) <= max(tolerance(misses), 0.15)
    if closes or len(np.unique(comb.plane[close])) < 2:
        return _Slots(comb, each, shift, places - (np.median(misses[close]) if close.any() else 0))
    more, offset = np.polyfit(comb.plane[close], misses[close], 1)
    return _Slots(comb, each, shift + more, places - offset - more * comb.plane)


def _seam(by_plane: np.ndarray) -> tuple[int, float]:
    """The first plane and the shift of a pattern that need not close, from each plane's wave.

    A phasing that is not whole leaves a seam between the last plane and the first. The shift is
    near the usual turn from a plane to the next.
    """
    planes = len(by_plane)
    usual = turns_of(by_plane @ np.roll(by_plane, 1).conj())
    shifts = usual + np.linspace(-1, 1, 4 * FINER + 1) / planes
    twice_round = np.tile(by_plane, 2) * waves(-np.outer(shifts, np.arange(2 * planes)))
    running = np.cumsum(twice_round, axis=1)
    heights = np.abs(running[:, planes:] - running[:, :planes])  # by [shift, last plane]
    best, last = divmod(int(heights.argmax()), planes)
    return (last + 1) % planes, float(shifts[best])


def _slot_patterns(comb: Comb, phases_deg: Float64) -> Iterator[_Slots]:
    filled = np.bincount(comb.plane)
    usual = filled @ filled / filled.sum()
    counts = np.arange(1, int(usual / _LEAST_FILL) + 1)
    if comb.planes * counts[-1] > 40 * len(phases_deg):  # a comb that is nearly all empty
        return
    bins = scipy.fft.next_fast_len(FINER * len(counts), real=True)
    cell = comb.plane * bins + np.round(phases_deg * bins / 360).astype(np.intp) % bins
    grid = np.bincount(cell, minlength=comb.planes * bins).reshape(-1, bins)
    sums = np.fft.rfft(grid)[:, counts]  # of exp(-i S phase), by [plane, S]

    def likeliest(heights: Float64, least: float) -> list[int]:
        fill = np.minimum(usual / counts, counts / usual)
        best = np.argsort(-heights * np.sqrt(fill))[:_SLOT_COUNTS_TRIED]
        return list(counts[best[heights[best] > least * len(phases_deg)]])

    shifts = comb.planes * (1 if comb.is_whole else FINER)
    heights = np.abs(np.fft.ifft(sums, shifts, axis=0, norm="forward"))
    for each in likeliest(heights.max(axis=0), _COHERENT):
        yield _phased(comb, phases_deg, each, heights[:, each - 1].argmax() / shifts, comb.is_whole)
    beyond_chance = (np.abs(sums) ** 2).sum(axis=0) - len(phases_deg)
    for each in likeliest(np.sqrt(beyond_chance.clip(0)), _COHERENT / math.sqrt(comb.planes)):
        yield _unphased(comb, phases_deg, each)
        if comb.is_whole and comb.planes > 3:
            first, shift = _seam(sums[:, each - 1].conj())
            if abs(math.remainder(shift * comb.planes, 1)) > _SEAM:
                yield _phased(comb.from_plane(first), phases_deg, each, shift, False)


def _node_evidence(comb: Comb, taken: Indices, planes: float, total: int) -> tuple[Indices, float]:
    """Those that are closely on the comb, and the evidence in their nodes.

    The comb was fitted to them, so that two of them prove nothing.
    """
    half = tolerance(comb.misses[taken])
    inside = taken[np.abs(comb.misses[taken]) <= half]
    nodes_share = min(planes * 2 * half * comb.spacing_deg / 360, 1)
    evidence = -len(inside) * math.log(nodes_share) + (2 - comb.is_whole) * math.log(2 * half)
    return inside, float(evidence - log_choose(total, len(inside)))


def _in_planes(comb: Comb, phases_deg: Float64, total: int) -> Formation:
    """With no common grid of slots."""
    nth, columns = comb.run(np.bincount(comb.plane, minlength=comb.planes))
    taken, planes = np.flatnonzero(nth < columns["planes"]), int(columns["planes"])
    taken = taken[~are_spares(comb.plane[taken], phases_deg[taken])]
    filled = np.bincount(comb.plane[taken])
    evenness = len(taken) ** 2 / (planes * float(filled @ filled))
    even = roughly_even(comb.plane[taken], phases_deg[taken], planes)
    spread = gap_spread(comb.plane[taken], phases_deg[taken])
    placed = len(taken) * max(_IF_UNPHASED - 1.2 * spread, _IF_ONLY_IN_PLANE)
    evidence = _node_evidence(comb, taken, planes, total)[1]
    # Any few planes lie near some comb, and launch trains do not go round theirs.
    miss_deg = comb.spacing_deg * np.abs(comb.misses[taken]).mean()
    is_apt = planes > 3 and evenness > 0.6 and len(taken) >= 3 * planes and miss_deg < _SHARP_DEG
    is_apt &= spread < _IN_TRAINS
    return Formation(comb.members[taken], columns | even, evidence, placed * is_apt, evenness)


def _in_slots(slots: _Slots, phases_deg: Float64, total: int) -> Formation:
    """A slot holds one satellite, the closest. Spares beside it are left for another row."""
    comb, each, misses = slots.comb, slots.each, np.abs(wrapped(slots.places))
    slot = comb.plane * each + np.round(slots.places).astype(np.intp) % each
    taken = one_for_each_slot(slot, misses)
    has_seam = abs(math.remainder((slots.shift or 0) * comb.planes, 1)) > 1e-6
    nth, columns = comb.run(np.bincount(comb.plane[taken], minlength=comb.planes), has_seam)
    taken, planes = taken[nth[taken] < columns["planes"]], columns["planes"]
    if not len(taken):
        return Formation(taken, columns, 0, 0, 0)
    columns["satellites_per_plane"] = each
    columns["scatter_deg"] = 360 / each * math.sqrt(np.mean(misses[taken] ** 2))
    if slots.shift is not None:
        columns["phasing"] = slots.shift % 1 * planes
        first = waves(phases_deg[taken] * each / 360 - slots.shift * nth[taken]).sum()
        columns["phase_deg"] = float(turns_of(first)) % 1 * 360 / each

    # Each phase that was fitted puts one satellite right on a slot, which proves nothing.
    fitted = 2 if slots.shift is not None else len(np.unique(comb.plane[taken]))
    inside, evidence = _node_evidence(comb, taken, planes, total)
    half = tolerance(np.sort(misses[inside])[fitted:])
    on, slot_count = int(np.count_nonzero(misses[inside] <= half)), planes * each
    in_phase = -(on - fitted) * math.log(2 * half) - log_choose(len(inside), on)
    in_phase += unshared_evidence(on, slot_count)

    fill, placed = len(taken) / slot_count, np.cos(math.tau * misses[taken]).sum()
    placed = placed if slots.shift is not None else _IF_UNPHASED * (placed - fitted)
    # With few planes, a sparse grid can be laid through almost anything.
    is_apt = fill >= _LEAST_FILL + 1 / (2 * planes) and in_phase > _SLOT_EVIDENCE
    return Formation(
        comb.members[taken], columns, float(evidence + in_phase), placed * is_apt, fill
    )


def _are_better_alone(found: Formation, nodes_deg: Float64) -> bool:
    """Whether it has a few full planes that miss its comb, and so should each have a row."""
    plane, misses_deg = found.planes_of(nodes_deg)
    counts, miss_deg = np.bincount(plane), np.abs(sums_by(plane, misses_deg)).sum() / len(plane)
    are_few_and_full = np.count_nonzero(counts) <= _FEW_PLANES and counts.max() >= FULL_PLANE
    return bool(are_few_and_full and miss_deg > _ASTRAY_DEG)


def _is_credible(found: Formation, nodes_deg: Float64) -> bool:
    """Two or three planes often fit a comb, so they count only if there is little else."""
    total = len(nodes_deg)
    planes, share = found.columns["planes"], len(found.members) / total
    is_general = planes > 3 or (planes > 1 and share > _MOST)
    is_sure = found.evidence > ENOUGH_EVIDENCE and found.merit > _LEAST_MERIT * total
    return is_general and is_sure and not _are_better_alone(found, nodes_deg)


def find_lattice(nodes_deg: Float64, phases_deg: Float64) -> Formation | None:
    """The best formation of two or more planes, if there is enough evidence for any."""
    total, skewed = len(nodes_deg), skewed_lattices(nodes_deg, phases_deg)
    tried = [x._replace(placed=_IF_SKEWED * x.placed) for x in skewed]
    found = [x for x in tried if _is_credible(x, nodes_deg)]
    for comb in sorted(combs(nodes_deg), key=lambda comb: -len(comb.members)):
        if len(comb.members) > max((x.merit for x in found), default=0):  # or it cannot do better
            own_deg = phases_deg[comb.members]
            tried = [_in_slots(x, own_deg, total) for x in _slot_patterns(comb, own_deg)]
            tried.append(_in_planes(comb, own_deg, total))
            found += [x for x in tried if _is_credible(x, nodes_deg)]
    return max(found, key=lambda x: x.merit, default=None)


def find_plane(nodes_deg: Float64, phases_deg: Float64) -> Formation | None:
    """As `find_lattice`, for one plane whose slots are nearly all filled."""
    comb = one_plane(nodes_deg)
    own_deg = phases_deg[comb.members]
    slots = (x for x in _slot_patterns(comb, own_deg) if x.shift is not None)
    found = (_in_slots(x, own_deg, len(nodes_deg)) for x in slots)
    sure = (x for x in found if x.evidence > ENOUGH_EVIDENCE and x.merit > 0)
    return max(sure, key=lambda x: x.merit, default=None)
