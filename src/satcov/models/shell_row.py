"""One row of a table of shells: what it may hold."""

from typing import Self

from pydantic import Field, field_validator, model_validator

from satcov.schema.section import Section, in_km

_LOWEST_KM = 60.0  # for the foot of a band, which stands for decaying orbits too
_MOST_SLOTS = 1_000_000  # as many as a simulation will fly


class ShellRow(Section):
    """docs/shells.md gives each column's meaning. None is a blank cell."""

    altitude_km: float = Field(ge=100)
    inclination_deg: float = Field(ge=0, le=180)
    satellites: float = Field(ge=0, le=1e9)
    planes: int | None = Field(default=None, ge=1, le=_MOST_SLOTS)
    satellites_per_plane: int | None = Field(default=None, ge=1, le=_MOST_SLOTS)
    phasing: float | None = None
    node_deg: float | None = Field(default=None, ge=-360, le=360)
    spread_deg: float | None = Field(default=None, ge=0, le=720)
    phase_deg: float | None = Field(default=None, ge=-360, le=360)
    scatter_deg: float | None = Field(default=None, ge=0, le=180)
    band_km: float | None = Field(default=None, ge=0)
    dip_km: float | None = None

    _in_km = field_validator("altitude_km")(in_km)

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        needs = {"satellites_per_plane": "planes", "phasing": "satellites_per_plane"}
        if not self.satellites_per_plane:
            needs["scatter_deg"] = "phase_deg"
        for key, needed in needs.items():
            if getattr(self, key) is not None and getattr(self, needed) is None:
                raise ValueError(f"{key} is given, but means nothing without {needed}")
        slots = (self.planes or 0) * (self.satellites_per_plane or 0)
        if slots and not self.satellites <= slots <= _MOST_SLOTS:
            raise ValueError(
                f"satellites is {self.satellites:g} and planes × satellites_per_plane is {slots}, "
                f"but the slots must hold them all, and be at most {_MOST_SLOTS}"
            )
        lowest_km = self.altitude_km - (self.band_km or 0) / 2 - abs(self.dip_km or 0)
        if lowest_km < _LOWEST_KM:
            raise ValueError(f"band_km or dip_km is so large that it flies under {_LOWEST_KM:g} km")
        return self

    @property
    def has_pattern(self) -> bool:
        """Whether it says more of where its satellites are than a Poisson model can use."""
        return any(
            x is not None for x in (self.planes, self.node_deg, self.spread_deg, self.phase_deg)
        )


COLUMNS = list(ShellRow.model_fields)
