"""Step 1 of docs/models.md: the visible sky cut into cells, from the first to serve to the last.

The intensity is first laid out as many small atoms. Atoms of about the same rank then form a group.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import scipy

from satcov.geometry.arrays import Float64, Indices, sums_by
from satcov.geometry.sightings import Sightings
from satcov.models.intensity import Intensity
from satcov.models.process import Process
from satcov.radio.association import Nearest, Weighted
from satcov.radio.channel import Channel
from satcov.radio.fading_table import COARSEST_DB, FadingTable
from satcov.radio.histogram import Histogram
from satcov.radio.link import Link

_DISTANCES = 3000  # atoms that resolve a fading law on the coarsest grid
_NO_MASS = 1e-100  # less would underflow in the shares
_NEARNESS_T = 6.0  # cells are finest where about this many satellites rank earlier, or fewer
_MOST_GROUPS_ADDED = 1200  # under a random rule; more only cost time
_NO_VOID = 1e-200  # a chance whose logarithm is no longer to be trusted


class Atoms(NamedTuple):
    """The intensity as weighted points, in order of rank."""

    rank: Float64  # infinite for one that only interferes
    distance_km: Float64
    path_db: Float64  # the gain before fading
    mass: Float64  # the mean number of satellites
    part: Indices  # of the model
    band: Indices  # of elevation, in the table of the serving link's fading
    interferer_band: Indices  # and in that of an interferer's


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

    @property
    def serving_cells(self) -> int:
        """All, but for a last one that only interferes."""
        return int(self.t.shape[1] - 1 - (self.atoms.rank[-1] == np.inf))

    def by_band(
        self, band: Indices, values_db: Float64, weights: Float64, step_db: float
    ) -> Iterator[tuple[int, Indices, Histogram]]:
        """Each band, the groups that reach into it, and their histograms of a value by atom.

        Within a group, the path gain and the fading's law may both follow the elevation.
        """
        order = np.argsort(band, kind="stable")
        for own in np.split(order, np.flatnonzero(np.diff(band[order])) + 1):
            groups, row = np.unique(self.group[own], return_inverse=True)
            rows = Histogram.of(values_db[..., own], weights[..., own], row, len(groups), step_db)
            yield int(band[own[0]]), groups, rows


def why_not_analytic(model: Process, link: Link) -> str | None:
    """The field of the link that keeps this model from analysis, if one does."""
    reasons = {
        "terminal_beamwidth_deg or terminal_pattern": bool(link.dish and link.lobes),
        "an association that sees the fading": bool(link.laws_seen),
    }
    if not model.is_independent:  # its functional knows of distances alone
        reasons |= {
            "min_altitude_km": bool(link.min_altitude_km),
            "min_elevation_deg": link.min_elevation_deg > model.view[1],
            "gso_avoidance_deg": bool(link.gso_avoidance_deg),
            "gain_db": link.gain_db is not None,
            "this association": not isinstance(link.association, Nearest),
        }
    return next((field for field, stands in reasons.items() if stands), None)


def _tables(channel: Channel) -> tuple[FadingTable, FadingTable]:
    """For the serving link, and for an interferer."""
    return channel.unseen, channel.interferers or channel.unseen


def _by_distance(parts: Sequence[Intensity], link: Link, count: int) -> Atoms:
    """Exact masses, from m(r) alone."""
    low_km, high_km = min(p.span_km[0] for p in parts), max(p.span_km[1] for p in parts)
    edges_km = low_km * (high_km / low_km) ** np.linspace(0, 1, count + 1) ** 1.5
    counts = np.maximum.accumulate([part.mean_count(edges_km) for part in parts], axis=1)
    step, part = np.divmod(np.arange(count * len(counts)), len(counts))
    distance_km = np.sqrt(edges_km[:-1] * edges_km[1:])[step]
    path_db = -10 * link.path_loss_exponent * np.log10(distance_km)
    mass = np.diff(counts).T.ravel()
    return Atoms(distance_km, distance_km, path_db, mass, part, 0 * part, 0 * part)


def _by_place(parts: Sequence[Intensity], channel: Channel) -> Atoms:
    """From each part's cloud of points, which the link is applied to as to any sky."""
    link, seen = channel.link, [k for k, part in enumerate(parts) if part.mean_visible > 0]
    clouds = [parts[k].cloud for k in seen]
    points = Sightings.joined([cloud.points for cloud in clouds])
    rows = link.allowed(points)
    mass = np.concatenate([cloud.mass for cloud in clouds])[rows]
    part = np.repeat(seen, [len(cloud.mass) for cloud in clouds])[rows]
    points = points.take(rows)
    distance_km, path_gain = points.distance_km.astype(float), link.path_gain(points)
    if isinstance(link.association, Weighted):  # `_random_order` does the rest
        rank = np.where(link.may_serve(points), distance_km, np.inf)
    else:
        rank = link.rank(points, path_gain, np.random.default_rng(0)).astype(float)  # draws none
    path_db = 10 * np.log10(path_gain.astype(float))
    bands = (table.bands(points) for table in _tables(channel))
    order = np.lexsort((distance_km, rank))
    return Atoms._make(x[order] for x in (rank, distance_km, path_db, mass, part, *bands))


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


def _atoms(model: Process, channel: Channel) -> Atoms | None:
    """Those that the link allows, or None if none of them may serve."""
    link = channel.link
    parts = [p.above(link.min_altitude_km) if link.min_altitude_km else p for p in model.parts]
    if not any(part.mean_visible for part in parts):
        return None
    if (
        any(table.follows_elevation for table in _tables(channel))
        or link.gso_avoidance_deg
        or link.gain_db is not None
        or link.min_elevation_deg > model.view[1]
        or not isinstance(link.association, Nearest | Weighted)
    ):
        atoms = _by_place(parts, channel)
    else:
        finer = (COARSEST_DB / channel.unseen.step_db) ** 0.6
        atoms = _by_distance(parts, link, round(_DISTANCES * finer))
    atoms = Atoms._make(column[atoms.mass > _NO_MASS] for column in atoms)
    return atoms if (atoms.rank < np.inf).any() else None


def _groups(atoms: Atoms, channel: Channel, count: int, parts: int) -> Indices:
    """Each atom's group, numbered in order of rank. Those that only interfere make the last."""
    rule, may_serve = channel.link.association, atoms.rank < np.inf
    t, finer = np.cumsum(atoms.mass[may_serve]), 1.0
    # The ranks of other rules have no scale of their own.
    is_distance = isinstance(rule, Nearest | Weighted)
    log_rank = np.log(atoms.rank[may_serve]) if is_distance else np.log1p(t)
    if isinstance(rule, Weighted):
        # Any distance may serve, and its weight r^-w and its gain r^-2 must be even in a group.
        log_range = np.ptp(log_rank) * (abs(rule.weight_exponent) + 2)
        finer = np.clip(log_range / 4, 1, 1 + _MOST_GROUPS_ADDED / count)
    group = (finer * (count - 1e-6) * _effort(t, log_rank)).astype(np.intp)
    if any(table.follows_elevation for table in _tables(channel)):
        # Parts differ in elevation, so each needs cells of its own. They take turns to go first.
        part = atoms.part[may_serve]
        group = group * parts + np.where(group % 2, part, parts - 1 - part)
    group = np.append(group, np.full(len(may_serve) - len(group), group.max() + 1))
    return np.asarray(np.unique(group, return_inverse=True)[1])


def cut(model: Process, channel: Channel, count: int) -> Cells | None:
    """About `count` cells, or None if nothing can serve."""
    atoms, parts, rule = _atoms(model, channel), len(model.parts), channel.link.association
    if atoms is None:
        return None
    group = _groups(atoms, channel, count, parts)
    share, groups = _shares(group, atoms.mass), int(group.max()) + 1
    mass = sums_by(atoms.part * groups + group, atoms.mass, parts * groups).reshape(parts, -1)
    if not isinstance(rule, Weighted):
        serving_share = _serving_shares(model, mass, group, share)
        return Cells(_edges(mass), atoms, group, share, serving_share, None)

    serving = groups - int(atoms.rank[-1] == np.inf)
    distance_km = sums_by(group, share * atoms.distance_km)[:serving]
    in_order = _random_order(mass[0, :serving], distance_km, rule.weight_exponent, 2 * count)
    by_cell = scipy.linalg.block_diag(in_order, *mass[0, serving:])
    mass = by_cell.sum(axis=1)[None]
    return Cells(_edges(mass), atoms, group, share, share, by_cell / np.maximum(mass.T, 1e-300))
