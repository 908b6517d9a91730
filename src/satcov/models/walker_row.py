"""One row of a Walker model as one user sees it: its quadrature, and its functional."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from satcov.geometry.arrays import Complex, Float64, Indices
from satcov.models.binomial import binomial_functional
from satcov.models.filling import exact_filling
from satcov.models.intensity import Cloud
from satcov.models.latitude import Zonal
from satcov.models.process import Functional
from satcov.models.row_functional import RowFunctional
from satcov.models.row_orbits import goes_all_round, is_rigid, slot_count
from satcov.models.row_quadrature import RowQuadrature, Size, row_quadrature
from satcov.models.shell_row import ShellRow

# The size of the quadrature. benchmarks/quadrature.py measures the error that these leave.
_PLACES = 20_000  # for a row with no slots that is all that the user sees
_PLACES_PER_SATELLITE = 400  # in view, so that the nearest of a dense row is still resolved
_UNITS = 384  # likewise, for a row that is not rigid
_FEWEST_UNITS = 72

# Rare gaps in the main row set the floor of the outage, so enough patterns must fall in them.
_MAIN_ROW_SHARE = 2 / 3  # of the visible satellites
_PATTERNS_IN_GAPS = 600
_MOST_POINTS_FOR_GAPS = 400_000


@dataclass(frozen=True, eq=False)
class WalkerRow:
    """The geometry is worked out when first needed, and then serves every link."""

    row: ShellRow
    intensity: Zonal
    share: float  # of the table's visible satellites
    patterns: float  # about how many the quadrature takes, if the row has slots
    fineness: int  # so many times the usual number of nodes

    @property
    def _influence(self) -> float:
        """More than its share, since a low row serves more often than its numbers suggest."""
        return math.sqrt(self.share)

    @property
    def is_binomial(self) -> bool:
        """Whether its satellites are independent, so that their mean count is all that matters."""
        return not self.row.planes and goes_all_round(self.row)

    @cached_property
    def _quadrature(self) -> RowQuadrature:
        site = self.intensity.site
        mean_visible = self.intensity.mean_visible
        places = max(_PLACES * self._influence, _PLACES_PER_SATELLITE * mean_visible)
        size = Size(
            patterns=self.fineness * self.patterns,
            places=self.fineness * places,
            units=math.sqrt(self.fineness) * max(_UNITS * self._influence, _FEWEST_UNITS),
        )
        quadrature = row_quadrature(self.row, site, size, mean_visible)
        if not is_rigid(self.row) or self.share < _MAIN_ROW_SHARE:
            return quadrature

        patterns = len(quadrature.weight)
        points = len(quadrature.pattern)
        in_gaps = patterns - np.count_nonzero(np.bincount(quadrature.pattern))
        if not 0 < in_gaps < _PATTERNS_IN_GAPS or not 0 < points < _MOST_POINTS_FOR_GAPS:
            return quadrature
        times = min(_PATTERNS_IN_GAPS / in_gaps, _MOST_POINTS_FOR_GAPS / points)
        return row_quadrature(
            self.row, site, size._replace(patterns=times * patterns), mean_visible
        )

    @cached_property
    def cloud(self) -> Cloud:
        """The points of the quadrature."""
        return self._quadrature.cloud(self.row.satellites / slot_count(self.row))

    def functional_of_count(self, t: Float64, cells: int) -> Functional:
        """For a binomial row, at the edges of the first so many cells."""

        def functional(loss: Complex) -> Complex:
            return binomial_functional(self.row.satellites, t, loss)[:, : cells + 1]

        return functional

    def functional_of_points(self, cell_of_point: Indices, cells: int) -> Functional:
        """For any row, at the edges of the first so many cells."""
        if not np.any(cell_of_point >= 0):  # the link bars the whole row
            return lambda loss: np.ones((len(loss), cells + 1))
        filling = exact_filling(self.row.satellites, slot_count(self.row), self._influence)
        return RowFunctional(self._quadrature, filling, cell_of_point, cells)
