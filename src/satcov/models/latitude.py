"""The joint law of altitude and latitude, and the m(r) that it gives at any site."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from satcov.geometry.arrays import Float64, Indices
from satcov.geometry.sightings import Sightings
from satcov.geometry.site import EARTH_RADIUS_KM, Sight, Site, User
from satcov.models.intensity import Cloud, Intensity, favouring_near, pick

_TABLE_POINTS = 500
_RINGS_AT_ONCE = 200


@dataclass(frozen=True)
class JointLaw:
    """Rings of constant altitude and geocentric latitude, with each one's share of satellites."""

    altitudes_km: Float64
    latitudes_deg: Float64
    weights: Float64


@dataclass(frozen=True, repr=False)
class Zonal(Intensity):
    """Satellites drawn from a joint law, with uniform longitude, seen from a WGS84 site."""

    satellites: float
    law: JointLaw
    site: Site

    @cached_property
    def _rings(self) -> tuple[Float64, Float64, Float64, Float64]:
        """(weight, distance from the axis, z, visible half width) of the rings that can be seen."""
        radius_km, latitude = EARTH_RADIUS_KM + self.law.altitudes_km, self.law.latitudes_deg
        axis_km = radius_km * np.cos(np.radians(latitude))
        z_km = radius_km * np.sin(np.radians(latitude))
        half_rad = self.site.visible_half_width_rad(axis_km, z_km)
        seen = (half_rad > 0) & (self.law.weights > 0)
        weights = self.law.weights / (self.law.weights.sum() or 1)
        return weights[seen], axis_km[seen], z_km[seen], half_rad[seen]

    @cached_property
    def _table(self) -> tuple[Float64, Float64]:
        """m(r) on a grid: each ring gives the share of its longitudes that is near and visible."""
        weights, axis_km, z_km, half_rad = self._rings
        a_km2, b_km2 = self.site.distance_terms_km2(axis_km, z_km)
        low_km, high_km = self.span_km
        r_km = np.geomspace(
            *self.span_km, round(_TABLE_POINTS * max(1, math.log(high_km / low_km) / 2))
        )
        # Haversines keep their digits in single precision, where the table is four times as fast.
        columns = a_km2, 0.5 / np.maximum(b_km2, 1e-9), np.sin(half_rad / 2) ** 2
        share, r_km2 = np.zeros(len(r_km)), (r_km**2).astype(np.float32)[:, None]
        for first in range(0, len(weights), _RINGS_AT_ONCE):
            part = slice(first, first + _RINGS_AT_ONCE)
            least_km2, per_km2, most = (column[part].astype(np.float32) for column in columns)
            haversine = np.minimum(np.maximum((r_km2 - least_km2) * per_km2, 0), most)
            share += np.arcsin(np.sqrt(haversine)) @ weights[part].astype(np.float32)
        return r_km, share * (self.mean_visible / (share[-1] or 1))

    @property
    def view(self) -> tuple[float | None, float]:
        return self.site.latitude_deg, self.site.mask_deg

    @property
    def user(self) -> User:
        return self.site.user

    @property
    def parameters(self) -> str:
        return f"{self.satellites:.5g} satellites by altitude and latitude"

    @cached_property
    def span_km(self) -> tuple[float, float]:
        weights, axis_km, z_km, half_rad = self._rings
        if not len(weights):
            return 1.0, 2.0
        a_km2, b_km2 = self.site.distance_terms_km2(axis_km, z_km)
        farthest_km = math.sqrt((a_km2 + b_km2 * (1 - np.cos(half_rad))).max())
        return math.sqrt(a_km2.min()) - 0.01, farthest_km + 0.01

    @cached_property
    def mean_visible(self) -> float:
        weights, _, _, half_rad = self._rings
        return self.satellites * float(weights @ half_rad) / math.pi

    def above(self, floor_km: float) -> "Zonal":
        weights = self.law.weights * (self.law.altitudes_km >= floor_km)
        share = float(weights.sum() / (self.law.weights.sum() or 1))
        return Zonal(share * self.satellites, replace(self.law, weights=weights), self.site)

    def mean_count(self, r_km: Float64) -> Float64:
        return np.asarray(np.interp(r_km, *self._table))

    @property
    def _sector_rad(self) -> float:
        return min(math.pi, 1.1 * float(self._rings[3].max(initial=0)))

    @property
    def share_near(self) -> float:
        return float(self._rings[0].sum()) * self._sector_rad / math.pi

    def scatter(self, rng: np.random.Generator, near: Indices) -> Sightings:
        viewpoint = np.repeat(np.arange(len(near)), near)
        ring = pick(self._rings[0], rng.random(len(viewpoint))) if len(viewpoint) else viewpoint
        east_rad = rng.uniform(-self._sector_rad, self._sector_rad, len(viewpoint))
        placed = self._placed(len(near), viewpoint, ring, east_rad)
        sine = math.sin(math.radians(self.site.mask_deg))
        return placed.take(np.flatnonzero(placed.sight.up >= sine))

    def _placed(
        self, count: int, viewpoint: Indices, ring: Indices, east_rad: Float64
    ) -> Sightings:
        _, axis_km, z_km, _ = self._rings
        a_km2, b_km2 = self.site.distance_terms_km2(axis_km, z_km)
        east = east_rad.astype(np.float32)
        distance_km = np.sqrt(a_km2[ring] + 2 * b_km2[ring] * np.sin(east / 2) ** 2)

        def look() -> Sight:
            axis, z = (x.astype(np.float32)[ring] for x in (axis_km, z_km))
            return self.site.sight(axis, z, east)

        return Sightings(count, viewpoint, distance_km, look, self.site.user)

    def _spread(self, cube: Float64) -> Cloud:
        weights, axis_km, z_km, half_rad = self._rings
        # In order of latitude, neighbours in the cube are neighbours in the sky.
        order = np.argsort(z_km, kind="stable")
        closest_km = np.sqrt(self.site.distance_terms_km2(axis_km, z_km)[0])
        picked, weight = favouring_near((weights * half_rad)[order], closest_km[order], cube[1])
        ring = order[picked]
        # Points crowd towards the user's meridian, where the serving satellite is.
        east_rad = half_rad[ring] * cube[0] ** 2 * np.where(cube[2] < 0.5, 1, -1)
        return Cloud(self._placed(1, 0 * ring, ring, east_rad), weight * cube[0])
