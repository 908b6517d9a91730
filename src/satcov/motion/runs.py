"""Run-length encoding of steps: a pass, a serving time and a gap are each one run."""

from typing import NamedTuple

import numpy as np

from satcov.geometry.arrays import Indices


class Runs(NamedTuple):
    """Each is an unbroken run of steps with one satellite, from `first` to `last` inclusive."""

    satellite: Indices
    first: Indices
    last: Indices

    @classmethod
    def of(cls, satellite: Indices, step: Indices) -> "Runs":
        """From a row for each step, in which the steps of a run are consecutive rows."""
        return cls(satellite, step, step).joined()

    def joined(self) -> "Runs":
        """The same steps, with each run joined to the next row's if that carries it on."""
        is_same_satellite = self.satellite[1:] == self.satellite[:-1]
        is_carried_on = is_same_satellite & (self.first[1:] == self.last[:-1] + 1)
        begins = np.ones(len(self.satellite), bool)
        begins[1:] = ~is_carried_on
        ends = np.ones(len(self.satellite), bool)
        ends[:-1] = ~is_carried_on
        return Runs(self.satellite[begins], self.first[begins], self.last[ends])

    @property
    def steps(self) -> Indices:
        """How many each has."""
        return self.last - self.first + 1

    def take(self, rows: np.ndarray) -> "Runs":
        """Some of them, by their rows or by a mask."""
        return Runs(self.satellite[rows], self.first[rows], self.last[rows])
