"""Satellite positions at a series of instants, kept on disk and read in pieces."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from satcov.geometry import Array

Floats = NDArray[np.float32]

DAYS = 2  # the day that is fitted, and the one held out
BLOCKS = 12  # of time, for standard errors: two hours each, about one orbit
_STATES_PER_PIECE = 400_000
_BYTES_PER_STATE = 12


def instants_day(instants: int) -> Array:
    """Days from the start: one instant in each equal step, for both days.

    Evenly spaced instants could fall in step with evenly spaced satellites, so each is shifted.
    """
    step = np.arange(DAYS * instants)
    return np.asarray((step + step * np.sqrt(2) % 1) / instants)


class Positions(NamedTuple):
    """Earth-fixed geocentric coordinates, each [instant, satellite]. NaN marks an absent one."""

    first_instant: int
    radius_km: Floats
    latitude_rad: Floats
    longitude_rad: Floats


@dataclass(frozen=True)
class Snapshots:
    """A file of float32 [instant, satellite, coordinate], good to about a metre."""

    path: Path
    satellites: int
    instants: int  # per day

    def write(self, stream: IO[bytes], first_satellite: int, states: Floats) -> None:
        """Store [satellite, instant, coordinate] for a run of satellites."""
        for instant, row in enumerate(np.ascontiguousarray(states.swapaxes(0, 1))):
            stream.seek((instant * self.satellites + first_satellite) * _BYTES_PER_STATE)
            stream.write(row.tobytes())

    def read(self, first: int, stop: int) -> Positions:
        states = np.fromfile(
            self.path,
            np.float32,
            count=(stop - first) * self.satellites * 3,
            offset=first * self.satellites * _BYTES_PER_STATE,
        ).reshape(stop - first, self.satellites, 3)
        return Positions(first, *np.ascontiguousarray(np.moveaxis(states, 2, 0)))

    def pieces(self, day: int) -> Iterator[tuple[int, Positions]]:
        """Yield (block of time, positions) through day 0 or 1, in pieces of bounded size."""
        edges = [day * self.instants + self.instants * k // BLOCKS for k in range(BLOCKS + 1)]
        step = max(1, _STATES_PER_PIECE // max(1, self.satellites))
        for block in range(BLOCKS):
            for first in range(edges[block], edges[block + 1], step):
                yield block, self.read(first, min(first + step, edges[block + 1]))
