"""The Earth's turn, and what its pull and its bulge do to a circular orbit. WGS72, as in SGP4."""

import numpy as np

from satcov.geometry.arrays import AnyFloat, Float64

DAY_S = 86_400
EARTH_TURN_RAD_S = 7.2921151e-5
MU_KM3_S2 = 398_600.8
J2_KM2 = 1.082616e-3 * 6378.135**2  # times the equator's radius squared
J3_DIP_KM = 7.48  # -J3 R / (2 J2): how much lower a polar orbit flies over the north pole


def orbit_rates_rad_s(radius_km: AnyFloat, inclination_rad: AnyFloat) -> tuple[Float64, Float64]:
    """Of the node, and of the phase from the node, for an orbit of this mean radius."""
    motion, bulge = np.sqrt(MU_KM3_S2 / radius_km**3), 0.75 * J2_KM2 / radius_km**2
    cos = np.cos(inclination_rad)
    return -2 * motion * bulge * cos, motion * (1 + bulge * (7 * cos**2 - 1) / 2)


def swell_km(radius_km: AnyFloat | float, inclination_rad: AnyFloat | float) -> Float64:
    """How far above its mean radius the bulge puts an orbit at the equator."""
    return np.asarray(J2_KM2 / (4 * radius_km) * np.sin(inclination_rad) ** 2)
