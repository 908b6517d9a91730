"""Step 1 of docs/models.md: the visible sky cut into cells, from the first to serve to the last.

The intensity is first laid out as many small atoms. Atoms of about the same rank then form a group.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from satcov.geometry.arrays import Float64, Indices, sums_by
from satcov.models.intensity import Intensity
from satcov.models.process import Process
from satcov.radio.association import ByPlace, Nearest, Weighted
from satcov.radio.fading_table import COARSEST_DB, tabulated
from satcov.radio.link import Link

_DISTANCES = 3000  # atoms that resolve a fading law on the coarsest grid
_NO_MASS = 1e-100  # less would underflow in the shares
_NEARNESS_T = 6.0  # cells are finest where about this many satellites rank earlier, or fewer
_MOST_GROUPS_ADDED = 1200  # under a random rule; more only cost time
_NO_VOID = 1e-200  # a chance whose logarithm is no longer to be trusted


class Atoms(NamedTuple):
    """The intensity as weighted points, in order of rank."""

    rank: Float64
    distance_km: Float64
    mass: Float64  # the mean number of satellites
    part: Indices  # of the model
    band: Indices  # of elevation, in the fading's table


class Cells(NamedTuple):
    """Atoms fall into groups. A cell is one group, or under a random rule a mix of them."""

    t: Float64  # [part, edge]
    atoms: Atoms
    group: Indices  # of each atom
    share: Float64  # each atom's of its group's satellites
    serving_share: Float64  # and of the skies that its group serves
    mixing: Float64 | None  # [cell, group]

    @property
    def groups(self) -> int:
        return int(self.group.max()) + 1


def why_not_analytic(model: Process, link: Link) -> str | None:
    """The field of the link that keeps this model from analysis, if one does."""
    if link.dish and link.lobes:
        return "terminal_beamwidth_deg"
    if not isinstance(link.association, ByPlace | Weighted):
        return "this association"
    if model.is_independent:
        return None
    if link.bars_some:
        return "min_altitude_km" if link.min_altitude_km else "gso_avoidance_deg"
    return None if isinstance(link.association, Nearest) else "this association"


def _by_distance(parts: Sequence[Intensity], count: int) -> Atoms:
    """Exact masses, from m(r) alone."""
    low_km, high_km = min(p.span_km[0] for p in parts), max(p.span_km[1] for p in parts)
    edges_km = low_km * (high_km / low_km) ** np.linspace(0, 1, count + 1) ** 1.5
    counts = np.maximum.accumulate([part.mean_count(edges_km) for part in parts], axis=1)
    step, part = np.divmod(np.arange(count * len(counts)), len(counts))
    distance_km = np.sqrt(edges_km[:-1] * edges_km[1:])[step]
    return Atoms(distance_km, distance_km, np.diff(counts).T.ravel(), part, 0 * part)


def _by_place(parts: Sequence[Intensity], link: Link) -> Atoms:
    rule = link.association if isinstance(link.association, ByPlace) else Nearest()
    columns = []
    for index, part in enumerate(parts):
        if part.mean_visible > 0:
            (points, mass), rows = part.cloud, link.allowed(part.cloud.points)
            bands = tabulated(link.fading).bands(points)
            each = rule.rank(points), points.distance_km, mass, np.full(len(mass), index), bands
            columns.append([column[rows] for column in each])
    rank, *rest = map(np.concatenate, zip(*columns, strict=True))
    order = np.argsort(rank)
    return Atoms(rank[order].astype(float), *(column[order] for column in rest))


def _effort(t: Float64, log_rank: Float64) -> Float64:
    """From 0 to 1: even in the rank's logarithm, and added to where the serving satellite is."""
    nearness = -np.expm1(-t / _NEARNESS_T)
    along = (log_rank - log_rank[0]) / max(log_rank[-1] - log_rank[0], 1e-300)
    return np.asarray((along + nearness / nearness[-1]) / 2)


def _edges(mass: Float64) -> Float64:
    return np.cumsum(np.pad(mass, [(0, 0), (1, 0)]), axis=1)


def _serving_shares(model: Process, mass: Float64, group: Indices, share: Float64) -> Float64:
    """Across a cell, the chance that nothing has served yet falls as an exponential."""
    # Two rows, so that Cox takes the same angles as for the transform, and not its slow ones.
    void = model.functional(_edges(mass), np.zeros((2, mass.shape[1])))[0]
    most = np.maximum(mass.sum(axis=0), 2)  # where the void ends, or is out of range
    fall = np.where(void[1:] > _NO_VOID, -np.diff(np.log(np.maximum(void, _NO_VOID))), most)
    fall, order = np.maximum(fall, 1e-6)[group], np.argsort(group, kind="stable")
    before = np.empty(len(group))
    before[order] = np.maximum(np.cumsum(share[order]) - share[order] - group[order], 0)
    return _shares(group, np.maximum(np.exp(-fall * before) * -np.expm1(-fall * share), 1e-300))


def _shares(group: Indices, weights: Float64) -> Float64:
    return np.asarray(weights / sums_by(group, weights)[group])


def _random_order(mass: Float64, distance_km: Float64, exponent: float, count: int) -> Float64:
    """Mass by [cell, group] when a satellite's rank is E r^w, with E exponential."""
    log_scale = exponent * np.log(distance_km)

    def before(log_rank: Float64) -> Float64:
        return np.asarray(-np.expm1(-np.exp(np.minimum(log_rank[:, None] - log_scale, 9))) * mass)

    least = log_scale.min() - np.log(1e3 * max(mass.sum(), 1))
    fine = np.linspace(least, log_scale.max() + 3, 400 + round(4 * np.ptp(log_scale)))
    t = before(fine).sum(axis=1)
    edges = np.interp(np.linspace(0, 1, count + 1)[1:-1], _effort(t, np.log1p(t)), fine)
    return np.diff(np.vstack([0 * mass, before(edges), mass]), axis=0)


def _atoms(model: Process, link: Link) -> Atoms | None:
    """Those that the link allows, or None if there are none."""
    parts = [p.above(link.min_altitude_km) if link.min_altitude_km else p for p in model.parts]
    if not any(part.mean_visible for part in parts):
        return None
    fading, by_distance = tabulated(link.fading), isinstance(link.association, Nearest | Weighted)
    if fading.follows_elevation or link.gso_avoidance_deg or not by_distance:
        atoms = _by_place(parts, link)
    else:
        atoms = _by_distance(parts, round(_DISTANCES * (COARSEST_DB / fading.step_db) ** 0.6))
    atoms = Atoms._make(column[atoms.mass > _NO_MASS] for column in atoms)
    return atoms if len(atoms.mass) else None


def _groups(atoms: Atoms, link: Link, count: int, parts: int) -> Indices:
    """Each atom's group. They are numbered in order of rank, and none is empty."""
    log_rank, finer = np.log(atoms.rank), 1.0
    if isinstance(link.association, Weighted):
        # Any distance may serve, and its weight r^-w and its gain r^-2 must be even in a group.
        log_range = np.ptp(log_rank) * (abs(link.association.weight_exponent) + 2)
        finer = np.clip(log_range / 4, 1, 1 + _MOST_GROUPS_ADDED / count)
    group = (finer * (count - 1e-6) * _effort(np.cumsum(atoms.mass), log_rank)).astype(np.intp)
    if tabulated(link.fading).follows_elevation:
        # Parts differ in elevation, so each needs cells of its own. They take turns to go first.
        group = group * parts + np.where(group % 2, atoms.part, parts - 1 - atoms.part)
    return np.asarray(np.unique(group, return_inverse=True)[1])


def cut(model: Process, link: Link, count: int) -> Cells | None:
    """About `count` cells, or None if nothing can serve."""
    atoms, parts = _atoms(model, link), len(model.parts)
    if atoms is None:
        return None
    group = _groups(atoms, link, count, parts)
    share, groups = _shares(group, atoms.mass), int(group.max()) + 1
    mass = sums_by(atoms.part * groups + group, atoms.mass, parts * groups).reshape(parts, -1)
    if not isinstance(link.association, Weighted):
        serving_share = _serving_shares(model, mass, group, share)
        return Cells(_edges(mass), atoms, group, share, serving_share, None)

    distance_km = sums_by(group, share * atoms.distance_km)
    by_cell = _random_order(mass[0], distance_km, link.association.weight_exponent, 2 * count)
    mass = by_cell.sum(axis=1)[None]
    return Cells(_edges(mass), atoms, group, share, share, by_cell / np.maximum(mass.T, 1e-300))
