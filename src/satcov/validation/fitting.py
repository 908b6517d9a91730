"""Fits every law to the first day's positions. No link budget or fading comes near this."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from satcov.geometry import EARTH_RADIUS_KM, Array
from satcov.models.fit import Fit, SiteFit
from satcov.models.height_fits import BIN_KM, fit_mixture, fit_uniform
from satcov.models.heights import LOWEST_KM, EmpiricalHeights
from satcov.models.latitude import JointLaw, Zonal
from satcov.models.spacing_fit import fit_spacing
from satcov.orbits.ring import Ring
from satcov.orbits.snapshots import Positions, Snapshots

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


class Observation(NamedTuple):
    heights: EmpiricalHeights
    joint: JointLaw
    mean_visible: Array  # by ring
    empty_share: Array  # [ring, distance]: skies with no satellite within NEAREST_KM


def _altitudes_and_latitudes(positions: Positions) -> tuple[Array, Array]:
    present = np.isfinite(positions.radius_km)
    altitude_km = positions.radius_km[present].astype(float) - EARTH_RADIUS_KM
    return altitude_km, np.degrees(positions.latitude_rad[present].astype(float))


def observe(
    snapshots: Snapshots,
    rings: Sequence[Ring],
    progress: Callable[[float], None] = lambda share: None,
) -> Observation:
    heights, joint = _Histogram(1), _Histogram(2)
    visible, nearest = np.zeros(len(rings)), np.zeros((len(rings), len(NEAREST_KM) + 1))
    for _, positions in snapshots.pieces(day=0):
        altitude_km, latitude_deg = _altitudes_and_latitudes(positions)
        heights.add(altitude_km / BIN_KM, altitude_km)
        layer = np.floor(np.log(np.maximum(altitude_km / LOWEST_KM, 1)) / JOINT_ALTITUDE_SHARE)
        band = np.clip(np.floor((latitude_deg + 90) / JOINT_LATITUDE_DEG), 0, _LATITUDE_BINS - 1)
        joint.add(layer * _LATITUDE_BINS + band, altitude_km, latitude_deg)
        for index, ring in enumerate(rings):
            skies = ring.skies(positions)
            visible[index] += len(skies.sky)
            step = np.ceil(np.log(skies.nearest_km() / NEAREST_KM[0]) / _NEAREST_STEP)
            bins = np.clip(step, 0, len(NEAREST_KM)).astype(np.intp)
            nearest[index] += np.bincount(bins, minlength=len(NEAREST_KM) + 1)
        progress(positions.first_instant / snapshots.instants)

    viewpoints = nearest.sum(axis=1)
    height_counts, (altitudes_km,) = heights.filled()
    joint_counts, (ring_altitudes_km, ring_latitudes_deg) = joint.filled()
    return Observation(
        EmpiricalHeights(altitudes_km, height_counts),
        JointLaw(ring_altitudes_km, ring_latitudes_deg, joint_counts),
        visible / viewpoints,
        1 - nearest.cumsum(axis=1)[:, :-1] / viewpoints[:, None],
    )


def fit_constellation(
    seen: Observation,
    rings: Sequence[Ring],
    *,
    constellation: str,
    start_utc: str,
    satellites: int,
    planes: int,
    nominal_altitude_km: float | None,
) -> Fit:
    """With no nominal altitude given, the single-shell models take the median."""
    sites = {
        ring.site.latitude_deg: SiteFit(
            float(mean_visible),
            fit_spacing(Zonal(satellites, seen.joint, ring.site), NEAREST_KM, empty_share),
        )
        for ring, mean_visible, empty_share in zip(
            rings, seen.mean_visible, seen.empty_share, strict=True
        )
    }
    return Fit(
        constellation,
        start_utc,
        satellites,
        planes,
        rings[0].site.mask_deg,
        nominal_altitude_km or seen.heights.quantile_km(0.5),
        seen.heights,
        fit_uniform(seen.heights),
        fit_mixture(seen.heights),
        seen.joint,
        sites,
    )
