"""Cuts a lattice that is being built into the stretches of planes that are there."""

import math

import numpy as np

from satcov.fitting.shells.formation import Formation, log_choose
from satcov.geometry.arrays import Float64, Indices

# A shell that lacks a plane here and there is still one shell. A hole must be so many planes wide,
# unless such a share of the planes is missing.
_NARROWEST_HOLE, _MANY_MISSING = 4, 1 / 4
_THIN = 1 / 4  # of the fullest plane: one with no more counts as missing
_HOLE_EVIDENCE = 7.0  # chance leaves such holes in one lattice of a thousand
_MOST_HOLES = 4


def _runs(counts: Indices, each: int) -> list[Indices]:
    """The planes that are there, in runs between holes. `counts` are each plane's satellites."""
    there = np.flatnonzero(counts > _THIN * counts.max())
    planes, widths = len(counts), np.diff(there) - 1
    narrowest = 1 if planes - len(there) >= _MANY_MISSING * planes else _NARROWEST_HOLE
    holes = np.flatnonzero(widths >= narrowest)
    widest = np.sort(holes[np.argsort(-widths[holes])[:_MOST_HOLES]])
    runs = [np.arange(run[0], run[-1] + 1) for run in np.split(there, widest + 1)]

    # How unlikely it is that slots filled at random leave the planes outside the runs so empty.
    inside = np.concatenate(runs)
    outside, filled, total = planes - len(inside), counts[inside].sum(), counts.sum()
    ways = log_choose(len(inside) * each, filled) + log_choose(outside * each, total - filled)
    evidence = log_choose(planes * each, total) - ways - len(runs) * math.log(planes)
    return runs if outside >= narrowest and evidence > _HOLE_EVIDENCE else [np.arange(planes)]


def stretches(lattice: Formation, nodes_deg: Float64) -> list[Formation]:
    """One for each run of planes between holes. The few satellites in a hole are left out."""
    columns, planes = lattice.columns, int(lattice.columns["planes"])
    if not (slots := columns.get("satellites_per_plane")):
        return [lattice]
    plane, spacing_deg = lattice.planes_of(nodes_deg)[0], lattice.spacing_deg

    def stretch(run: Indices) -> Formation:
        members, first, count = lattice.members[np.isin(plane, run)], int(run[0]), len(run)
        each = max(slots, math.ceil(len(members) / count))  # if the planes share no grid
        own = {
            "planes": count,
            "satellites_per_plane": each,
            "node_deg": columns["node_deg"] + first * spacing_deg,
            "spread_deg": count * spacing_deg,
        }
        if "phasing" in columns:
            shift = columns["phasing"] / planes  # in slots, from one plane to the next
            phase_deg = (columns["phase_deg"] + first * shift * 360 / each) % (360 / each)
            own |= {"phasing": shift * count, "phase_deg": phase_deg}
        placed, fill = lattice.placed * len(members) / len(plane), len(members) / (count * each)
        return Formation(members, columns | own, lattice.evidence, placed, fill)

    counts = np.bincount(plane, minlength=planes)
    runs = _runs(counts, max(int(slots), counts.max()))
    return [lattice] if len(runs[0]) == planes else [stretch(run) for run in runs]
