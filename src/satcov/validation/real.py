"""The real network's coverage, by simulation."""

import math
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from satcov.geometry import Array, Site
from satcov.orbits.ring import Ring
from satcov.orbits.snapshots import BLOCKS, Snapshots
from satcov.radio.sinr import draw_sinr_db
from satcov.validation.curves import STEP_DB, Case, Curve, threshold_grid_db

_GRID_DB = threshold_grid_db(-1000, 1000)


@dataclass(frozen=True)
class Sampling:
    seed: int
    ring_users: int
    fading_draws: int

    def rng(self, *stream: object) -> np.random.Generator:
        """A generator for one named stream, the same whatever else is in the run."""
        return np.random.default_rng([self.seed, zlib.crc32(repr(stream).encode())])


def _curve(case: Case, counts: Array, trials: Array) -> Curve:
    """From SINR counts as [block, bin]. Blocks of time are nearly independent; samples are not."""
    covered = np.cumsum(counts[:, ::-1], axis=1)[:, ::-1]
    used = np.flatnonzero(counts.any(axis=0))
    keep = slice(used[0], used[-1] + 2) if len(used) else slice(0, 2)
    by_block = covered[:, keep] / trials[:, None]
    return Curve(
        case.latitude_deg,
        case.reading,
        "real",
        "",
        _GRID_DB[keep],
        covered[:, keep].sum(axis=0) / trials.sum(),
        by_block.std(axis=0, ddof=1) / math.sqrt(BLOCKS),
    )


def simulate_real(
    constellation: str,
    snapshots: Snapshots,
    day: int,
    mask_deg: float,
    cases: Sequence[Case],
    sampling: Sampling,
    progress: Callable[[float], None] = lambda share: None,
) -> list[Curve]:
    """One curve for each case, over day 0 or day 1 of the snapshots."""
    rings = {
        case.latitude_deg: Ring.at(Site(case.latitude_deg, mask_deg), sampling.ring_users)
        for case in cases
    }
    rngs = [sampling.rng(constellation, day, case.latitude_deg, case.reading) for case in cases]
    counts = np.zeros((len(cases), BLOCKS, len(_GRID_DB)))
    trials = np.zeros((len(cases), BLOCKS))
    for block, positions in snapshots.pieces(day):
        for latitude_deg, ring in rings.items():
            skies = ring.skies(positions)
            draws = round(sampling.fading_draws * sampling.ring_users / ring.users)
            for index, case in enumerate(cases):
                if case.latitude_deg == latitude_deg:
                    sinr_db = draw_sinr_db(skies, case.link, rngs[index], draws).ravel()
                    bins = np.clip((sinr_db - _GRID_DB[0]) / STEP_DB, 0, len(_GRID_DB) - 2)
                    counts[index, block] += np.bincount(bins.astype(np.intp), None, len(_GRID_DB))
                    trials[index, block] += draws * skies.count
        progress(positions.first_instant / snapshots.instants - day)
    return [_curve(*parts) for parts in zip(cases, counts, trials, strict=True)]
