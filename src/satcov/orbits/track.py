"""One day's positions at any instant, from SGP4 at a few nodes."""

import math
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

import numpy as np
from sgp4.api import Satrec

from satcov.elements.sets import ElementSet
from satcov.geometry.arrays import Float32, Float64, Indices
from satcov.orbits.propagate import fly

_NODES_A_DAY = 180  # every 8 minutes
_STENCIL = np.arange(-5, 7)  # Lagrange's, round the step that holds the instant
_IS_SELF = np.eye(len(_STENCIL), dtype=bool)
_GAPS = _STENCIL[:, None] - _STENCIL + _IS_SELF
_TOLERANCE_KM = 0.02
_CLEARANCE_KM = 30.0  # more than a smooth orbit's radius can stray between two nodes
_DEEP_SPACE_REV_DAY = 6.5  # SGP4 switches theory near here, and that one has jumps
_SCANS_A_DAY = 1440


def _is_smooth(nodes_km: Float32) -> np.ndarray:
    """Whether interpolation is within the tolerance, by the first difference that it ignores."""
    order, nodes = len(_STENCIL), nodes_km.shape[1]
    remainder = np.prod(np.abs(_STENCIL - 0.5)) / math.factorial(order)
    differences = (remainder * np.diff(np.eye(nodes), order, axis=0)).astype(np.float32)
    errors_km = differences @ nodes_km
    return np.asarray(
        np.einsum("xts,xts->ts", errors_km, errors_km).max(axis=0) <= _TOLERANCE_KM**2
    )


class Track(NamedTuple):
    """Satellites that are eccentric, in deep space or about to be lost are not interpolated.

    They are `direct`: SGP4 gives each of their positions, up to the time at which they are lost.
    """

    nodes_km: Float32  # [axis, node, satellite]
    direct: Indices
    lost_days: Float64  # from the day's start, for each direct satellite; infinite if it lasts

    @classmethod
    def of(cls, sets: Sequence[ElementSet], models: Sequence[Satrec], start: datetime) -> "Track":
        days = np.arange(_STENCIL[0], _NODES_A_DAY + _STENCIL[-1]) / _NODES_A_DAY
        nodes_km = fly(sets, start, days, models, _CLEARANCE_KM)
        is_near = np.array([s.mean_motion_rev_day > _DEEP_SPACE_REV_DAY for s in sets], bool)
        direct = np.flatnonzero(~(is_near & _is_smooth(nodes_km)))
        nodes_km[:, :, direct] = 0
        scans = np.linspace(0, 1, _SCANS_A_DAY + 1)
        lost_days = np.full(len(direct), np.inf)
        for index, k in enumerate(direct.tolist()):
            if (failed := np.isnan(fly([sets[k]], start, scans, [models[k]])[0, :, 0])).any():
                lost_days[index] = (failed.argmax() - 1) / _SCANS_A_DAY
        return cls(nodes_km, direct, lost_days)

    @property
    def lost(self) -> Indices:
        return self.direct[np.isfinite(self.lost_days)]

    def without(self, satellites: Indices) -> "Track":
        is_kept = ~np.isin(self.direct, satellites)
        direct = self.direct[is_kept] - np.searchsorted(satellites, self.direct[is_kept])
        return Track(np.delete(self.nodes_km, satellites, axis=2), direct, self.lost_days[is_kept])

    def at(self, sets: Sequence[ElementSet], start: datetime, days: Float64) -> Float32:
        """Earth-fixed km by [axis, instant, satellite], at rising times within the day."""
        step, fraction = np.divmod(days * _NODES_A_DAY, 1)
        first = step.astype(np.intp)
        weights = np.zeros((len(days), first[-1] - first[0] + len(_STENCIL)), np.float32)
        columns = (first - first[0])[:, None] + np.arange(len(_STENCIL))
        factors = np.where(_IS_SELF, 1, (fraction[:, None, None] - _STENCIL) / _GAPS)
        np.put_along_axis(weights, columns, factors.prod(axis=2), axis=1)
        xyz_km = weights @ self.nodes_km[:, first[0] : first[-1] + len(_STENCIL)]
        if len(self.direct):
            exact_km = fly([sets[k] for k in self.direct], start, days)
            xyz_km[:, :, self.direct] = np.where(days[:, None] > self.lost_days, np.nan, exact_km)
        return np.asarray(xyz_km)
