"""A fleet as a table of shells, in two forms: the lattice itself, and its Poisson likeness."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from satcov.errors import require
from satcov.geometry.batch import BLOCKS, Batch
from satcov.geometry.earth import DAY_S, MU_KM3_S2
from satcov.geometry.ring import Positions, Ring
from satcov.geometry.sightings import Sightings, fit_in_memory
from satcov.geometry.site import EARTH_RADIUS_KM, Site, User
from satcov.models.circles import Circles
from satcov.models.latitude import JointLaw, Zonal
from satcov.models.poisson import Poisson
from satcov.models.process import Model, Sampler
from satcov.models.row_orbits import poisson_circles, row_circles, row_rings
from satcov.models.shell_row import ShellRow
from satcov.models.shell_table import rows_of

_INSTANTS = 17  # of each draw; a prime that few planes have for their number of slots
_USERS = 24, 200  # round the equator, who look at each draw: more where the satellites are closer
_FIRST_SKIES = 1000  # of each block
_SLOTS_AT_ONCE = 400_000
_SIGHTINGS_AT_ONCE = 400_000
_MOST_SATELLITES = 1_000_000


def _in_words(rows: Sequence[ShellRow]) -> str:
    total, first = sum(row.satellites for row in rows), rows[0]
    if len(rows) > 1:
        return f"{total:.6g} satellites in {len(rows)} rows"
    return f"{total:.6g} satellites at {first.altitude_km:g} km and {first.inclination_deg:g}°"


@dataclass(frozen=True, repr=False)
class PoissonShells(Poisson):
    """Each row's satellites are anywhere on orbits of its altitude and inclination."""

    rows: tuple[ShellRow, ...]

    @classmethod
    def of(cls, rows: tuple[ShellRow, ...], site: Site) -> "PoissonShells":
        law = JointLaw(*np.hstack([row_rings(row, site) for row in rows]))
        return cls(Zonal(float(law.weights.sum()), law, site), rows)

    @property
    def kind(self) -> str:
        return "Poisson model"

    @property
    def parameters(self) -> str:
        return _in_words(self.rows)

    def circles(self, rng: np.random.Generator) -> Circles:
        return Circles.joined([poisson_circles(row, rng) for row in self.rows])


@dataclass(frozen=True, repr=False)
class Lattice(Model):
    """Each draw picks anew the time of day, the slots that are empty and all that is left blank."""

    rows: tuple[ShellRow, ...]
    site: Site
    _kept: dict[tuple[int, int], Sightings] = field(default_factory=dict, compare=False, init=False)

    def __post_init__(self) -> None:
        wanted = f"at most {_MOST_SATELLITES} in all; or give pattern=False"
        require(self._slots <= _MOST_SATELLITES, "satellites", self._slots, wanted)

    @cached_property
    def _slots(self) -> int:
        slots = ((x.planes or 0) * (x.satellites_per_plane or 0) or x.satellites for x in self.rows)
        return math.ceil(sum(slots))

    @cached_property
    def _ring(self) -> Ring:
        return Ring.at(self.site, int(np.clip(1.5 * math.sqrt(self._slots), *_USERS)))

    @cached_property
    def _mean_visible(self) -> float:
        return PoissonShells.of(self.rows, self.site).intensity.mean_visible

    @property
    def skies_per_draw(self) -> int:  # type: ignore[override]
        return _INSTANTS * self._ring.users

    @property
    def skies_at_once(self) -> int:
        by_slots = self._ring.users * _SLOTS_AT_ONCE / (1 + self._slots)
        return math.ceil(min(by_slots, _SIGHTINGS_AT_ONCE / (1 + self._mean_visible)))

    @property
    def view(self) -> tuple[float | None, float]:
        return self.site.latitude_deg, self.site.mask_deg

    @property
    def user(self) -> User:
        return self.site.user

    @property
    def kind(self) -> str:
        return "lattice"

    @property
    def parameters(self) -> str:
        formations = [row for row in self.rows if row.planes]
        if len(self.rows) > 1 or not formations:
            return f"{_in_words(self.rows)}, {len(formations)} of them in planes"
        (row,) = formations
        slots = f" of {row.satellites_per_plane}" if row.satellites_per_plane else ""
        phasing = "drifting apart" if row.phasing is None else f"with phasing {row.phasing:g}"
        return f"{_in_words(self.rows)}, in {row.planes} planes{slots} {phasing}"

    def _drawn(self, rng: np.random.Generator, draws: int) -> Circles:
        """Each at any time of the day that the table stands for, whose middle is its epoch."""
        circles = Circles.joined([row_circles(row, rng, draws) for row in self.rows])
        return circles.after(rng.uniform(-DAY_S / 2, DAY_S / 2, draws))

    def circles(self, rng: np.random.Generator) -> Circles:
        return self._drawn(rng, 1)

    def draw(self, rng: np.random.Generator, count: int) -> Sightings:
        """Each draw is seen all round one orbit, which evens out how many are near the latitude."""
        radius_km = EARTH_RADIUS_KM + max(self.rows, key=lambda row: row.satellites).altitude_km
        period_s = math.tau * math.sqrt(radius_km**3 / MU_KM3_S2)
        seconds = period_s * (np.arange(_INSTANTS)[:, None] / _INSTANTS - 0.5)
        xyz_km = self._drawn(rng, math.ceil(count / self.skies_per_draw)).xyz_km(seconds)
        instants = math.prod(xyz_km.shape[1:3])
        return self._ring.sightings(
            Positions(int(rng.integers(2**30)), xyz_km.reshape(3, instants, xyz_km.shape[-1]))
        )

    def sampler(self, rng: np.random.Generator) -> Sampler:
        """Its skies cost more than a link does, so they follow from the seed, and are kept."""
        seed = int(rng.integers(2**62))
        if any(kept != seed for kept, _ in self._kept):
            self._kept.clear()

        def drawn(first: int, count: int) -> Sightings:
            if (seed, first) in self._kept:
                return self._kept[seed, first]
            sightings = self.draw(np.random.default_rng([seed, first]), count)
            if fit_in_memory([sightings, *self._kept.values()]):
                self._kept[seed, first] = sightings
            return sightings

        def batches(skies: int, first: int) -> Iterator[Batch]:
            end = first + skies
            while first < end:  # each round adds a quarter, in blocks of one size
                count = min(max(first // (4 * BLOCKS), _FIRST_SKIES), self.skies_at_once)
                for block in range(BLOCKS):
                    sightings = drawn(first, count)
                    yield Batch(sightings, rng, first, np.full(sightings.count, block), block)
                    first += sightings.count

        return batches

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_kept": {}}

    def __repr__(self) -> str:
        where = f"above {self.site.mask_deg:g}° at latitude {self.site.latitude_deg:g}°"
        return f"<Lattice: {self.parameters}; {self._mean_visible:.3g} {where}>"


def shells(
    shells: Any, latitude_deg: float, mask_deg: float, *, pattern: bool = True
) -> Lattice | PoissonShells:
    """A model from a table of shells, as `Constellation.shells` gives it, or its records or CSV.

    A row has `altitude_km`, `inclination_deg` and `satellites`. One that flies in formation also
    has `planes`, `satellites_per_plane` and `phasing`; docs/shells.md has the other columns. If any
    row has planes, nodes or a phase, the model is `lattice`, which is simulated. If none has, or
    with `pattern=False`, it is `rhm-shells`, which is Poisson and analytic.

    >>> row = {"altitude_km": 550, "inclination_deg": 53, "satellites": 1584}
    >>> satcov.shells([row], latitude_deg=50, mask_deg=25)
    <Poisson model: 1584 satellites at 550 km and 53°; 19.6 above 25° at latitude 50°>
    >>> walker = row | {"planes": 72, "satellites_per_plane": 22, "phasing": 39}
    >>> satcov.shells([walker], latitude_deg=50, mask_deg=25)
    <Lattice: 1584 satellites at 550 km and 53°, in 72 planes of 22 with phasing 39; ...>
    """
    require(isinstance(pattern, bool | np.bool_), "pattern", pattern, "True or False")
    rows, site = rows_of(shells), Site(latitude_deg, mask_deg)
    has_pattern = pattern and any(row.has_pattern for row in rows)
    return Lattice(rows, site) if has_pattern else PoissonShells.of(rows, site)
