"""Gathers simulated skies into a law of SINR, with its errors."""

import numpy as np

from satcov.geometry.arrays import Indices
from satcov.geometry.sightings import Sightings
from satcov.radio.fading import NoFading
from satcov.radio.fading_table import tabulated
from satcov.radio.histogram import Histogram
from satcov.radio.link import Link
from satcov.radio.sinr import serve
from satcov.radio.sinr_law import BLOCKS, SinrLaw

_WAITING_SKIES = 1_000_000


class Tally:
    """Users at one instant are correlated, so errors come from the scatter of whole blocks.

    Each sky is dealt into a block in two ways. Blocks that each span the day give the sampling
    error of the day's average. Consecutive ones add the constellation's own changes.
    """

    def __init__(self, link: Link) -> None:
        self._link = link
        self._fading = tabulated(NoFading() if link.association.sees_fading else link.fading)
        self._step_db = tabulated(link.fading).step_db
        self._skies, self._boundless = np.zeros(2 * BLOCKS), np.zeros(2 * BLOCKS)
        self._waiting: list[tuple[np.ndarray, ...]] = []
        self._sinr: Histogram | None = None

    def add(
        self, sightings: Sightings, rng: np.random.Generator, spanning: Indices, block: int
    ) -> None:
        """`spanning` is each sky's block of the first kind, and `block` that of the second."""
        served = serve(sightings, self._link, rng)
        spanning_of_served, bounded = spanning[served.viewpoint], np.isfinite(served.margin_db)
        for counts, blocks in (
            (self._skies, spanning),
            (self._boundless, spanning_of_served[~bounded]),
        ):
            counts[:BLOCKS] += np.bincount(blocks, minlength=BLOCKS)
            counts[BLOCKS + block] += len(blocks)
        rows = np.stack([spanning_of_served, np.full(len(bounded), BLOCKS + block)])
        band = served.band * self._fading.follows_elevation
        self._waiting.append((served.margin_db[bounded], band[bounded], rows[:, bounded]))
        if sum(len(margin_db) for margin_db, *_ in self._waiting) > _WAITING_SKIES:
            self._integrate_fading()

    def _integrate_fading(self) -> None:
        margin_db, band, rows = (
            np.concatenate(x, axis=-1) for x in zip(*self._waiting, strict=True)
        )
        self._waiting.clear()
        fading = self._fading.histogram(self._step_db)
        for each in np.unique(band).tolist():
            mine = np.flatnonzero(band == each)
            margins = Histogram.of(margin_db[mine], 1.0, rows[:, mine], 2 * BLOCKS, self._step_db)
            sinr = margins.times(fading._replace(mass=fading.mass[each : each + 1]))
            self._sinr = self._sinr.plus(sinr) if self._sinr else sinr

    def law(self) -> SinrLaw:
        if self._waiting:
            self._integrate_fading()
        whole = np.repeat([1 / self._skies[:BLOCKS].sum(), 0], BLOCKS)
        shares = np.vstack([whole, np.diag(1 / np.maximum(self._skies, 1))])
        sinr = self._sinr or Histogram(0, self._step_db, np.zeros((2 * BLOCKS, 1)))
        return SinrLaw(sinr.mixed(shares), shares @ self._boundless, self._link.beam_reuse)
