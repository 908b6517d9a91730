"""How much each satellite matters, when the table has too few rows for them all."""

import numpy as np

from satcov.fitting.shells import constants
from satcov.geometry.arrays import Float64
from satcov.orbits.mean_orbits import MeanOrbits


def service_weights(orbits: MeanOrbits) -> Float64:
    """Each satellite's share of the fleet's service, if all latitudes count alike. They sum to 1.

    A few polar satellites then weigh as much as thousands that crowd the middle latitudes.
    """
    # By symmetry a quarter of an orbit is enough. On it, sin(latitude) = sin(i) sin(u).
    samples = constants.QUARTER_ORBIT_SAMPLES
    argument_deg = 90 * (np.arange(samples) + 0.5) / samples
    sines = np.outer(np.sin(np.radians(orbits.inclination_deg)), np.sin(np.radians(argument_deg)))
    zone = (np.degrees(np.arcsin(sines)) // constants.LATITUDE_ZONE_DEG).astype(np.intp)

    # Each zone's service is shared equally among the samples that fall in it.
    samples_in_zone = np.bincount(zone.ravel())
    shares = (1 / samples_in_zone[zone]).sum(axis=1)
    # A lower satellite is more often the nearest.
    weights = shares / orbits.altitude_km
    return np.asarray(weights / weights.sum())
