"""Fits every law to the first day's positions. No link budget or fading comes near this."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from satcov.elements.sets import ElementSet
from satcov.fitting.fit import Layer, SiteFit, layer_intensities
from satcov.fitting.heights import BIN_KM, fit_mixture, fit_uniform
from satcov.fitting.layers import Observed, fit_layers
from satcov.fitting.spacing import fit_spacing
from satcov.geometry.arrays import AnyFloat, Float64, Indices
from satcov.geometry.ring import Ring
from satcov.geometry.site import EARTH_RADIUS_KM
from satcov.models.heights import EmpiricalHeights, MixtureHeights, UniformHeights
from satcov.models.latitude import JointLaw, Zonal
from satcov.orbits.orbits import Orbits
from satcov.orbits.propagate import band_km
from satcov.progress import tracked

MAIN_LAYER_SHARE = 0.05  # of altitude
JOINT_ALTITUDE_SHARE = {"low": 0.01, "main": 0.0025, "high": 0.01}
JOINT_LATITUDE_DEG = 0.25
# An orbit lingers at its highest latitude, so cells that hold more than this share are split.
_CROWDED, _SPLIT = 0.002, 4
_LATITUDE_BINS = _SPLIT * (round(180 / JOINT_LATITUDE_DEG) + 1)
_DISTANCES = 4000


class Laws(NamedTuple):
    """What is fitted to the whole constellation, whoever looks at it."""

    empirical: EmpiricalHeights
    uniform: UniformHeights
    mixture: MixtureHeights
    joint: JointLaw
    layers: tuple[Layer, ...]
    layer_of: Indices  # each satellite's


def _split_into_layers(sets: Sequence[ElementSet]) -> tuple[list[str], Indices]:
    """The band of mean altitude that holds the most satellites, and those below and above it."""
    altitudes_km = np.array([s.altitude_km for s in sets])
    rising_km = np.sort(altitudes_km)
    ends = np.searchsorted(rising_km, rising_km * (1 + MAIN_LAYER_SHARE), side="right")
    first = np.argmax(ends - np.arange(len(ends)))
    side = 1 + (altitudes_km > rising_km[ends[first] - 1]) - (altitudes_km < rising_km[first])
    sides, layer_of = np.unique(side, return_inverse=True)
    return [("low", "main", "high")[k] for k in sides], layer_of


def _add(sums: Float64, bins: AnyFloat, *values: AnyFloat) -> None:
    """Count by bin, with the sums that place each bin at its own centre of mass."""
    index = bins.astype(np.intp, copy=False)
    for row, each in zip(sums, (np.ones(len(index)), *values), strict=True):
        np.add.at(row, index, each.astype(float, copy=False))


def _centres(sums: Float64) -> Float64:
    """Rows of the mean values and then the count, for the bins that hold anything."""
    counts, *totals = sums[:, sums[0] > 0]
    return np.vstack([np.round(np.array(totals) / counts, 4), counts])


def _rings(sums: Float64) -> Float64:
    cells = sums.reshape(len(sums), -1, _SPLIT)
    cells = cells[:, cells[0].any(axis=1)]
    is_crowded = cells[0].sum(axis=1) > _CROWDED * sums[0].sum()
    return _centres(
        np.hstack([cells[:, ~is_crowded].sum(axis=2), *cells[:, is_crowded].swapaxes(0, 1)])
    )


class _JointHistogram:
    """One layer's positions, by altitude and latitude."""

    def __init__(self, sets: Sequence[ElementSet], altitude_share: float) -> None:
        bands_km = np.array([band_km(s) for s in sets]) - EARTH_RADIUS_KM
        self.low_km, self.high_km = float(bands_km.min()) - 1, float(bands_km.max()) + 1
        self.share = altitude_share
        steps = int(math.log(self.high_km / self.low_km) / altitude_share) + 2
        self.sums = np.zeros((3, steps * _LATITUDE_BINS))

    def add(self, altitude_km: AnyFloat, latitude_deg: AnyFloat) -> None:
        step = (np.log(altitude_km / self.low_km) / self.share).astype(np.intp)
        band = ((latitude_deg + 90) * (_SPLIT / JOINT_LATITUDE_DEG)).astype(np.intp)
        _add(self.sums, step * _LATITUDE_BINS + band, altitude_km, latitude_deg)


def fit_laws(orbits: Orbits, instants: int) -> Laws:
    names, layer_of = _split_into_layers(orbits.sets)
    members = [np.flatnonzero(layer_of == index) for index in range(len(names))]
    sets = [[orbits.sets[k] for k in columns] for columns in members]
    joints = [
        _JointHistogram(x, JOINT_ALTITUDE_SHARE[name]) for x, name in zip(sets, names, strict=True)
    ]
    heights = np.zeros((2, int(max(joint.high_km for joint in joints) / BIN_KM) + 1))
    with tracked("Fitting the altitudes", orbits.pieces(0, instants)) as pieces:
        for _, piece in pieces:
            positions = orbits.positions(piece, instants)
            for joint, columns in zip(joints, members, strict=True):
                radius_km = positions.radius_km.take(columns, axis=1)
                present = np.isfinite(radius_km)
                altitude_km = radius_km[present] - EARTH_RADIUS_KM
                sine = positions.latitude_sine.take(columns, axis=1)[present]
                joint.add(altitude_km, np.degrees(np.arcsin(sine.clip(-1, 1))))
                _add(heights, altitude_km / BIN_KM, altitude_km)

    rings = [_rings(joint.sums) for joint in joints]
    layers = []
    for index, name in enumerate(names):
        own_km = [s.altitude_km for s in sets[index]]
        ends_km = round(min(own_km), 1), round(max(own_km), 1)
        layers.append(Layer(name, *ends_km, len(own_km), rings[index].shape[1]))
    observed = EmpiricalHeights(*_centres(heights))
    laws = observed, fit_uniform(observed), fit_mixture(observed), JointLaw(*np.hstack(rings))
    return Laws(*laws, tuple(layers), layer_of)


def observe(orbits: Orbits, instants: int, ring: Ring, laws: Laws) -> list[Observed]:
    """What the ring's users see on the first day: of each layer, then of all together."""
    layers, layer_of = len(laws.layers), laws.layer_of
    low_km, high_km = Zonal(1, laws.joint, ring.site).span_km
    grid_km = np.geomspace(0.98 * low_km, 1.02 * high_km, _DISTANCES)
    nearest, moments = np.zeros((layers + 1, _DISTANCES + 1)), np.zeros((2, layers + 1))
    with tracked("Fitting the spacing", orbits.pieces(0, instants)) as pieces:
        for _, piece in pieces:
            arcs = ring.arcs(orbits.positions(piece, instants))
            sightings = ring.sightings_of(arcs, len(piece))
            key = sightings.viewpoint + np.repeat(
                layer_of[arcs.satellite] * sightings.count, arcs.users
            )
            apart = replace(sightings, count=layers * sightings.count, viewpoint=key)
            nearest_km = apart.nearest_km().reshape(layers, -1)
            counts = np.bincount(key, minlength=apart.count).reshape(layers, -1)
            counts = np.vstack([counts, counts.sum(axis=0)])
            moments += [counts.sum(axis=1), (counts**2).sum(axis=1)]
            for row, r_km in zip(nearest, (*nearest_km, nearest_km.min(axis=0)), strict=True):
                step = np.ceil(np.log(r_km / grid_km[0]) / np.log(grid_km[1] / grid_km[0]))
                step = np.where(np.isfinite(step), step.clip(0, _DISTANCES - 1), _DISTANCES)
                row += np.bincount(step.astype(np.intp), minlength=len(row))
    viewpoints = ring.users * instants
    return [
        Observed(float(mean), float(square - mean**2), grid_km, 1 - row.cumsum()[:-1] / viewpoints)
        for (mean, square), row in zip(moments.T / viewpoints, nearest, strict=True)
    ]


def fit_site(orbits: Orbits, instants: int, ring: Ring, laws: Laws) -> SiteFit:
    *each, whole = observe(orbits, instants, ring, laws)
    intensity = Zonal(len(orbits.sets), laws.joint, ring.site)
    main = [layer.name for layer in laws.layers].index("main")
    return SiteFit(
        whole.mean_visible,
        fit_spacing(intensity, whole.r_km, whole.empty_share),
        fit_layers(layer_intensities(intensity, laws.layers), each, whole, main),
    )
