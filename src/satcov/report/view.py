"""A run's tables, with the few settings that their presentation needs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from satcov.geometry import latitude_text
from satcov.storage import StrPath
from satcov.tables import read_tables
from satcov.validation.scores import headline_rows


@dataclass(frozen=True)
class View:
    tables: Mapping[str, pd.DataFrame]
    labels: Mapping[str, str] = field(default_factory=dict)
    latitude_deg: float = 0.0
    tolerance_pp: float = 1.0

    @classmethod
    def load(cls, paths: Iterable[StrPath], **settings: Any) -> "View":
        return cls(read_tables(paths), **settings)

    @property
    def site(self) -> str:
        return latitude_text(self.latitude_deg)

    @property
    def surveyed_deg(self) -> list[float]:
        return sorted(set(self.tables["sites"].latitude_deg))

    def rows(self, table: str, constellation: str) -> pd.DataFrame:
        """One constellation's rows; of a table of models, those at their headline density."""
        rows = self.tables[table]
        rows = rows[rows.constellation == constellation]
        return headline_rows(rows) if "density" in rows else rows

    def at_site(self, table: str, constellation: str) -> pd.DataFrame:
        rows = self.rows(table, constellation)
        return rows[rows.latitude_deg == self.latitude_deg]

    def why_absent(self, constellation: str, where: str = "") -> str:
        """Why there is nothing to show for a constellation."""
        status = str(self.rows("constellations", constellation).status.iloc[0])
        return f"never visible from {where or self.site}" if status == "ok" else status
