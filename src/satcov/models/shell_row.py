"""One row of a table of shells: what it may hold, and the orbits that it stands for."""

import math
from typing import Any, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from satcov.geometry.arrays import AnyFloat, Float64
from satcov.geometry.earth import J3_DIP_KM, swell_km
from satcov.geometry.site import EARTH_RADIUS_KM, Site
from satcov.models.circles import Circles
from satcov.schema.section import Section, in_km

_RINGS = 160  # of each altitude, within the user's reach
_LEVEL_SHARE, _MOST_LEVELS = 0.004, 12  # a band is cut into levels this far apart in altitude
_LOWEST_KM = 60.0  # for the foot of a band, which stands for decaying orbits too
_MOST_SLOTS = 1_000_000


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

    @model_validator(mode="before")
    @classmethod
    def _as_walker_has_it(cls, given: Any) -> Any:
        """A shell of `walker` is a row too: it is full, and may be a star."""
        row, planes = dict(given), given.get("planes")
        if isinstance(planes, int | float) and planes > 0:
            if isinstance(each := row.get("satellites_per_plane"), int | float):
                row.setdefault("satellites", planes * each)
            if row.get("pattern") in ("delta", "star") and row.pop("pattern") == "star":
                row.setdefault("spread_deg", 180)
        return row

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        needs = {"satellites_per_plane": "planes", "phasing": "satellites_per_plane"}
        needs |= {} if self.satellites_per_plane else {"scatter_deg": "phase_deg"}
        for key, needed in needs.items():
            if getattr(self, key) is not None and getattr(self, needed) is None:
                raise ValueError(f"{key} is given, but means nothing without {needed}")
        slots = (self.planes or 0) * (self.satellites_per_plane or 0)
        if slots and not self.satellites <= slots <= _MOST_SLOTS:
            raise ValueError(
                f"satellites is {self.satellites:g} and planes × satellites_per_plane is {slots}, "
                f"but the slots must hold them all, and be at most {_MOST_SLOTS}"
            )
        if self.altitude_km - (self.band_km or 0) / 2 - abs(self.dip_km or 0) < _LOWEST_KM:
            raise ValueError(f"band_km or dip_km is so large that it flies under {_LOWEST_KM:g} km")
        return self

    @property
    def _shape_km(self) -> tuple[float, float]:
        """The dip and the swell. A row of the first three columns alone is a perfect circle."""
        if len(self.model_dump(exclude_none=True)) == 3:
            return 0.0, 0.0
        tilt_rad = math.radians(self.inclination_deg)
        dip_km = J3_DIP_KM * math.sin(tilt_rad) if self.dip_km is None else self.dip_km
        return dip_km, float(swell_km(EARTH_RADIUS_KM + self.altitude_km, tilt_rad))

    def rings(self, site: Site) -> Float64:
        """Rows of altitude, latitude and satellites: sin(latitude) = sin(i) sin(u), u uniform."""
        band_km, (dip_km, swell) = self.band_km or 0, self._shape_km
        levels = min(1 + int(band_km / (_LEVEL_SHARE * self.altitude_km)), _MOST_LEVELS)
        levels_km = self.altitude_km + band_km * ((np.arange(levels) + 0.5) / levels - 0.5)
        tilt = max(math.sin(math.radians(self.inclination_deg)), 1e-12)
        highest_km = EARTH_RADIUS_KM + levels_km[-1] + abs(dip_km) + swell
        sines = np.sin(site.latitudes_in_reach_rad(highest_km))
        south, north = np.arcsin(np.clip(sines / tilt, -1, 1))
        edges = np.concatenate(
            [[-math.pi / 2], np.linspace(south, north, _RINGS + 1), [math.pi / 2]]
        )
        u = (edges[:-1] + edges[1:]) / 2
        altitudes_km = levels_km[:, None] - dip_km * np.sin(u) + swell * np.cos(2 * u)
        latitudes_deg = np.degrees(np.arcsin(tilt * np.sin(u)))
        counts = self.satellites * np.diff(edges) / math.pi / levels
        return np.reshape(np.broadcast_arrays(altitudes_km, latitudes_deg, counts), (3, -1))

    @property
    def has_pattern(self) -> bool:
        """Whether it says more of where its satellites are than a Poisson model can use."""
        return any(
            x is not None for x in (self.planes, self.node_deg, self.spread_deg, self.phase_deg)
        )

    def poisson_circles(self, rng: np.random.Generator) -> Circles:
        node, phase, level = rng.random((3, rng.poisson(self.satellites)))
        radius_km = EARTH_RADIUS_KM + self.altitude_km + (self.band_km or 0) * (level - 0.5)
        angles_rad = math.radians(self.inclination_deg), math.tau * node, math.tau * phase
        return Circles.of(radius_km, *angles_rad, radius_km, *self._shape_km)

    def _places(self, rng: np.random.Generator, draws: int) -> tuple[AnyFloat, ...]:
        """By [draw, slot]: how far across the nodes, the phase, and how far up the band."""
        planes, each, scatter_deg = (
            self.planes or 1,
            self.satellites_per_plane,
            self.scatter_deg or 0,
        )
        shape = draws, planes * each if each else math.ceil(self.satellites)
        start_deg = rng.uniform(0, 360, (draws, 1)) if self.phase_deg is None else self.phase_deg
        if not each:
            across, along, level = rng.random((3, *shape))
            if self.planes:  # in turn, from any
                across = (np.arange(shape[1]) + np.floor(planes * across[:, :1])) % planes / planes
            if self.phase_deg is None:
                return across, start_deg + 360 * (along - 0.5), level
            along = (np.arange(shape[1]) + along) / shape[1]  # a train's satellites keep apart
            return across, start_deg + math.sqrt(12) * scatter_deg * (along - 0.5), level

        plane, slot = np.divmod(np.arange(shape[1]), each)
        phase_deg = start_deg + 360 / each * (slot + (self.phasing or 0) * plane / planes)
        phase_deg = phase_deg + scatter_deg * rng.standard_normal(shape, np.float32)
        if self.phasing is None and planes > 1:  # each plane has its own altitude, and so drifts
            phase_deg += rng.uniform(0, 360, (draws, planes))[:, plane]
            return plane / planes, phase_deg, (plane + 0.5) / planes
        return plane / planes, phase_deg, rng.random(shape)

    def circles(self, rng: np.random.Generator, draws: int) -> Circles:
        """So many constellations, at the time of `node_deg` and `phase_deg`."""
        across, phase_deg, level = self._places(rng, draws)
        first_deg = rng.uniform(0, 360, (draws, 1)) if self.node_deg is None else self.node_deg
        node_deg = first_deg + across * (360 if self.spread_deg is None else self.spread_deg)
        mean_km = EARTH_RADIUS_KM + self.altitude_km
        radius_km = mean_km + (self.band_km or 0) * (level - 0.5)
        # Slots hold only if all in a plane keep one pace, and phasing only if all planes do.
        keeps_pace = self.satellites_per_plane and (self.phasing is not None or self.planes == 1)
        pace_km = mean_km if keeps_pace else radius_km
        if self.satellites < (slots := phase_deg.shape[1]):
            # A fraction of a satellite is the chance of one more.
            is_filled = np.arange(slots) < np.floor(self.satellites + rng.random((draws, 1)))
            radius_km = np.where(rng.permuted(is_filled, axis=1), radius_km, np.nan)
        angles_rad = math.radians(self.inclination_deg), np.radians(node_deg), np.radians(phase_deg)
        return Circles.of(radius_km, *angles_rad, pace_km, *self._shape_km)


COLUMNS = list(ShellRow.model_fields)
