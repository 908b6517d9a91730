"""A table of independent Walker shells, whose generating functional is found by quadrature.

Choi and Baccelli treat a Walker shell as one rigid pattern with a uniform shift (arXiv:2412.01610).
The rows of a table are shifted independently, so the table's functional is the product of theirs.
docs/models.md derives it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from satcov.caching import Cache
from satcov.errors import require
from satcov.geometry.arrays import Complex
from satcov.models.filling import Filling, exact_filling
from satcov.models.intensity import Cloud
from satcov.models.lattice import Lattice
from satcov.models.poisson_shells import rows_intensity
from satcov.models.process import Functional, Partition, Process
from satcov.models.row_functional import RowFunctional
from satcov.models.row_orbits import is_rigid, slot_count
from satcov.models.row_quadrature import RowQuadrature, Size, row_quadrature
from satcov.models.shell_row import ShellRow

# The size of the quadrature, chosen with benchmarks/quadrature.py. The work follows the number of
# visible points, so a sparse table, whose gaps need many patterns, can afford them.
_POINTS = 20_000
_FEWEST_PATTERNS = 370
_GAP_PATTERNS = 100_000  # divided by the square of the mean number visible
_MOST_PATTERNS = 45_000
_PLACES = 20_000  # for a row with no slots that is all that the user sees
_PLACES_PER_SATELLITE = 400  # in view, so that the nearest of a dense row is still resolved
_TURNS = 32
_MAIN_ROW_INFLUENCE = 0.8
_PATTERNS_IN_GAPS = 600
_MOST_POINTS_FOR_GAPS = 400_000
_FEWEST_TURNS = 12

# Beyond these a curve takes many seconds, or the quadrature is no better than a simulation.
_MOST_ROWS = 100
_MOST_PLANES = 1000
_MOST_SLOTS_IN_VIEW = 3000
_MOST_SCATTER = 0.1  # of the spacing of the slots

_NO_VOID = 1e-10  # skies whose first satellite comes later than is this likely are left out
_ARGUMENTS_AT_ONCE = 32  # of the Laplace transform, which bounds the memory


def are_independent(rows: Sequence[ShellRow]) -> bool:
    """Whether no two rows are tied to each other, by both stating a node or both a phase."""
    with_node = [row for row in rows if row.node_deg is not None]
    with_phase = [row for row in rows if row.phase_deg is not None]
    return len(with_node) <= 1 and len(with_phase) <= 1


class _RowInView(NamedTuple):
    row: ShellRow
    mean_visible: float

    @property
    def filled_share(self) -> float:
        return self.row.satellites / slot_count(self.row)


class _AnalysedRow(NamedTuple):
    quadrature: RowQuadrature
    filling: Filling
    cloud: Cloud


@dataclass(frozen=True, repr=False)
class Walker(Lattice, Process):
    """The same random sky as the `Lattice` of these rows, whose sampler it keeps."""

    fineness: int = 1  # so many times the usual number of nodes
    _refined: Cache[int, "Walker"] = field(
        default_factory=lambda: Cache(2), compare=False, init=False
    )
    follows_points = True

    def __post_init__(self) -> None:
        super().__post_init__()
        wanted = "independent: at most one may state node_deg, and at most one phase_deg"
        require(are_independent(self.rows), "shells", "tied to each other", wanted)

    @property
    def kind(self) -> str:
        return "Walker model"

    def __repr__(self) -> str:
        return Process.__repr__(self)

    @cached_property
    def _in_view(self) -> list[_RowInView]:
        """The rows that the user ever sees."""
        rows = [_RowInView(x, rows_intensity([x], self.site).mean_visible) for x in self.rows]
        return [row for row in rows if row.mean_visible > 0]

    @cached_property
    def _slots_in_view(self) -> float:
        return sum(row.mean_visible / row.filled_share for row in self._in_view)

    @property
    def obstacles(self) -> list[str]:
        if len(self.rows) > _MOST_ROWS:
            return [f"over {_MOST_ROWS} rows"]
        found = []
        if self._slots_in_view > _MOST_SLOTS_IN_VIEW:
            found.append(f"over {_MOST_SLOTS_IN_VIEW} slots in view")
        for row, _ in self._in_view:
            if (row.planes or 0) > _MOST_PLANES:
                found.append(f"over {_MOST_PLANES} planes in a row")
            if not row.satellites_per_plane:
                if row.phase_deg is not None:
                    found.append("a train (phase_deg without satellites_per_plane)")
            elif (row.scatter_deg or 0) > _MOST_SCATTER * 360 / row.satellites_per_plane:
                found.append(f"a scatter_deg of over {_MOST_SCATTER:g} of the slots' spacing")
        return found

    def refined(self, times: int) -> "Walker":
        # A dense table gains little from more nodes, and could not hold them.
        affordable = int(_MOST_SLOTS_IN_VIEW / max(self._slots_in_view, 1))
        times = min(times, affordable)
        if times <= 1:
            return self
        return self._refined.get(times, lambda: replace(self, fineness=times))

    def _size(self, in_view: _RowInView, influence: float) -> Size:
        for_gaps = _GAP_PATTERNS / self.intensity.mean_visible**2
        patterns = max(_POINTS / self._slots_in_view, for_gaps, _FEWEST_PATTERNS)
        places = max(_PLACES * influence, _PLACES_PER_SATELLITE * in_view.mean_visible)
        return Size(
            patterns=self.fineness * min(patterns, _MOST_PATTERNS),
            places=self.fineness * places,
            turns=math.sqrt(self.fineness) * max(_TURNS * influence, _FEWEST_TURNS),
        )

    def _quadrature(self, in_view: _RowInView, influence: float) -> RowQuadrature:
        size = self._size(in_view, influence)
        quadrature = row_quadrature(in_view.row, self.site, size, in_view.mean_visible)
        if not is_rigid(in_view.row) or influence < _MAIN_ROW_INFLUENCE:
            return quadrature
        # Rare gaps in the main row set the floor of the outage, so enough nodes must fall in them.
        in_gaps = np.count_nonzero(
            np.bincount(quadrature.pattern, minlength=len(quadrature.weight)) == 0
        )
        if not 0 < in_gaps < _PATTERNS_IN_GAPS:
            return quadrature
        affordable = _MOST_POINTS_FOR_GAPS / len(quadrature.pattern)
        times = min(_PATTERNS_IN_GAPS / in_gaps, affordable)
        size = size._replace(patterns=len(quadrature.weight) * max(times, 1))
        return row_quadrature(in_view.row, self.site, size, in_view.mean_visible)

    @cached_property
    def _analysed(self) -> list[_AnalysedRow]:
        """The geometry of each row in view, which every link then uses."""
        analysed = []
        for in_view in self._in_view:
            row = in_view.row
            share = in_view.mean_visible / self.intensity.mean_visible
            # A low row serves more often than its share of the visible satellites suggests.
            influence = math.sqrt(share)
            quadrature = self._quadrature(in_view, influence)
            filling = exact_filling(row.satellites, slot_count(row), influence)
            cloud = quadrature.cloud(in_view.filled_share)
            analysed.append(_AnalysedRow(quadrature, filling, cloud))
        return analysed

    @property
    def clouds(self) -> tuple[Cloud, ...]:
        return tuple(row.cloud for row in self._analysed)

    def _product_of_rows(self, partition: Partition, cells: int) -> Functional:
        """The functional at the edges of the first so many cells, and constant beyond them."""
        factors = []
        for index, row in enumerate(self._analysed):
            cell_of_point = partition.cells_of_cloud(index)
            if np.any(cell_of_point >= 0):
                factors.append(RowFunctional(row.quadrature, row.filling, cell_of_point, cells))

        def functional(loss: Complex) -> Complex:
            product = np.ones((len(loss), loss.shape[1] + 1), loss.dtype)
            for first in range(0, len(loss), _ARGUMENTS_AT_ONCE):
                arguments = slice(first, first + _ARGUMENTS_AT_ONCE)
                for factor in factors:
                    product[arguments, : cells + 1] *= factor(loss[arguments])
            product[:, cells + 1 :] = product[:, cells, None]
            return product

        return functional

    def functional(self, partition: Partition) -> Functional:
        # In a regular pattern the first satellite is never far, which saves most of the cells.
        cells = partition.t.shape[1] - 1
        void = self._product_of_rows(partition, cells)(np.zeros((1, cells)))[0]
        cells_that_serve = np.flatnonzero(np.abs(np.diff(void)) > _NO_VOID)
        return self._product_of_rows(partition, int(cells_that_serve.max(initial=0)) + 1)
