"""Any fading law, tabulated from its CDF: as a histogram for analysis, and as quantiles to draw."""

import math
from functools import cached_property, lru_cache

import numpy as np

from satcov.errors import require
from satcov.geometry.arrays import Float32, Float64, Indices
from satcov.geometry.sightings import Sightings
from satcov.radio.fading import ByElevation, Fading
from satcov.radio.histogram import Histogram

COARSEST_DB = 0.02
_HALVINGS = 4
_STEPS_IN_SPREAD = 50
_TAIL = 1e-10
_REACH_DB = -1200, 200  # the lower tail of a Gamma law of shape 0.1 is that long
_STRATA = 2**16


def _bracket_db(law: Fading, low_share: float, high_share: float) -> tuple[float, float]:
    """Powers below and above the two quantiles, and close to them however narrow the law is."""
    low_db, high_db = map(float, _REACH_DB)
    for _ in range(3):
        grid_db = np.linspace(low_db, high_db, 101)
        below = law.cdf(10 ** (grid_db / 10))
        low_db = grid_db[max(0, int(np.argmax(below > low_share)) - 1)]
        high_db = grid_db[np.argmax(below >= high_share)]
    return low_db, high_db


class FadingTable:
    """A row for each band of elevation; a law that ignores elevation has one."""

    def __init__(self, fading: Fading | ByElevation) -> None:
        self.laws = (fading,) if isinstance(fading, Fading) else fading.laws
        self._edges_deg = () if isinstance(fading, Fading) else fading.edges_deg
        self.follows_elevation = bool(self._edges_deg)
        for law in self.laws:
            none, few, every = law.cdf(10 ** (np.array([_REACH_DB[0], -200, _REACH_DB[1]]) / 10))
            usable = none <= _TAIL and few < 0.5 and every >= 1 - _TAIL
            wanted = "a law of power within 200 dB of 1, with a shape of 0.1 or more"
            require(usable, "fading", law, wanted)
        self._histograms: dict[float, Histogram] = {}

    @cached_property
    def spread_db(self) -> float:
        """The least range, of any band, that holds the middle 80% of the power."""
        return min(high - low for low, high in (_bracket_db(law, 0.1, 0.9) for law in self.laws))

    @cached_property
    def step_db(self) -> float:
        """A grid that resolves the law, or with no fading the geometry."""
        needed = math.log2(COARSEST_DB * _STEPS_IN_SPREAD / max(self.spread_db, 1e-9))
        return COARSEST_DB / (1 << min(max(math.ceil(needed), 0), _HALVINGS))

    def histogram(self, step_db: float) -> Histogram:
        if not self._histograms:
            parts = Histogram.aligned([self._row(law) for law in self.laws])
            whole = parts[0]._replace(mass=np.vstack([part.mass for part in parts]))
            self._histograms[self.step_db] = whole
        if step_db not in self._histograms:
            self._histograms[step_db] = self._histograms[self.step_db].regridded(step_db)
        return self._histograms[step_db]

    def _row(self, law: Fading) -> Histogram:
        low_db, high_db = _bracket_db(law, _TAIL, 1 - _TAIL)
        first, last = round(low_db / self.step_db), round(high_db / self.step_db)
        below = law.cdf(10 ** ((np.arange(first, last) + 0.5) * self.step_db / 10))
        mass = np.diff(np.maximum.accumulate(np.clip(below, 0, 1)), prepend=0, append=1)
        return Histogram(first, self.step_db, mass[None])

    def bands(self, sightings: Sightings) -> Indices:
        """Each satellite's row."""
        if not self.follows_elevation:
            return np.zeros(len(sightings.viewpoint), np.intp)
        by_degree = np.searchsorted(self._edges_deg, np.arange(91), side="right")
        return np.asarray(by_degree[sightings.sight.elevation_deg.astype(np.intp)])

    @cached_property
    def _cdfs(self) -> tuple[Float64, Float64]:
        """By [band, edge], and the power at each edge."""
        table = self.histogram(self.step_db)
        edges_db = (np.arange(table.first, table.end + 1) - 0.5) * self.step_db
        return np.cumsum(np.pad(table.mass, [(0, 0), (1, 0)]), axis=1), 10 ** (edges_db / 10)

    def _quantiles(self, band: int, share: Float64) -> Float64:
        below, edges = self._cdfs
        return np.asarray(np.interp(share, below[band], edges))

    @cached_property
    def _strata(self) -> Float32:
        middles = (np.arange(_STRATA) + 0.5) / _STRATA
        rows = [self._quantiles(band, middles) for band in range(len(self.laws))]
        return np.concatenate(rows, dtype=np.float32)

    def draw(self, rng: np.random.Generator, bands: Indices) -> Float32:
        """By inversion. A stratum goes by its middle, but for the two wide ones at the ends."""
        stratum = rng.bit_generator.random_raw(len(bands) // 4 + 1).view(np.uint16)[: len(bands)]
        power = self._strata.take(bands * _STRATA + stratum if self.follows_elevation else stratum)
        outer = np.flatnonzero(stratum + np.uint16(1) <= 1)
        for band in np.unique(bands[outer]).tolist():
            rows = outer[bands[outer] == band]
            power[rows] = self._quantiles(band, (stratum[rows] + rng.random(len(rows))) / _STRATA)
        return power


@lru_cache(maxsize=16)
def tabulated(fading: Fading | ByElevation) -> FadingTable:
    return FadingTable(fading)
