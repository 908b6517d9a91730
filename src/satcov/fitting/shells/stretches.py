"""Cuts a lattice that is being built into the stretches of planes that are there."""

import math

import numpy as np

from satcov.fitting.shells.formation import FULL_PLANE, Formation
from satcov.geometry.arrays import Float64

# A shell that lacks a plane here and there is still one shell. A hole must be so many planes wide,
# unless such a share of the planes is missing.
_NARROWEST_HOLE, _MANY_MISSING = 4, 1 / 4
_HOLE_EVIDENCE = 7.0  # chance leaves such a hole in one lattice of a thousand
_MOST_HOLES = 4


def stretches(lattice: Formation, nodes_deg: Float64) -> list[Formation]:
    """One for each run of planes between holes. The few satellites in a hole are left out."""
    columns, planes = lattice.columns, int(lattice.columns["planes"])
    if not (each := columns.get("satellites_per_plane")):
        return [lattice]
    plane, spacing_deg = lattice.planes_of(nodes_deg)[0], lattice.spacing_deg
    counts = np.bincount(plane)
    used = np.flatnonzero(counts > counts.max() // FULL_PLANE)
    widths = np.diff(used) - 1
    empty_share = max(1 - len(plane) / (planes * each), 1e-9)
    evidence = -widths * each * math.log(empty_share) - math.log(planes)
    narrowest = 1 if widths.sum() > _MANY_MISSING * planes else _NARROWEST_HOLE
    holes = np.flatnonzero((widths >= narrowest) & (evidence > _HOLE_EVIDENCE))
    if not len(holes):
        return [lattice]

    def stretch(first: int, last: int) -> Formation:
        members, count = lattice.members[(plane >= first) & (plane <= last)], last - first + 1
        node_deg = columns["node_deg"] + first * spacing_deg
        own = {"planes": count, "node_deg": node_deg, "spread_deg": count * spacing_deg}
        if "phasing" in columns:
            shift = columns["phasing"] / planes  # in slots, from one plane to the next
            phase_deg = (columns["phase_deg"] + first * shift * 360 / each) % (360 / each)
            own |= {"phasing": shift * count, "phase_deg": phase_deg}
        placed, fill = lattice.placed * len(members) / len(plane), len(members) / (count * each)
        return Formation(members, columns | own, lattice.evidence, placed, fill)

    widest = np.sort(holes[np.argsort(-widths[holes])[:_MOST_HOLES]])
    return [stretch(int(run[0]), int(run[-1])) for run in np.split(used, widest + 1)]
