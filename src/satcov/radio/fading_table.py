"""Any fading law, tabulated: as a histogram for analysis, and as quantiles to draw."""

import math
from functools import cached_property, lru_cache, reduce
from typing import NamedTuple

import numpy as np

from satcov.caching import Cache
from satcov.geometry.arrays import Float32, Float64, Indices
from satcov.geometry.sightings import Sightings
from satcov.radio.fading import AnyLaw, ByElevation, OfElevation, Product, is_built_in
from satcov.radio.fading_row import histogram_of
from satcov.radio.histogram import Histogram

COARSEST_DB = 0.02  # the step of a histogram, unless its law is narrow
_MOST_HALVINGS = 4  # of that step, which a law with no spread at all gets
_STEPS_IN_SPREAD = 50  # that a law needs to be resolved
_MOST_BINS = 2_000_000  # over all bands; a law that would need more keeps a coarser grid
_STRATA = 2**16  # of equal chance, so that a draw takes 16 random bits
_DEGREES = np.arange(91)


class _Bands(NamedTuple):
    """A row for each band of elevation, and the band of each whole degree."""

    rows: Histogram
    by_degree: Indices


def _bands_of_product(parts: list[_Bands]) -> _Bands:
    """A band for each combination of the factors' bands that some degree has."""
    bands_by_part = [part.by_degree for part in parts]
    combinations, by_degree = np.unique(bands_by_part, axis=1, return_inverse=True)
    factors = [part.rows.take(bands) for part, bands in zip(parts, combinations, strict=True)]
    product = reduce(Histogram.times, factors)
    # A convolution by FFT leaves rounding errors of both signs.
    return _Bands(product._replace(mass=product.mass.clip(0)), by_degree.ravel())


def _bands_of_function(field: str, law: OfElevation, step_db: float, lowest_deg: int) -> _Bands:
    """A band for each degree. The user's function is not asked about those that the mask hides."""
    rows = []
    for degree in range(lowest_deg, 90):
        law_there = law.law_in_degree(field, degree)
        there = _bands(f"{field} at {degree + 0.5}°", law_there, step_db, degree)
        rows.append(there.rows.take([there.by_degree[degree]]))
    by_degree = (_DEGREES - lowest_deg).clip(0, len(rows) - 1)
    return _Bands(Histogram.stacked(rows), by_degree)


def _bands(field: str, law: AnyLaw, step_db: float, lowest_deg: int) -> _Bands:
    if isinstance(law, Product):
        return _bands_of_product([_bands(field, each, step_db, lowest_deg) for each in law.laws])
    if isinstance(law, OfElevation):
        return _bands_of_function(field, law, step_db, lowest_deg)
    if isinstance(law, ByElevation):
        rows = [histogram_of(field, each, step_db) for each in law.laws]
        return _Bands(Histogram.stacked(rows), np.searchsorted(law.edges_deg, _DEGREES, "right"))
    return _Bands(histogram_of(field, law, step_db), np.zeros_like(_DEGREES))


def _cdf_at_edges(rows: Histogram) -> Float64:
    """By [band, edge of a bin]. It starts at the chance of no power at all."""
    silent = (1 - rows.mass.sum(axis=1, keepdims=True)).clip(0)
    return np.cumsum(np.hstack([silent, rows.mass]), axis=1)


def _spread_db(rows: Histogram) -> float:
    """Ten times the narrowest tenth of any band: for a normal law, about its middle 80%."""
    narrowest_db = math.inf
    edges_db = rows.edges_db
    for cdf in _cdf_at_edges(rows):
        silent = cdf[0]
        if silent < 1:
            deciles_db = np.interp(np.linspace(silent, 1, 11), cdf, edges_db)
            narrowest_db = min(narrowest_db, float(np.diff(deciles_db).min()))
    return 10 * narrowest_db


def _halvings(spread_db: float, bins: int) -> int:
    """Of the coarsest step. The grid must resolve the law, or with no fading the geometry."""
    needed = math.log2(max(COARSEST_DB * _STEPS_IN_SPREAD / spread_db, 1))
    affordable = math.log2(max(_MOST_BINS / bins, 1))
    return min(math.ceil(needed), math.floor(affordable), _MOST_HALVINGS)


class FadingTable:
    """A law as it was when the table was made. One that ignores elevation has one band."""

    def __init__(self, field: str, law: AnyLaw, lowest_deg: int) -> None:
        coarse = _bands(field, law, COARSEST_DB, lowest_deg)
        self.spread_db = _spread_db(coarse.rows)
        self.band_count = len(coarse.rows.mass)
        self._by_degree = coarse.by_degree
        self._rows = coarse.rows
        halvings = _halvings(self.spread_db, coarse.rows.mass.size)
        if halvings > 0:
            self._rows = _bands(field, law, COARSEST_DB / 2**halvings, lowest_deg).rows
        self.step_db = self._rows.step_db
        # Room for every halving of the coarsest step, and for the step of interference.
        self._regridded: Cache[float, Histogram] = Cache(_MOST_HALVINGS + 2)

    @property
    def follows_elevation(self) -> bool:
        return self.band_count > 1

    @cached_property
    def heard(self) -> Float64:
        """Each band's chance of any power at all."""
        return np.asarray(self._rows.mass.sum(axis=1).round(9))

    def histogram(self, step_db: float) -> Histogram:
        """With a row for each band."""
        if step_db == self.step_db:
            return self._rows
        return self._regridded.get(step_db, lambda: self._rows.regridded(step_db))

    def matches(self, other: "FadingTable") -> bool:
        """Whether the two are tables of one law."""
        ours = self.histogram(COARSEST_DB)
        theirs = other.histogram(COARSEST_DB)
        return (
            ours.first == theirs.first
            and ours.mass.shape == theirs.mass.shape
            and np.array_equal(self._by_degree, other._by_degree)
            and np.allclose(ours.mass, theirs.mass, rtol=0, atol=1e-9)
        )

    def bands(self, sightings: Sightings) -> Indices:
        """Each satellite's row."""
        if not self.follows_elevation:
            return np.zeros(len(sightings.viewpoint), np.intp)
        return np.asarray(self._by_degree[sightings.sight.elevation_deg.astype(np.intp)])

    @cached_property
    def _cdf(self) -> Float64:
        return _cdf_at_edges(self._rows)

    @cached_property
    def _edges(self) -> Float64:
        return 10 ** (self._rows.edges_db / 10)

    def _quantiles(self, band: int, shares: Float64) -> Float64:
        return np.asarray(np.interp(shares, self._cdf[band], self._edges, left=0))

    @cached_property
    def _middles_of_strata(self) -> Float32:
        """The power at the middle of each stratum, for one band after another."""
        shares = (np.arange(_STRATA) + 0.5) / _STRATA
        rows = [self._quantiles(band, shares) for band in range(self.band_count)]
        return np.concatenate(rows, dtype=np.float32)

    def draw(self, rng: np.random.Generator, bands: Indices) -> Float32:
        """A power for each entry of `bands`, by inversion of the CDF from a table of strata."""
        # One 64-bit word gives four strata, which is far faster than a call for 16 bits.
        words = rng.integers(2**64, size=len(bands) // 4 + 1, dtype=np.uint64)
        stratum = words.view(np.uint16)[: len(bands)]
        entry = bands * _STRATA + stratum if self.follows_elevation else stratum
        power = self._middles_of_strata.take(entry)

        # The two strata at the ends are wide, and hold the tails, so a draw there is made exact.
        in_tails = np.flatnonzero((stratum == 0) | (stratum == _STRATA - 1))
        for band in np.unique(bands[in_tails]).tolist():
            rows = in_tails[bands[in_tails] == band]
            power[rows] = self._quantiles(band, (stratum[rows] + rng.random(len(rows))) / _STRATA)
        return power


@lru_cache(maxsize=16)
def built_in_table(law: AnyLaw) -> FadingTable:
    """A built-in law cannot change, so its table is kept, and serves every mask."""
    return FadingTable("fading", law, 0)


def tabulated(law: AnyLaw, mask_deg: float = 0, field: str = "fading") -> FadingTable:
    """The user's own law is tabulated anew each time, since it may have been changed."""
    return built_in_table(law) if is_built_in(law) else FadingTable(field, law, int(mask_deg))
