"""Finds a lattice whose satellites each have a node of their own, so that no planes stand out.

Two peaks (k, l) of |Σ exp(i (k node + l phase))| fix a lattice, and any such lattice is a Walker
delta: it has T = |k₁ l₂ - k₂ l₁| slots, with gcd(l₁, l₂) in a plane.
"""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np
import scipy

from satcov.fitting.shells.combs import tolerance
from satcov.fitting.shells.formation import (
    Formation,
    log_choose,
    one_for_each_slot,
    turns_of,
    unshared_evidence,
    waves,
    wrapped,
)
from satcov.geometry.arrays import Float64, Indices

_PEAKS = 5
_REACH = 3.0  # of the wavenumbers searched, in units of √satellites
_SEARCH_COST = 10.0  # evidence, for trying so many more lattices than planes suggest


def _peaks(turns: Float64) -> Indices:
    """[peak, (k, l)], the highest first, with the coarser of equal ones favoured."""
    reach = math.ceil(_REACH * math.sqrt(turns.shape[1]))
    bins = scipy.fft.next_fast_len(4 * reach, real=True)
    cell = [bins, 1] @ (np.round(turns * bins).astype(np.intp) % bins)
    height = np.abs(np.fft.rfft2(np.bincount(cell, minlength=bins**2).reshape(bins, bins)))
    k, along = np.fft.fftfreq(bins, 1 / bins)[:, None], np.arange(height.shape[1])
    height *= np.exp(-(k**2 + along**2) / reach**2) * ((along > 0) | (k > 0))
    row, column = np.divmod(np.argpartition(-height.ravel(), _PEAKS)[:_PEAKS], len(along))
    return np.column_stack([k[row, 0], column]).astype(np.intp)


def _walker(basis: Indices) -> dict[str, float]:
    (k1, l1), (k2, l2) = basis.tolist()
    each = math.gcd(l1, l2)
    planes = abs(k1 * l2 - k2 * l1) // each
    # The peak (k, each) is a sum of whole multiples of the two, and its k is minus the phasing.
    first = pow(l1 // each, -1, l2 // each) if l2 else 1
    second = (each - first * l1) // l2 if l2 else 0
    return {
        "planes": planes,
        "satellites_per_plane": each,
        "phasing": -(first * k1 + second * k2) % planes,
    }


def _on_lattice(turns: Float64, basis: Indices, slots: int) -> Formation:
    origin = turns_of(waves(basis @ turns).sum(axis=1))
    misses = wrapped(places := basis @ turns - origin[:, None])
    worst, to_turns = np.abs(misses).max(axis=0), np.linalg.inv(basis)
    slot = [slots, 1] @ (np.round(slots * to_turns @ (places - misses)).astype(np.int64) % slots)
    taken = one_for_each_slot(slot, worst)
    halves = np.array([tolerance(each) for each in misses])
    on = int((np.abs(misses[:, taken]) <= halves[:, None]).all(axis=0).sum())
    evidence = -(on - 1) * np.log(2 * halves).sum() - log_choose(turns.shape[1], on) - _SEARCH_COST
    evidence += unshared_evidence(on, slots)
    node_deg, phase_deg = 360 * to_turns @ origin
    scatter_deg = 360 * math.sqrt(np.sum((to_turns @ misses[:, taken]) ** 2) / max(len(taken), 1))
    columns = {"node_deg": node_deg, "phase_deg": phase_deg, "scatter_deg": scatter_deg}
    placed = np.cos(math.tau * misses[:, taken]).prod(axis=0).sum()
    return Formation(taken, _walker(basis) | columns, float(evidence), placed, len(taken) / slots)


def skewed_lattices(nodes_deg: Float64, phases_deg: Float64) -> Iterator[Formation]:
    turns = np.array([nodes_deg, phases_deg]) / 360
    for pair in combinations(_peaks(turns), 2):
        slots = abs(round(np.linalg.det(basis := np.array(pair))))
        if 0.3 < slots / len(nodes_deg) < 3:
            yield _on_lattice(turns, basis, slots)
