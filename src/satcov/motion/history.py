"""Who serves one user at each step of a watch, and the stays and gaps that this makes."""

from functools import partial
from typing import NamedTuple

import numpy as np

from satcov.analysis.sinr_tally import SinrTally
from satcov.geometry.arrays import Float64, Indices
from satcov.geometry.batch import BLOCKS
from satcov.motion.handover import Follower, Policy
from satcov.motion.watch import Watch
from satcov.radio.budget import LIGHT_M_S
from satcov.radio.channel import Channel

LIGHT_KM_S = LIGHT_M_S / 1000


class Runs(NamedTuple):
    """Unbroken runs of steps with one satellite, or with none, which is -1."""

    satellite: Indices
    first: Indices
    steps: Indices
    cuts: Indices  # at how many of its two ends the watch cuts each

    @classmethod
    def of(cls, serving: Indices) -> "Runs":
        first = np.flatnonzero(np.diff(serving, prepend=-2))
        cuts = np.bincount([0, len(first) - 1], minlength=len(first))
        return cls(serving[first], first, np.diff(first, append=len(serving)), cuts)

    def where(self, wanted: np.ndarray) -> "Runs":
        return Runs._make(column[wanted] for column in self)


def serving_satellites(
    watch: Watch, channel: Channel, policy: Policy, step_s: float, rng: np.random.Generator
) -> Indices:
    """At each step, or -1."""
    follower = Follower(channel.link, policy, step_s)
    serving = np.full(watch.step_count(step_s), -1)
    for steps in watch.steps(step_s):
        offer = channel.offer(steps.sightings, rng)
        chosen = follower.choose(steps, offer)
        served = np.flatnonzero(chosen >= 0)
        serving[steps.first + served] = steps.satellite[offer.given_rows(chosen[served])]
    return serving


def step_columns(
    watch: Watch,
    channel: Channel,
    policy: Policy,
    step_s: float,
    rng: np.random.Generator,
    tally: SinrTally,
) -> dict[str, np.ndarray]:
    """As `serving_satellites`, with where each is. The SINR of every step goes to the tally."""
    follower, count = Follower(channel.link, policy, step_s), watch.step_count(step_s)
    visible, serving, place = np.zeros(count, int), np.full(count, -1), np.full((3, count), np.nan)
    for steps in watch.steps(step_s):
        sightings, at = steps.sightings, steps.first + np.arange(steps.sightings.count)
        served = channel.serve(sightings, rng, partial(follower.choose, steps))
        tally.add_served(served, at * BLOCKS // count, 0)
        visible[at] = channel.link.number_allowed(sightings)
        own, when = sightings.take(served.serving), at[served.viewpoint]
        serving[when] = steps.satellite[served.serving]
        place[:, when] = own.distance_km, own.sight.elevation_deg, own.sight.azimuth_deg
    return {
        "visible": visible,
        "satellite": serving,
        **dict(zip(("distance_km", "elevation_deg", "azimuth_deg"), place, strict=True)),
        "doppler_khz": doppler_khz(watch, serving, step_s, channel.link.frequency_ghz or np.nan),
        "delay_ms": 1000 * place[0] / LIGHT_KM_S,
    }


def doppler_khz(watch: Watch, serving: Indices, step_s: float, frequency_ghz: float) -> Float64:
    """Above 0 while the satellite nears; NaN at a step with none."""
    shift_khz, served = np.full(len(serving), np.nan), np.flatnonzero(serving >= 0)
    closing_km_s = watch.closing_km_s(serving[served], served * step_s)
    shift_khz[served] = 1e6 * frequency_ghz * closing_km_s / LIGHT_KM_S
    return shift_khz
