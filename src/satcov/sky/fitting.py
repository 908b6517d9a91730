"""Fits every law to the first day's positions. No link budget or fading comes near this."""

from typing import NamedTuple

import numpy as np

from satcov.geometry import EARTH_RADIUS_KM, Array
from satcov.models.fit import SiteFit
from satcov.models.height_fits import BIN_KM, fit_mixture, fit_uniform
from satcov.models.heights import LOWEST_KM, EmpiricalHeights, MixtureHeights, UniformHeights
from satcov.models.latitude import JointLaw, Zonal
from satcov.models.spacing_fit import fit_spacing
from satcov.orbits.flight import Flight
from satcov.progress import tracked
from satcov.ring import Positions, Ring

JOINT_LATITUDE_DEG = 0.25
JOINT_ALTITUDE_SHARE = 0.01
_LATITUDE_BINS = round(180 / JOINT_LATITUDE_DEG) + 1
_NEAREST_STEP = 0.002  # in ln r
NEAREST_KM = 50 * np.exp(_NEAREST_STEP * np.arange(5000))


class _Histogram:
    """Counts by bin, with the sums that place each bin at its own centre of mass."""

    def __init__(self, quantities: int) -> None:
        self.sums: Array = np.zeros((1 + quantities, 0))

    def add(self, bins: Array, *values: Array) -> None:
        index = bins.astype(np.intp)
        more = np.array([np.bincount(index, v, self.sums.shape[1]) for v in (None, *values)], float)
        more[:, : self.sums.shape[1]] += self.sums
        self.sums = more

    def filled(self) -> tuple[Array, Array]:
        counts, *totals = self.sums[:, self.sums[0] > 0]
        return counts, np.round(np.array(totals) / counts, 4)


class Laws(NamedTuple):
    """What is fitted to the whole constellation, whoever looks at it."""

    empirical: EmpiricalHeights
    uniform: UniformHeights
    mixture: MixtureHeights
    joint: JointLaw


def _altitudes_and_latitudes(positions: Positions) -> tuple[Array, Array]:
    present = np.isfinite(positions.radius_km)
    radius_km = positions.radius_km[present]
    latitude_rad = np.arcsin(np.clip(positions.xyz_km[2][present] / radius_km, -1, 1))
    return radius_km.astype(float) - EARTH_RADIUS_KM, np.degrees(latitude_rad.astype(float))


def fit_laws(flight: Flight, instants: int) -> Laws:
    heights, joint = _Histogram(1), _Histogram(2)
    with tracked("Fitting the altitudes", flight.pieces(0, instants)) as pieces:
        for _, piece in pieces:
            altitude_km, latitude_deg = _altitudes_and_latitudes(flight.positions(piece, instants))
            heights.add(altitude_km / BIN_KM, altitude_km)
            layer = np.floor(np.log(np.maximum(altitude_km / LOWEST_KM, 1)) / JOINT_ALTITUDE_SHARE)
            band = np.clip(
                np.floor((latitude_deg + 90) / JOINT_LATITUDE_DEG), 0, _LATITUDE_BINS - 1
            )
            joint.add(layer * _LATITUDE_BINS + band, altitude_km, latitude_deg)
    height_counts, (altitudes_km,) = heights.filled()
    joint_counts, (ring_altitudes_km, ring_latitudes_deg) = joint.filled()
    observed = EmpiricalHeights(altitudes_km, height_counts)
    rings = JointLaw(ring_altitudes_km, ring_latitudes_deg, joint_counts)
    return Laws(observed, fit_uniform(observed), fit_mixture(observed), rings)


class Seen(NamedTuple):
    mean_visible: float
    empty_share: Array  # of skies with no satellite within each of NEAREST_KM


def observe(flight: Flight, instants: int, ring: Ring) -> Seen:
    visible, nearest = 0, np.zeros(len(NEAREST_KM) + 1)
    with tracked("Fitting the spacing", flight.pieces(0, instants)) as pieces:
        for _, piece in pieces:
            skies = ring.skies(flight.positions(piece, instants))
            visible += len(skies.sky)
            step = np.ceil(np.log(skies.nearest_km() / NEAREST_KM[0]) / _NEAREST_STEP)
            bins = np.clip(step, 0, len(NEAREST_KM)).astype(np.intp)
            nearest += np.bincount(bins, minlength=len(nearest))
    return Seen(visible / nearest.sum(), 1 - nearest.cumsum()[:-1] / nearest.sum())


def fit_site(flight: Flight, instants: int, ring: Ring, laws: Laws) -> SiteFit:
    seen, intensity = (
        observe(flight, instants, ring),
        Zonal(len(flight.sets), laws.joint, ring.site),
    )
    return SiteFit(float(seen.mean_visible), fit_spacing(intensity, NEAREST_KM, seen.empty_share))
