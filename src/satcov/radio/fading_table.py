"""Any fading law, tabulated: as a histogram for analysis, and as quantiles to draw."""

import math
from functools import cached_property, lru_cache, reduce
from typing import NamedTuple

import numpy as np

from satcov.geometry.arrays import Float32, Float64, Indices
from satcov.geometry.sightings import Sightings
from satcov.radio.fading import AnyLaw, ByElevation, OfElevation, Product, is_built_in
from satcov.radio.fading_row import histogram_of
from satcov.radio.histogram import Histogram
from satcov.radio.own_parts import called

COARSEST_DB = 0.02
_HALVINGS = 4
_STEPS_IN_SPREAD = 50
_MOST_BINS = 2_000_000  # over all bands; a law that would need more keeps a coarser grid
_STRATA = 2**16
_DEGREES = np.arange(91)


class _Bands(NamedTuple):
    """A row for each band of elevation, and the band of each whole degree."""

    rows: Histogram
    by_degree: Indices


def _bands(field: str, law: AnyLaw, step_db: float, lowest_deg: int) -> _Bands:
    """The user's function is not asked about elevations that the mask hides."""
    if isinstance(law, Product):
        parts = [_bands(field, each, step_db, lowest_deg) for each in law.laws]
        joint, by_degree = np.unique([x.by_degree for x in parts], axis=1, return_inverse=True)
        rows = [x.rows.take(bands) for x, bands in zip(parts, joint, strict=True)]
        product = reduce(Histogram.times, rows)
        return _Bands(product._replace(mass=product.mass.clip(0)), by_degree.ravel())
    if isinstance(law, ByElevation):
        rows = [histogram_of(field, each, step_db) for each in law.laws]
        return _Bands(Histogram.stacked(rows), np.searchsorted(law.edges_deg, _DEGREES, "right"))
    if isinstance(law, OfElevation):
        rows = []
        for degree in range(lowest_deg, 90):
            there = law.read(called(field, law.function, degree + 0.5))
            inner = _bands(f"{field} at {degree + 0.5}°", there, step_db, degree)
            rows.append(inner.rows.take(inner.by_degree[[degree]]))
        return _Bands(Histogram.stacked(rows), (_DEGREES - lowest_deg).clip(0, len(rows) - 1))
    return _Bands(histogram_of(field, law, step_db), 0 * _DEGREES)


def _running(rows: Histogram) -> tuple[Float64, Float64]:
    """The CDF by [band, edge of a bin], and the edges in dB."""
    silent = (1 - rows.mass.sum(axis=1, keepdims=True)).clip(0)
    return np.cumsum(np.hstack([silent, rows.mass]), axis=1), rows.edges_db


def _spread_db(rows: Histogram) -> float:
    """Ten times the narrowest tenth of any band: for a normal law, about its middle 80%."""
    below, edges_db = _running(rows)
    deciles = [np.interp(np.linspace(row[0], 1, 11), row, edges_db) for row in below if row[0] < 1]
    return 10 * float(np.diff(deciles).min()) if deciles else math.inf


class FadingTable:
    """A law as it was when the table was made. One that ignores elevation has one band."""

    def __init__(self, field: str, law: AnyLaw, lowest_deg: int) -> None:
        rows, self._by_degree = _bands(field, law, COARSEST_DB, lowest_deg)
        self.spread_db, self.band_count = _spread_db(rows), len(rows.mass)
        # The grid must resolve the law, or with no fading the geometry.
        needed = math.log2(max(COARSEST_DB * _STEPS_IN_SPREAD / self.spread_db, 1))
        affordable = math.log2(max(_MOST_BINS / rows.mass.size, 1))
        if halvings := min(math.ceil(needed), int(affordable), _HALVINGS):
            rows = _bands(field, law, COARSEST_DB / 2**halvings, lowest_deg).rows
        self.step_db = rows.step_db
        self._histograms = {self.step_db: rows}

    @property
    def follows_elevation(self) -> bool:
        return self.band_count > 1

    @cached_property
    def heard(self) -> Float64:
        """Each band's chance of any power at all."""
        return np.asarray(self.histogram(self.step_db).mass.sum(axis=1).round(9))

    def histogram(self, step_db: float) -> Histogram:
        if step_db not in self._histograms:
            self._histograms[step_db] = self._histograms[self.step_db].regridded(step_db)
        return self._histograms[step_db]

    def matches(self, other: "FadingTable") -> bool:
        ours, theirs = self.histogram(COARSEST_DB), other.histogram(COARSEST_DB)
        return (
            (ours.first, ours.mass.shape) == (theirs.first, theirs.mass.shape)
            and np.array_equal(self._by_degree, other._by_degree)
            and np.allclose(ours.mass, theirs.mass, rtol=0, atol=1e-9)
        )

    def bands(self, sightings: Sightings) -> Indices:
        """Each satellite's row."""
        if not self.follows_elevation:
            return np.zeros(len(sightings.viewpoint), np.intp)
        return np.asarray(self._by_degree[sightings.sight.elevation_deg.astype(np.intp)])

    @cached_property
    def _cdfs(self) -> tuple[Float64, Float64]:
        below, edges_db = _running(self.histogram(self.step_db))
        return below, 10 ** (edges_db / 10)

    def _quantiles(self, band: int, share: Float64) -> Float64:
        below, edges = self._cdfs
        return np.asarray(np.interp(share, below[band], edges, left=0))

    @cached_property
    def _strata(self) -> Float32:
        middles = (np.arange(_STRATA) + 0.5) / _STRATA
        rows = [self._quantiles(band, middles) for band in range(self.band_count)]
        return np.concatenate(rows, dtype=np.float32)

    def draw(self, rng: np.random.Generator, bands: Indices) -> Float32:
        """By inversion. A stratum goes by its middle, but for the two wide ones at the ends."""
        words = rng.integers(2**64, size=len(bands) // 4 + 1, dtype=np.uint64)
        stratum = words.view(np.uint16)[: len(bands)]
        power = self._strata.take(bands * _STRATA + stratum if self.follows_elevation else stratum)
        outer = np.flatnonzero(stratum + np.uint16(1) <= 1)
        for band in np.unique(bands[outer]).tolist():
            rows = outer[bands[outer] == band]
            power[rows] = self._quantiles(band, (stratum[rows] + rng.random(len(rows))) / _STRATA)
        return power


@lru_cache(maxsize=16)
def built_in_table(law: AnyLaw) -> FadingTable:
    return FadingTable("fading", law, 0)


def tabulated(law: AnyLaw, mask_deg: float = 0, field: str = "fading") -> FadingTable:
    """The user's own law is tabulated anew each time, since it may have been changed."""
    return built_in_table(law) if is_built_in(law) else FadingTable(field, law, int(mask_deg))
