"""The kinds of array that the package passes round."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Float64 = NDArray[np.float64]
Float32 = NDArray[np.float32]
AnyFloat = NDArray[Any]  # of either precision
Complex = NDArray[Any]  # real or complex: real arguments keep the faster real arithmetic
Indices = NDArray[np.intp]


def sums_by(index: Indices, weights: AnyFloat, count: int = 0) -> Float64:
    """The sum of the weights at each index, for at least `count` of them."""
    return np.asarray(np.bincount(index.ravel(), weights.ravel(), count), float)
