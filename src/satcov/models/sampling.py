"""Coverage of a model by simulation, as a check on its analysis."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from satcov.errors import require
from satcov.geometry import Array
from satcov.models.engine import checked_thresholds
from satcov.models.process import Process
from satcov.radio.link import Link
from satcov.radio.sinr import draw_sinr_db

_SATELLITES_AT_ONCE = 500_000


def simulate_coverage(
    model: Process, link: Link, thresholds_db: ArrayLike, skies: int = 100_000, seed: int = 1
) -> Array:
    """The share of independent skies that are covered. Its variance is p (1 - p) / skies."""
    require(skies >= 1, "skies", skies, "1 or more")
    rng = np.random.default_rng(seed)
    thresholds = checked_thresholds(thresholds_db)
    batch = max(1, int(_SATELLITES_AT_ONCE / (1 + model.intensity.mean_visible)))
    covered = np.zeros(thresholds.shape)
    for done in range(0, skies, batch):
        drawn = model.draw(rng, min(batch, skies - done))
        sinr_db = np.sort(draw_sinr_db(drawn, link, partial(link.fading.draw, rng))[0])
        covered += len(sinr_db) - np.searchsorted(sinr_db, thresholds, side="right")
    return covered / skies
