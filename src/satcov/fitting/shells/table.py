"""Fits a table of shells to a fleet's element sets. It never sees a site, a mask or a link."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from satcov.fitting.shells.formation import Formation
from satcov.fitting.shells.lattice import find_lattice, find_plane
from satcov.fitting.shells.patch_row import patch_columns
from satcov.fitting.shells.patches import Patches
from satcov.fitting.shells.stretches import stretches
from satcov.geometry.arrays import Float64, Indices
from satcov.models.shell_row import ShellRow
from satcov.orbits.mean_orbits import MeanOrbits

MOST_ROWS = 25
_MOST_LATTICES = 15
_FEWEST = 4  # satellites in a lattice
_MOST_SEARCHES = 25  # of each kind, which keeps the work in proportion to the fleet
_MAIN_SHARE = 1 / 6  # of the fleet. Other shells fill the holes of a smaller lattice
_DECIMALS = {"phasing": 2, "spread_deg": 2}

# Half widths, in ln altitude and in degrees of inclination, within which satellites may be a shell.
_ON_STATION = 0.002, 0.15  # about a km, so that planes keep their phasing
_DRIFTING = 0.025, 0.15  # each plane may have an altitude of its own, as OneWeb's do
_LEVEL = 0.001  # in ln altitude. At 550 km, satellites so far apart drift 0.6° a day


class Shells(NamedTuple):
    rows: tuple[ShellRow, ...]
    row_of: Indices  # each satellite's
    orbits: MeanOrbits


def _crowds(orbits: MeanOrbits, is_free: np.ndarray, box: tuple[float, float]) -> Iterator[Indices]:
    """The fullest box of free satellites, again and again.

    One from which the caller took none is passed over from then on.
    """
    places = np.array([np.log(orbits.altitude_km), orbits.inclination_deg]) / np.array(box)[:, None]
    cells = np.unique([2**20, 1] @ (places // 2).astype(np.int64), return_inverse=True)[1]
    is_passed = np.zeros(len(is_free), bool)
    for _ in range(_MOST_SEARCHES):
        is_open = is_free & ~is_passed
        counts = np.bincount(cells[is_open], minlength=1)
        if counts.max() < 2:
            return
        crowd = fullest = np.flatnonzero(is_open & (cells == counts.argmax()))
        for _ in range(3):
            middle = np.median(places[:, crowd], axis=1, keepdims=True)
            is_inside = (np.abs(places - middle) <= 1).all(axis=0)
            crowd = np.union1d(np.flatnonzero(is_open & is_inside), crowd[:1])
        if len(crowd) >= _FEWEST:
            yield crowd
        if is_free[crowd].all():
            is_passed[crowd] = is_passed[fullest] = True


def _holds_together(lattice: Formation, orbits: MeanOrbits) -> bool:
    """Whether most of its satellites are at the altitude of the next in their plane.

    Others drift through any pattern within days. Where planes hold one each, all must be level.
    """
    plane = lattice.planes_of(orbits.node_deg)[0]
    plane *= lattice.columns.get("satellites_per_plane") != 1
    order = np.lexsort((orbits.phase_deg[lattice.members], plane))
    steps = np.diff(np.log(orbits.altitude_km[lattice.members[order]]))[np.diff(plane[order]) == 0]
    return bool(len(steps) and np.median(np.abs(steps)) <= _LEVEL)


def _lattices(orbits: MeanOrbits) -> list[Formation]:
    is_free, found = np.ones(len(orbits.node_deg), bool), []
    for box, find in (
        (_ON_STATION, find_lattice),
        (_DRIFTING, find_lattice),
        (_ON_STATION, find_plane),
    ):
        for crowd in _crowds(orbits, is_free, box):
            angles_deg = orbits.node_deg[crowd], orbits.phase_deg[crowd]
            lattice = find(*angles_deg)
            lattice = lattice and lattice._replace(members=crowd[lattice.members])
            if lattice and _holds_together(lattice, orbits):
                is_main = len(lattice.members) > _MAIN_SHARE * len(is_free)
                for part in stretches(lattice, orbits.node_deg) if is_main else [lattice]:
                    found.append(part)
                    is_free[part.members] = False
    return found


def _weights(orbits: MeanOrbits) -> Float64:
    """Each satellite's share of the fleet's service, if every latitude counts alike.

    A few polar satellites so weigh as much as thousands that crowd the middle latitudes. A lower
    one weighs more, since it is more often the nearest.
    """
    phases_rad = (np.arange(9) + 0.5) * math.pi / 18
    sines = np.outer(np.sin(np.radians(orbits.inclination_deg)), np.sin(phases_rad))
    zone = (np.degrees(np.arcsin(sines)) // 15).astype(np.intp)
    weights = (1 / np.bincount(zone.ravel()).clip(1)[zone]).sum(axis=1) / orbits.altitude_km
    return np.asarray(weights / weights.sum())


def _row(orbits: MeanOrbits, columns: dict[str, float]) -> ShellRow:
    """Its band is the uniform one with the variance of all that the altitude and the dip leave."""
    altitude_km, dip_km = orbits.altitude_km.mean(), orbits.dip_km.mean()
    variance_km2 = (
        orbits.altitude_km.var() + (orbits.dip_km.var() + np.mean(orbits.node_dip_km**2)) / 2
    )
    dip_km = np.clip(dip_km, -(altitude_km - 70), altitude_km - 70)
    band_km = min(math.sqrt(12 * variance_km2), 2 * (altitude_km - abs(dip_km) - 65))
    columns = columns | {
        key: columns[key] % 360 for key in ("node_deg", "phase_deg") if key in columns
    }
    fields = {key: round(float(value), _DECIMALS.get(key, 1)) for key, value in columns.items()}
    if "phasing" in fields and abs(fields["phasing"] - round(fields["phasing"])) <= 0.05:
        fields["phasing"] = round(fields["phasing"]) % fields["planes"]
    fields |= {
        "altitude_km": round(altitude_km, 1),
        "inclination_deg": round(orbits.inclination_deg.mean(), 2),
        "satellites": len(orbits.node_deg),
        "band_km": round(band_km),
        "dip_km": round(dip_km, 1) + 0.0,
    }
    return ShellRow.model_validate(fields)


def fit_shells(orbits: MeanOrbits) -> Shells:
    """The rows are in order of size."""
    weights, everyone = _weights(orbits), np.arange(len(orbits.node_deg))
    lattices = sorted(_lattices(orbits), key=lambda x: -weights[x.members].mean() * x.merit)
    groups = [(x.members, x.columns) for x in lattices[:_MOST_LATTICES]]
    rest = np.setdiff1d(everyone, np.concatenate([everyone[:0], *(x for x, _ in groups)]))
    patching = Patches(orbits, weights)
    patches, loose = patching.grouped(rest, MOST_ROWS - len(groups))
    groups += [(x, patch_columns(orbits.take(x), len(rest), patching.blur_deg)) for x in patches]
    groups += [(x, {}) for x in loose]
    groups.sort(key=lambda group: -len(group[0]))
    row_of = np.empty(len(everyone), np.intp)
    for row, (members, _) in enumerate(groups):
        row_of[members] = row
    return Shells(tuple(_row(orbits.take(x), columns) for x, columns in groups), row_of, orbits)
