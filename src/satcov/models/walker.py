"""A table of independent Walker shells, whose generating functional is found by quadrature.

Choi and Baccelli treat a Walker shell as one rigid pattern with a uniform shift (arXiv:2412.01610).
The rows of a table are shifted independently, so the table's functional is the product of theirs.
docs/models.md derives it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from satcov.caching import Cache
from satcov.errors import require
from satcov.geometry.arrays import Complex
from satcov.models.intensity import Cloud, Intensity
from satcov.models.lattice import Lattice
from satcov.models.poisson_shells import rows_intensity
from satcov.models.process import Functional, Partition, Process
from satcov.models.row_orbits import slot_count
from satcov.models.shell_row import ShellRow
from satcov.models.walker_row import WalkerRow

# How many patterns a row with slots takes. The work follows the number of visible points, so a
# sparse table, whose gaps need many patterns, can afford them.
_POINTS = 20_000  # over all rows
_FEWEST_PATTERNS = 370
_GAP_PATTERNS = 100_000  # divided by the square of the mean number of slots in view
_MOST_PATTERNS = 45_000
_MOST_POINTS = 1_000_000  # when a finer quadrature is asked for
_LEVELS = 16  # at most, into which the mean density cuts a band of altitude

# Beyond these a curve takes many seconds, or the quadrature is no better than a simulation.
_MOST_ROWS = 100
_MOST_PLANES = 1000
_MOST_SLOTS_IN_VIEW = 3000
_MOST_SCATTER = 0.1  # of the spacing of the slots

_NEVER_SERVES = 1e-10  # the last cells are left out while each is less likely than this to serve


def are_independent(rows: Sequence[ShellRow]) -> bool:
    """Whether no two rows are tied to each other, by both stating a node or both a phase."""
    with_node = [row for row in rows if row.node_deg is not None]
    with_phase = [row for row in rows if row.phase_deg is not None]
    return len(with_node) <= 1 and len(with_phase) <= 1


def _obstacles(row: ShellRow) -> list[str]:
    """What keeps a row from analysis."""
    found = []
    if (row.planes or 0) > _MOST_PLANES:
        found.append(f"over {_MOST_PLANES} planes in a row")
    if row.satellites_per_plane:
        if (row.scatter_deg or 0) > _MOST_SCATTER * 360 / row.satellites_per_plane:
            found.append(f"a scatter_deg of over {_MOST_SCATTER:g} of the slots' spacing")
    elif row.phase_deg is not None:
        # Its satellites fly at different rates, so its shape changes through the day.
        found.append("a train (phase_deg without satellites_per_plane)")
    return found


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
    def _mean_visible_by_row(self) -> list[float]:
        return [rows_intensity([row], self.site).mean_visible for row in self.rows]

    @cached_property
    def _slots_in_view(self) -> float:
        by_row = zip(self.rows, self._mean_visible_by_row, strict=True)
        return sum(visible * slot_count(row) / row.satellites for row, visible in by_row if visible)

    @property
    def _patterns(self) -> float:
        slots = max(self._slots_in_view, 1e-9)
        affordable = _POINTS / slots
        for_gaps = _GAP_PATTERNS / slots**2
        return min(max(affordable, for_gaps, _FEWEST_PATTERNS), _MOST_PATTERNS)

    @cached_property
    def _rows_in_view(self) -> list[WalkerRow]:
        total = self.intensity.mean_visible
        levels = round(_LEVELS * math.sqrt(self.fineness))
        in_view = []
        for row, visible in zip(self.rows, self._mean_visible_by_row, strict=True):
            if visible > 0:
                intensity = rows_intensity([row], self.site, levels)
                share = visible / total
                in_view.append(WalkerRow(row, intensity, share, self._patterns, self.fineness))
        return in_view

    @property
    def obstacles(self) -> list[str]:
        if len(self.rows) > _MOST_ROWS:
            return [f"over {_MOST_ROWS} rows"]
        if self._slots_in_view > _MOST_SLOTS_IN_VIEW:
            return [f"over {_MOST_SLOTS_IN_VIEW} slots in view"]
        return [found for in_view in self._rows_in_view for found in _obstacles(in_view.row)]

    def refined(self, times: int) -> "Walker":
        # A table that needs many nodes already could not hold more.
        points = self._patterns * max(self._slots_in_view, 1)
        times = min(times, int(_MOST_POINTS / points))
        if times <= 1:
            return self
        return self._refined.get(times, lambda: replace(self, fineness=times))

    @property
    def parts(self) -> tuple[Intensity, ...]:
        return tuple(row.intensity for row in self._rows_in_view) or (self.intensity,)

    def cloud(self, part: int) -> Cloud:
        return self._rows_in_view[part].cloud

    def _product_of_rows(self, partition: Partition, cells: int) -> Functional:
        """The functional at the edges of the first so many cells, and constant beyond them."""
        factors = []
        for part, row in enumerate(self._rows_in_view):
            if row.is_binomial:
                factors.append(row.functional_of_count(partition.t[part], cells))
            else:
                factors.append(row.functional_of_points(partition.cells_of_cloud(part), cells))

        def functional(loss: Complex) -> Complex:
            product = np.ones((len(loss), loss.shape[1] + 1), loss.dtype)
            for factor in factors:
                product[:, : cells + 1] *= factor(loss)
            product[:, cells + 1 :] = product[:, cells, None]
            return product

        return functional

    def functional(self, partition: Partition) -> Functional:
        # In a regular pattern the first satellite is never far, which saves most of the cells.
        cells = partition.t.shape[1] - 1
        void = self._product_of_rows(partition, cells)(np.zeros((1, cells)))[0]
        cells_that_serve = np.flatnonzero(np.abs(np.diff(void)) > _NEVER_SERVES)
        return self._product_of_rows(partition, int(cells_that_serve.max(initial=0)) + 1)
