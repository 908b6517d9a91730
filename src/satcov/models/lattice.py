"""A table of shells flown in its planes and slots, by simulation."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from satcov.caching import Cache
from satcov.errors import require
from satcov.geometry.batch import BLOCKS, Batch
from satcov.geometry.earth import DAY_S, MU_KM3_S2
from satcov.geometry.ring import Positions, Ring
from satcov.geometry.sightings import Sightings, sightings_cache
from satcov.geometry.site import EARTH_RADIUS_KM, Site, User
from satcov.models.circles import Circles
from satcov.models.latitude import Zonal
from satcov.models.poisson_shells import rows_in_words, rows_intensity, table_recipe
from satcov.models.process import Model, Recipe, Sampler
from satcov.models.row_orbits import row_circles, slot_count
from satcov.models.shell_row import ShellRow

_INSTANTS = 17  # of each draw; a prime that few planes have for their number of slots
# So many users round the equator look at each draw: more where the satellites are closer.
_FEWEST_USERS = 24
_MOST_USERS = 200
_FIRST_SKIES = 1000  # of each block
_SLOTS_AT_ONCE = 400_000  # these two keep a draw's arrays small
_SIGHTINGS_AT_ONCE = 400_000
_MOST_SATELLITES = 1_000_000


@dataclass(frozen=True, repr=False)
class Lattice(Model):
    """Each draw picks anew the time of day, the slots that are empty and all that is left blank."""

    rows: tuple[ShellRow, ...]
    site: Site
    _drawn: Cache[tuple[int, int], Sightings] = field(
        default_factory=sightings_cache, compare=False, init=False
    )

    def __post_init__(self) -> None:
        wanted = f"at most {_MOST_SATELLITES} in all; or give pattern=False"
        require(self._slots <= _MOST_SATELLITES, "satellites", self._slots, wanted)

    @cached_property
    def _slots(self) -> int:
        return sum(slot_count(row) for row in self.rows)

    @cached_property
    def _ring(self) -> Ring:
        users = np.clip(1.5 * math.sqrt(self._slots), _FEWEST_USERS, _MOST_USERS)
        return Ring.at(self.site, int(users))

    @cached_property
    def intensity(self) -> Zonal:
        """Where its satellites are on average."""
        return rows_intensity(self.rows, self.site)

    @property
    def skies_per_draw(self) -> int:
        return _INSTANTS * self._ring.users

    @property
    def skies_at_once(self) -> int:
        by_slots = self._ring.users * _SLOTS_AT_ONCE / (1 + self._slots)
        by_sightings = _SIGHTINGS_AT_ONCE / (1 + self.intensity.mean_visible)
        return math.ceil(min(by_slots, by_sightings))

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
        satellites = rows_in_words(self.rows)
        in_planes = [row for row in self.rows if row.planes]
        if len(self.rows) > 1 or not in_planes:
            return f"{satellites}, {len(in_planes)} of them in planes"
        row = self.rows[0]
        slots = f" of {row.satellites_per_plane}" if row.satellites_per_plane else ""
        phasing = "drifting apart" if row.phasing is None else f"with phasing {row.phasing:g}"
        return f"{satellites}, in {row.planes} planes{slots} {phasing}"

    def _constellations(self, rng: np.random.Generator, draws: int) -> Circles:
        """Each at any time of the day that the table stands for, whose middle is its epoch."""
        circles = Circles.joined([row_circles(row, rng, draws) for row in self.rows])
        return circles.after(rng.uniform(-DAY_S / 2, DAY_S / 2, draws))

    def _recipe(self) -> Recipe:
        return table_recipe(self.rows, self.site.latitude_deg, self.site.mask_deg, pattern=True)

    @property
    def can_fly(self) -> bool:
        return True

    def circles(self, rng: np.random.Generator) -> Circles:
        return self._constellations(rng, 1)

    def draw(self, rng: np.random.Generator, count: int) -> Sightings:
        """Each draw is seen all round one orbit, which evens out how many are near the latitude."""
        largest_row = max(self.rows, key=lambda row: row.satellites)
        radius_km = EARTH_RADIUS_KM + largest_row.altitude_km
        period_s = math.tau * math.sqrt(radius_km**3 / MU_KM3_S2)  # Kepler's third law
        seconds = period_s * (np.arange(_INSTANTS)[:, None] / _INSTANTS - 0.5)
        draws = math.ceil(count / self.skies_per_draw)
        xyz_km = self._constellations(rng, draws).xyz_km(seconds)
        xyz_km = xyz_km.reshape(3, _INSTANTS * draws, xyz_km.shape[-1])
        first_instant = int(rng.integers(2**30))  # which sets how far the ring of users is turned
        return self._ring.sightings(Positions(first_instant, xyz_km))

    def sampler(self, rng: np.random.Generator) -> Sampler:
        """Its skies cost more than a link does, so they follow from the seed, and are kept."""
        seed = int(rng.integers(2**62))

        def batches(skies: int, first: int) -> Iterator[Batch]:
            end = first + skies
            while first < end:  # each round adds a quarter, in blocks of one size
                count = min(max(first // (4 * BLOCKS), _FIRST_SKIES), self.skies_at_once)
                for block in range(BLOCKS):
                    draw = partial(self.draw, np.random.default_rng([seed, first]), count)
                    sightings = self._drawn.get((seed, first), draw)
                    yield Batch(sightings, rng, first, np.full(sightings.count, block), block)
                    first += sightings.count

        return batches

    def __repr__(self) -> str:
        return f"<Lattice: {self.parameters}; {self.intensity.in_view}>"
