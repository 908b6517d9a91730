"""Who serves one user at each step of a watch, and the Doppler shift of that satellite."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from satcov.geometry.arrays import Float64, Indices
from satcov.motion.handover import Follower, Policy
from satcov.motion.runs import Runs
from satcov.motion.watch import Steps, Watch
from satcov.radio.budget import LIGHT_M_S
from satcov.radio.channel import NOBODY, Channel, Offer

LIGHT_KM_S = LIGHT_M_S / 1000
_KHZ_IN_GHZ = 1e6


class Service(NamedTuple):
    """A piece of a watch: its steps, the satellites that the link offers, and the user's choice."""

    steps: Steps
    offer: Offer
    chosen: Indices  # each step's row of the offer, or NOBODY

    @property
    def satellite(self) -> Indices:
        """The one that serves at each step, or NOBODY."""
        is_served = self.chosen != NOBODY
        rows = self.offer.given_rows[self.chosen[is_served]]
        satellite = np.full(len(self.chosen), NOBODY)
        satellite[is_served] = self.steps.satellite[rows]
        return satellite


def follow(
    watch: Watch, channel: Channel, policy: Policy, step_s: float, rng: np.random.Generator
) -> Iterator[Service]:
    """One user's service through a whole watch, piece by piece."""
    follower = Follower(channel, policy, step_s)
    for steps in watch.steps(step_s):
        offer = channel.offer(steps.sightings, rng)
        yield Service(steps, offer, follower.choose(steps, offer))


class History(NamedTuple):
    """The satellite that serves at each step of a watch, or NOBODY."""

    watch: Watch
    step_s: float
    serving: Indices

    def _runs(self) -> Runs:
        return Runs.of(self.serving, np.arange(len(self.serving)))

    def stays(self) -> Runs:
        """The unbroken runs with one serving satellite."""
        runs = self._runs()
        return runs.take(runs.satellite != NOBODY)

    def gaps(self) -> Runs:
        """The unbroken runs with none."""
        runs = self._runs()
        return runs.take(runs.satellite == NOBODY)

    def is_cut_at_start(self, runs: Runs) -> np.ndarray:
        """Whether each run may have begun before the watch."""
        return np.asarray(runs.first == 0)

    def is_cut_at_end(self, runs: Runs) -> np.ndarray:
        """Whether each run may go on after the watch."""
        return np.asarray(runs.last == len(self.serving) - 1)

    def doppler_khz(self, frequency_ghz: float) -> Float64:
        """The shift -f ṙ / c at each step: above 0 as the satellite nears, and NaN in a gap."""
        served = np.flatnonzero(self.serving != NOBODY)
        range_rate_km_s = self.watch.range_rate_km_s(self.serving[served], served * self.step_s)
        shift_khz = np.full(len(self.serving), np.nan)
        shift_khz[served] = -_KHZ_IN_GHZ * frequency_ghz * range_rate_km_s / LIGHT_KM_S
        return shift_khz
