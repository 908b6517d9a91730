"""A user's numbers as an array, or a refusal that names the argument."""

import numpy as np

from satcov.errors import require
from satcov.geometry.arrays import Float64


def as_numbers(name: str, given: object, wanted: str = "one or more numbers") -> Float64:
    """An array of floats, of the same shape. Nothing in it is NaN."""
    try:
        numbers = np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        numbers = np.array(np.nan)
    require(not np.isnan(numbers).any(), name, given, wanted)
    return numbers
