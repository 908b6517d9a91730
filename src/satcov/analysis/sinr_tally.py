"""Gathers batches of skies into the law of SINR, with its errors."""

import numpy as np

from satcov.analysis.sinr_law import SinrLaw
from satcov.geometry.arrays import Indices, sums_by
from satcov.geometry.batch import BLOCKS, Batch
from satcov.radio.channel import Channel, Served
from satcov.radio.histogram import Histogram

_WAITING_SKIES = 1_000_000


class SinrTally:
    """Fading that the rule sees cannot be integrated, and is drawn `draws` times a viewpoint."""

    def __init__(self, channel: Channel, draws: int = 1) -> None:
        self._channel, self._draws = channel, draws if channel.seen else 1
        self._step_db = channel.smoothest.step_db
        self._skies, self._boundless = np.zeros(2 * BLOCKS), np.zeros(2 * BLOCKS)
        self._waiting: list[tuple[np.ndarray, ...]] = []
        self._sinr: Histogram | None = None

    def add(self, batch: Batch) -> None:
        for _ in range(self._draws):
            served = self._channel.serve(batch.sightings, batch.rng)
            self.add_served(served, batch.spanning, batch.block)

    def add_served(self, served: Served, spanning: Indices, block: int) -> None:
        """`spanning` and `block` are as in a `Batch`."""
        self._skies[:BLOCKS] += np.bincount(spanning, minlength=BLOCKS)
        self._skies[BLOCKS + block] += len(spanning)
        rows = np.stack([spanning[served.viewpoint], np.full(len(served.band), BLOCKS + block)])
        is_bounded, is_boundless = np.isfinite(served.margin_db), served.margin_db == np.inf
        heard = self._channel.unseen.heard[served.band[is_boundless]]
        self._boundless += sums_by(rows[:, is_boundless], np.tile(heard, 2), 2 * BLOCKS)
        self._waiting.append(
            tuple(x[..., is_bounded] for x in (served.margin_db, served.band, rows))
        )
        if sum(len(margin_db) for margin_db, *_ in self._waiting) > _WAITING_SKIES:
            self._integrate_fading()

    def _integrate_fading(self) -> None:
        columns = zip(*self._waiting, strict=True)
        margin_db, band, rows = (np.concatenate(column, axis=-1) for column in columns)
        self._waiting.clear()
        fading = self._channel.unseen.histogram(self._step_db)
        for each in np.unique(band).tolist():
            mine = np.flatnonzero(band == each)
            margins = Histogram.of(margin_db[mine], 1.0, rows[:, mine], 2 * BLOCKS, self._step_db)
            sinr = margins.times(fading.take([each]))
            self._sinr = self._sinr.plus(sinr) if self._sinr else sinr

    def law(self) -> SinrLaw:
        if self._waiting:
            self._integrate_fading()
        whole = np.repeat([1 / self._skies[:BLOCKS].sum(), 0], BLOCKS)
        shares = np.vstack([whole, np.diag(1 / np.maximum(self._skies, 1))])
        sinr = self._sinr or Histogram(0, self._step_db, np.zeros((2 * BLOCKS, 1)))
        beams, spread_db = self._channel.link.own_beams, self._channel.smoothest.spread_db
        return SinrLaw(sinr.mixed(shares), shares @ self._boundless, beams, spread_db)
