"""Solving for one parameter that must stay within bounds."""

from collections.abc import Callable

import scipy


def root_or_nearer_end(
    rising: Callable[[float], float], ends: tuple[float, float], tolerance: float
) -> float:
    """Where a rising function is 0, or the end at which it comes closest."""
    low, high = ends
    if rising(low) >= 0:
        return low
    if rising(high) <= 0:
        return high
    return float(scipy.optimize.brentq(rising, low, high, xtol=tolerance))
