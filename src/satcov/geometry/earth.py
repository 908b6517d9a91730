"""The Earth's rotation, and what its gravity and oblateness do to a circular orbit.

The constants are those of WGS72, as in SGP4: Hoots and Roehrich, Spacetrack Report No. 3 (1980).
"""

from typing import NamedTuple

import numpy as np

from satcov.geometry.arrays import AnyFloat, Float64

DAY_S = 86_400
EARTH_TURN_RAD_S = 7.2921151e-5
MU_KM3_S2 = 398_600.8
J2_KM2 = 1.082616e-3 * 6378.135**2  # J2, times the square of the equatorial radius R
# -J3 R / (2 J2), the semi-major axis times the eccentricity of a frozen polar orbit. Its perigee is
# in the north, so it flies this much below its mean radius over the north pole.
J3_DIP_KM = 7.48


class OrbitRates(NamedTuple):
    """The secular rates of a circular orbit, in rad/s."""

    raan: Float64
    argument_of_latitude: Float64


def orbit_rates_rad_s(radius_km: AnyFloat, inclination_rad: AnyFloat) -> OrbitRates:
    """The rates of an orbit whose radius, averaged over a revolution, is r.

    With k = (3/4) J2 (R / r)², the first-order secular rates (Vallado, Fundamentals of
    Astrodynamics and Applications, chapter 9) of an orbit of semi-major axis a are

        RAAN:                   -2 n k cos i
        argument of latitude:   n [1 + k (8 cos² i - 2)],    n = √(μ / a³).

    The second looks different below because we are given r and not a. SGP4's short-period terms
    make r = a [1 - k (3 cos² i - 1)], so n = √(μ / r³) [1 - (3/2) k (3 cos² i - 1)], and the two
    brackets multiply to 1 + k (7 cos² i - 1) / 2.
    """
    mean_motion = np.sqrt(MU_KM3_S2 / radius_km**3)
    k = 0.75 * J2_KM2 / radius_km**2
    cos_i = np.cos(inclination_rad)
    return OrbitRates(
        raan=-2 * mean_motion * k * cos_i,
        argument_of_latitude=mean_motion * (1 + k * (7 * cos_i**2 - 1) / 2),
    )


def equatorial_rise_km(radius_km: AnyFloat | float, inclination_rad: AnyFloat | float) -> Float64:
    """How far above its mean radius an orbit crosses the equator.

    It is the amplitude of SGP4's short-period term in the radius, J2 R² sin² i cos 2u / (4 r),
    where u is the argument of latitude.
    """
    return np.asarray(J2_KM2 / (4 * radius_km) * np.sin(inclination_rad) ** 2)
