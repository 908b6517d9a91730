"""What any given coverage must be: real, from 0 to 1, and falling."""

import numpy as np
from numpy.typing import ArrayLike

from satcov.errors import SatcovError
from satcov.geometry.arrays import Float64

OVERSHOOT = 1e-3  # past 0 or 1, as numerical integration leaves
NOISE = 0.02  # a simulated curve may rise by this much where it is flat


def are_shares(values: Float64, leeway: float = OVERSHOOT) -> bool:
    return not np.any(np.abs(values - 0.5) > 0.5 + leeway)


def checked_coverage(
    thresholds: ArrayLike, values: ArrayLike, place: str, unit: str = " dB"
) -> Float64:
    """`values` as coverage from 0 to 1, one for each threshold. NaN means no value, and stays.

    `unit` follows each threshold in a message.
    """
    levels = np.ravel(np.asarray(thresholds, dtype=float))
    try:
        coverage = np.ravel(np.real_if_close(np.asarray(values, dtype=complex), tol=1e-9))
    except (TypeError, ValueError):
        raise _not_real(values, place) from None
    if values is None or np.iscomplexobj(coverage):
        raise _not_real(values, place)
    if coverage.size != levels.size:
        raise SatcovError(
            f"{place}: {coverage.size} coverage values for {levels.size} thresholds. "
            "Give one for each."
        )
    known = np.array([i for i in np.argsort(levels) if not np.isnan(coverage[i])], dtype=int)
    if not known.size:
        hint = f" Thresholds are in{unit}." if unit else ""
        raise SatcovError(f"{place}: coverage is NaN at every threshold.{hint}")
    _refuse_out_of_range(levels[known], coverage[known], place, unit)
    coverage = np.clip(coverage, 0, 1)
    if rises(coverage[known]):
        first, last = (f"{coverage[at]:g} at {levels[at]:g}{unit}" for at in known[[0, -1]])
        raise SatcovError(
            f"{place}: coverage rises from {first} to {last}, but must fall. If this is outage, "
            "give 1 minus it."
        )
    return np.asarray(coverage, dtype=float).reshape(np.shape(thresholds))


def _not_real(values: object, place: str) -> SatcovError:
    return SatcovError(f"{place}: coverage is {values!r:.60}. Give real numbers from 0 to 1.")


def rises(values: Float64) -> bool:
    first = values[0]
    last = values[-1]
    # The tail of an outage curve rises by less than the noise, but many times over.
    is_tail = last > max(2 * first, 1e-9) and np.all(np.diff(values) >= 0)
    return bool(last - first > NOISE or is_tail)


def _refuse_out_of_range(thresholds: Float64, values: Float64, place: str, unit: str) -> None:
    if are_shares(values):
        return
    worst = np.argmax(np.abs(values - 0.5))
    in_percent = values[worst] > 2 and are_shares(values / 100, NOISE)
    way_out = "If it is in percent, divide it by 100." if in_percent else "Check how it was made."
    raise SatcovError(
        f"{place}: coverage is {values[worst]:g} at {thresholds[worst]:g}{unit}, but must be "
        f"from 0 to 1. {way_out}"
    )
