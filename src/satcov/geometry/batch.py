"""Some whole viewpoints of a sky, real or drawn. Every metric is worked out a batch at a time."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from satcov.geometry.arrays import Indices
from satcov.geometry.sightings import Sightings

BLOCKS = 12  # of a simulation, whose scatter gives its standard error


class Batch(NamedTuple):
    """Users at one instant are correlated, so errors come from the scatter of whole blocks.

    A viewpoint is dealt into a block in two ways. Blocks that each span the day give the sampling
    error of the day's average. Consecutive ones add the constellation's own changes.
    """

    sightings: Sightings
    rng: np.random.Generator  # for the link's draws
    first_viewpoint: int
    spanning: Indices  # each viewpoint's block of the first kind
    block: int  # and that of the second, which they all share
    identity: Callable[[], dict[str, np.ndarray]] = dict  # columns that only a real sky knows
