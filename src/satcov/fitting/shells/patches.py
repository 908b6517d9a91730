"""Groups the satellites that fly in no lattice into patches, by agglomerative clustering.

A patch is a box in RAAN and argument of latitude, at about one altitude and inclination. It may be
as small as one stray or a launch train, or go all round the Earth.
"""

import math
from typing import NamedTuple

import numpy as np

from satcov.fitting.shells import constants
from satcov.fitting.shells.circular import phasors, uniform_arc_deg
from satcov.geometry.arrays import Complex, Float64, Indices
from satcov.geometry.earth import DAY_S, MU_KM3_S2
from satcov.geometry.site import EARTH_RADIUS_KM
from satcov.orbits.mean_orbits import MeanOrbits


class Scale(NamedTuple):
    """What a patch is measured against."""

    satellites: int  # in the whole fleet
    resolution_deg: float  # Users cannot tell places apart that are closer than this.

    @classmethod
    def of(cls, fleet: MeanOrbits) -> "Scale":
        """The resolution is the fleet's mean spacing or, if less, twice its altitude."""
        spacing_deg = 360 / math.sqrt(fleet.satellites)
        footprint_deg = math.degrees(2 * np.median(fleet.altitude_km) / EARTH_RADIUS_KM)
        return cls(fleet.satellites, min(spacing_deg, footprint_deg))


class _Sums(NamedTuple):
    """Sums over each patch's satellites. They are all that a score needs, and they add up."""

    satellites: Float64
    weight: Float64
    # The next four are weighted sums.
    log_altitude: Float64
    log_altitude_squared: Float64
    inclination_deg: Float64
    inclination_squared: Float64
    # These two are not, since a row spreads all its satellites alike.
    raan_phasor: Complex
    argument_phasor: Complex

    @classmethod
    def of(cls, orbits: MeanOrbits, weights: Float64, patch: Indices) -> "_Sums":
        def summed(values: np.ndarray) -> np.ndarray:
            sums = np.zeros(patch.max() + 1, values.dtype)
            np.add.at(sums, patch, values)
            return sums

        log_altitude = np.log(orbits.altitude_km)
        return cls(
            satellites=summed(np.ones(orbits.satellites)),
            weight=summed(weights),
            log_altitude=summed(weights * log_altitude),
            log_altitude_squared=summed(weights * log_altitude**2),
            inclination_deg=summed(weights * orbits.inclination_deg),
            inclination_squared=summed(weights * orbits.inclination_deg**2),
            raan_phasor=summed(phasors(orbits.node_deg / 360)),
            argument_phasor=summed(phasors(orbits.phase_deg / 360)),
        )

    def each_joined_with(self, patches: Indices) -> "_Sums":
        """By [one of `patches`, any patch]: the sums that the two would have together."""
        return _Sums._make(field[patches, None] + field for field in self)

    def absorb(self, kept: int, absorbed: int) -> None:
        for field in self:
            field[kept] += field[absorbed]


def _variance(total: Float64, total_of_squares: Float64, weight: Float64) -> Float64:
    """Rounding could make it slightly negative."""
    return np.asarray(np.maximum(total_of_squares / weight - (total / weight) ** 2, 0))


def _daily_drift_deg(altitude_km: Float64) -> Float64:
    """How far satellites draw apart in a day, for each unit of difference in ln altitude.

    By Kepler's third law the mean motion n goes as r^(-3/2), so that |dn| = 1.5 n dr / r.
    """
    radius_km = EARTH_RADIUS_KM + altitude_km
    motion_deg_day = np.degrees(DAY_S * np.sqrt(MU_KM3_S2 / radius_km**3))
    return np.asarray(1.5 * motion_deg_day * altitude_km / radius_km)


def patch_scores(sums: _Sums, scale: Scale) -> Float64:
    """How well one row would describe each patch. The scores of a table's patches add up.

    A row puts its satellites at random in a box of RAAN and argument of latitude, at one
    inclination. So each satellite earns a reward if the box is crowded, since the row then says
    where it is, and pays a penalty if the patch's altitudes or inclinations differ. Both are in
    proportion to the satellite's weight.
    """
    log_altitude_variance = _variance(sums.log_altitude, sums.log_altitude_squared, sums.weight)
    inclination_variance = _variance(sums.inclination_deg, sums.inclination_squared, sums.weight)

    # The box is as wide as the arcs that the satellites fill. Over the day that the row stands for,
    # differences of altitude stretch it along the orbit.
    raan_arc_deg = uniform_arc_deg(sums.raan_phasor / sums.satellites)
    argument_arc_deg = uniform_arc_deg(sums.argument_phasor / sums.satellites)
    altitude_km = np.exp(sums.log_altitude / sums.weight)
    drift_deg = _daily_drift_deg(altitude_km) * np.sqrt(log_altitude_variance)
    argument_arc_deg = np.hypot(argument_arc_deg, drift_deg)

    # No side counts as shorter than users can resolve, or as longer than the whole circle.
    raan_share = np.minimum(np.hypot(raan_arc_deg, scale.resolution_deg) / 360, 1)
    argument_share = np.minimum(np.hypot(argument_arc_deg, scale.resolution_deg) / 360, 1)

    # Crowding is the patch's density in its box, over that of the whole fleet spread evenly.
    fleet_share = sums.satellites / scale.satellites
    crowding = fleet_share / (raan_share * argument_share)
    reward = np.log1p(crowding)

    # The penalty grows as a variance while the spreads are small, and then as a standard deviation.
    # Its floor at no spread adds the same total however the patches are cut, so no merger sees it.
    relative_variance = (
        log_altitude_variance / constants.HARMFUL_ALTITUDE_SHARE**2
        + inclination_variance / constants.HARMFUL_INCLINATION_DEG**2
    )
    penalty = constants.SPREAD_PENALTY * np.sqrt(1 + relative_variance)
    return np.asarray(sums.weight * (reward - penalty))


def _seeds(orbits: MeanOrbits) -> Indices:
    """Each satellite's first patch: its own or, if they are too many, its cell of a grid."""
    points = np.column_stack(
        [np.log(orbits.altitude_km), orbits.inclination_deg, orbits.node_deg, orbits.phase_deg]
    )
    patch = np.arange(orbits.satellites)
    cell_size = np.array(constants.SEED_CELL)
    while patch.max() >= constants.MOST_SEEDS:
        _, cell = np.unique(points // cell_size, axis=0, return_inverse=True)
        patch = cell.ravel()
        cell_size *= constants.SEED_CELL_GROWTH
    return patch


def find_patches(orbits: MeanOrbits, weights: Float64, scale: Scale, most: int) -> list[Indices]:
    """The members of at most so many patches, which between them hold all these satellites.

    The two patches that lose least score by it are merged, again and again, until they are few
    enough and each is worth its row.
    """
    if orbits.satellites == 0:
        return []
    patch = _seeds(orbits)
    sums = _Sums.of(orbits, weights, patch)
    scores = patch_scores(sums, scale)
    seeds = len(scores)

    # By [patch, patch]. It is infinite for a patch with itself, and for one that has been absorbed.
    joined_scores = patch_scores(sums.each_joined_with(np.arange(seeds)), scale)
    loss = scores[:, None] + scores - joined_scores
    np.fill_diagonal(loss, np.inf)

    is_absorbed = np.zeros(seeds, bool)
    for remaining in range(seeds, 1, -1):
        kept, absorbed = divmod(int(loss.argmin()), seeds)
        if remaining <= most and loss[kept, absorbed] > constants.WORTH_A_ROW:
            break
        patch[patch == absorbed] = kept
        is_absorbed[absorbed] = True
        sums.absorb(kept, absorbed)
        scores[kept] += scores[absorbed] - loss[kept, absorbed]

        joined_scores = patch_scores(sums.each_joined_with(np.array([kept])), scale).ravel()
        loss_with_kept = scores[kept] + scores - joined_scores
        loss_with_kept[is_absorbed] = np.inf
        loss_with_kept[kept] = np.inf
        loss[kept, :] = loss_with_kept
        loss[:, kept] = loss_with_kept
        loss[absorbed, :] = np.inf
        loss[:, absorbed] = np.inf
    return [np.flatnonzero(patch == each) for each in np.flatnonzero(~is_absorbed)]
