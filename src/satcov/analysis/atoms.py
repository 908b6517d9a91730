"""A model's mean density as many small weighted atoms, with a link applied to each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from satcov.geometry.arrays import Float64, Indices
from satcov.geometry.sightings import Sightings
from satcov.models.intensity import Cloud, Intensity
from satcov.models.process import Process
from satcov.radio.association import Nearest, Weighted
from satcov.radio.channel import Channel
from satcov.radio.fading_table import COARSEST_DB, FadingTable

_DISTANCES = 3000  # atoms that resolve a fading law on the coarsest grid
_NO_MASS = 1e-100  # less would underflow in the shares


@dataclass(frozen=True, eq=False)
class Atoms:
    """Each array has a value for each atom."""

    rank: Float64  # infinite for one that only interferes
    distance_km: Float64
    path_db: Float64  # the gain before fading
    mass: Float64  # the mean number of satellites
    band: Indices  # of elevation, in the table of the serving link's fading
    interferer_band: Indices  # and in that of an interferer's
    part: Indices  # which of the model's parts it comes from
    point: Indices  # and its index there
    parts: int
    are_points: bool  # of the model's clouds, and not rings round the user

    @property
    def may_serve(self) -> np.ndarray:
        return np.asarray(self.rank < np.inf)

    def in_order(self) -> "Atoms":
        """Those that have any mass, by rank, and in a tie the nearest first."""
        order = np.flatnonzero(self.mass > _NO_MASS)
        if self.are_points:
            order = order[np.argsort(self.rank[order])]
            ranks = self.rank[order]
            if np.any(ranks[1:] == ranks[:-1]) and self.rank is not self.distance_km:
                order = order[np.lexsort((self.distance_km[order], ranks))]
        arrays = {name: x for name, x in vars(self).items() if isinstance(x, np.ndarray)}
        ordered: dict[str, Any] = {name: x[order] for name, x in arrays.items()}
        return replace(self, **ordered)


def _interferers(channel: Channel) -> FadingTable:
    return channel.interferers or channel.unseen


def follows_elevation(channel: Channel) -> bool:
    """Whether any link's fading does."""
    return channel.unseen.follows_elevation or _interferers(channel).follows_elevation


def needs_places(model: Process, channel: Channel) -> bool:
    """Whether the link asks more of a satellite than its distance."""
    link = channel.link
    return (
        follows_elevation(channel)
        or bool(link.gso_avoidance_deg)
        or link.gain_db is not None
        or link.min_elevation_deg > model.view[1]
        or not isinstance(link.association, Nearest | Weighted)
        or (model.follows_points and bool(link.min_altitude_km))
    )


def _by_distance(parts: Sequence[Intensity], channel: Channel) -> Atoms:
    """Rings round the user, whose masses are exact, from m(r) alone."""
    # A finer grid in dB needs more rings, though less than in proportion.
    rings = round(_DISTANCES * (COARSEST_DB / channel.unseen.step_db) ** 0.6)
    low_km = min(part.span_km[0] for part in parts)
    high_km = max(part.span_km[1] for part in parts)
    # The power of 1.5 makes the nearest rings the narrowest.
    edges_km = low_km * (high_km / low_km) ** np.linspace(0, 1, rings + 1) ** 1.5
    counts = np.maximum.accumulate([part.mean_count(edges_km) for part in parts], axis=1)
    ring, part = np.divmod(np.arange(rings * len(parts)), len(parts))
    distance_km = np.sqrt(edges_km[:-1] * edges_km[1:])[ring]
    return Atoms(
        rank=distance_km,
        distance_km=distance_km,
        path_db=-10 * channel.link.path_loss_exponent * np.log10(distance_km),
        mass=np.diff(counts).T.ravel(),
        band=np.zeros_like(part),
        interferer_band=np.zeros_like(part),
        part=part,
        point=ring,
        parts=len(parts),
        are_points=False,
    )


def _by_place(clouds: Sequence[Cloud], channel: Channel) -> Atoms:
    """The points of the clouds, to which the link is applied as to any sky."""
    link = channel.link
    sizes = [len(cloud.mass) for cloud in clouds]
    points = Sightings.joined([cloud.points for cloud in clouds])
    allowed = link.allowed(points)
    points = points.take(allowed)
    distance_km = points.distance_km.astype(float)
    path_gain = link.path_gain(points)
    if isinstance(link.association, Weighted):  # the random part of its rank is added later
        rank = np.where(link.may_serve(points), distance_km, np.inf)
    else:
        unused_rng = np.random.default_rng(0)
        rank = link.rank(points, path_gain, unused_rng).astype(float)
    return Atoms(
        rank=rank,
        distance_km=distance_km,
        path_db=10 * np.log10(path_gain.astype(float)),
        mass=np.concatenate([cloud.mass for cloud in clouds])[allowed],
        band=channel.unseen.bands(points),
        interferer_band=_interferers(channel).bands(points),
        part=np.repeat(np.arange(len(clouds)), sizes)[allowed],
        point=np.concatenate([np.arange(size) for size in sizes])[allowed],
        parts=len(clouds),
        are_points=True,
    )


def atoms_of(model: Process, channel: Channel) -> Atoms:
    """Those that the link allows, in order of rank. There may be none."""
    parts = model.parts
    floor_km = channel.link.min_altitude_km
    if floor_km:
        parts = tuple(part.above(floor_km) for part in parts)
    if not needs_places(model, channel) or model.intensity.mean_visible == 0:
        return _by_distance(parts, channel).in_order()
    if model.follows_points:
        clouds = [model.cloud(part) for part in range(len(parts))]
    else:
        clouds = [part.cloud for part in parts]
    return _by_place(clouds, channel).in_order()
