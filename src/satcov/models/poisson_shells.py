"""The Poisson process with the mean density of a table of shells."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from satcov.geometry.site import Site
from satcov.models.circles import Circles
from satcov.models.latitude import JointLaw, Zonal
from satcov.models.poisson import Poisson
from satcov.models.process import Recipe
from satcov.models.row_orbits import poisson_circles, row_rings
from satcov.models.shell_row import ShellRow


def rows_in_words(rows: Sequence[ShellRow]) -> str:
    """How many satellites a table has, and where."""
    total = sum(row.satellites for row in rows)
    if len(rows) > 1:
        return f"{total:.6g} satellites in {len(rows)} rows"
    row = rows[0]
    return f"{total:.6g} satellites at {row.altitude_km:g} km and {row.inclination_deg:g}°"


def rows_intensity(rows: Sequence[ShellRow], site: Site, most_levels: int = 12) -> Zonal:
    """Where a table's satellites are on average, with each band cut into levels of altitude."""
    rings = [row_rings(row, site, most_levels) for row in rows]
    altitudes_km, latitudes_deg, satellites = np.hstack(rings)
    return Zonal(float(satellites.sum()), JointLaw(altitudes_km, latitudes_deg, satellites), site)


def table_recipe(
    rows: Sequence[ShellRow], latitude_deg: float | None, mask_deg: float, pattern: bool
) -> Recipe:
    """The call of `shells` for these rows. The table has only the columns that they use."""
    import pandas as pd

    from satcov.models.shells import shells  # which imports this module

    table = pd.DataFrame([row.model_dump() for row in rows], dtype=float).rename_axis("row")
    table = table.astype({"planes": "Int64", "satellites_per_plane": "Int64"})
    if pattern and not any(row.has_pattern for row in rows):
        table["spread_deg"] = 360.0  # which keeps the count of satellites fixed, and not Poisson
    arguments = {
        "shells": table.dropna(axis="columns", how="all"),
        "latitude_deg": latitude_deg,
        "mask_deg": mask_deg,
        "pattern": pattern,
    }
    return Recipe(shells, arguments)


@dataclass(frozen=True, repr=False)
class PoissonShells(Poisson):
    """Each row's satellites are anywhere on orbits of its altitude and inclination."""

    rows: tuple[ShellRow, ...]

    @classmethod
    def of(cls, rows: tuple[ShellRow, ...], site: Site) -> "PoissonShells":
        return cls(rows_intensity(rows, site), rows)

    @property
    def kind(self) -> str:
        return "Poisson model"

    @property
    def parameters(self) -> str:
        return rows_in_words(self.rows)

    def _recipe(self) -> Recipe:
        latitude_deg, mask_deg = self.view
        return table_recipe(self.rows, latitude_deg, mask_deg, pattern=False)

    @property
    def can_fly(self) -> bool:
        return True

    def circles(self, rng: np.random.Generator) -> Circles:
        return Circles.joined([poisson_circles(row, rng) for row in self.rows])
