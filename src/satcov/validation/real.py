"""The real network's coverage, by simulation."""

import math
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from satcov.geometry import Array, Indices, Site
from satcov.orbits.ring import Ring
from satcov.orbits.snapshots import BLOCKS, Snapshots
from satcov.radio.sinr import SharedFades, draw_sinr_db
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


class _Tally:
    """SINR counts by bin, with the day's instants dealt into blocks in two ways.

    Users at one instant are correlated, so errors come from the scatter of whole blocks. Blocks
    that each span the day (every twelfth instant) give the sampling error of the day's average.
    Consecutive blocks add the constellation's own changes, and so speak for the long run.
    """

    def __init__(self) -> None:
        self.spanning = np.zeros((BLOCKS, len(_GRID_DB)))
        self.consecutive = np.zeros((BLOCKS, len(_GRID_DB)))

    def add(self, sinr_db: Array, instant: Indices, block: int) -> None:
        """`sinr_db` is [draw, sky], and `instant` is each sky's."""
        bins = np.clip((sinr_db - _GRID_DB[0]) / STEP_DB, 0, len(_GRID_DB) - 2).astype(np.intp)
        bins += instant % BLOCKS * len(_GRID_DB)
        counts = np.bincount(bins.ravel(), minlength=self.spanning.size).reshape(BLOCKS, -1)
        self.spanning += counts
        self.consecutive[block] += counts.sum(axis=0)

    def curve(self, case: Case) -> Curve:
        used = 1 + np.flatnonzero(self.spanning[:, 1:].any(axis=0))  # bin 0 holds the empty skies
        keep = slice(used[0], used[-1] + 2) if len(used) else slice(1, 3)

        def covered(counts: Array) -> Array:
            above = np.cumsum(counts[..., ::-1], axis=-1)[..., ::-1]
            return np.asarray(above[..., keep] / above[..., :1])

        errors = [
            covered(counts).std(axis=0, ddof=1) / math.sqrt(BLOCKS)
            for counts in (self.spanning, self.consecutive)
        ]
        labels = case.latitude_deg, case.reading, "real", ""
        return Curve(*labels, _GRID_DB[keep], covered(self.spanning.sum(axis=0)), *errors)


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
    tallies = [_Tally() for _ in cases]
    for block, positions in snapshots.pieces(day):
        stream = constellation, positions.first_instant
        fades = {
            law: SharedFades(law, sampling.rng(*stream, law))
            for law in {case.link.fading for case in cases}
        }
        for latitude_deg, ring in rings.items():
            skies = ring.skies(positions)
            instant = positions.first_instant + np.arange(skies.count) // ring.users
            draws = round(sampling.fading_draws * sampling.ring_users / ring.users)
            for case, tally in zip(cases, tallies, strict=True):
                if case.latitude_deg == latitude_deg:
                    sinr_db = draw_sinr_db(skies, case.link, fades[case.link.fading], draws)
                    tally.add(sinr_db, instant, block)
        progress(positions.first_instant / snapshots.instants - day)
    return [tally.curve(case) for case, tally in zip(cases, tallies, strict=True)]
