"""Weighted samples of each metric of time from one watch, free of the watch's length and step.

An event is a serving time (a stay), a gap or a pass. Two things bias the lengths that are seen.

- The window. An event of length d lies wholly within a watch of length T only if it starts in the
  first T - d. So events that are cut are left out, and whole ones weigh T / (T - d). That is the
  Horvitz-Thompson estimator, which weighs a sample by the inverse of its chance of being taken.
- The step. Stays and gaps are seen only at steps, so their lengths are rounded, and some of the
  shortest are missed. `_smoothed` and `_with_unseen_replacements` put that right.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from satcov.errors import SatcovError
from satcov.geometry.arrays import AnyFloat
from satcov.geometry.earth import DAY_S
from satcov.motion.handover import Policy
from satcov.motion.history import History, follow
from satcov.motion.passes import passes
from satcov.motion.runs import Runs
from satcov.motion.watch import Watch
from satcov.radio.channel import Channel

WEEK_S = 7 * DAY_S  # the longest watch: SGP4 knows no manoeuvres, and is far off after that


class Samples(NamedTuple):
    """Of one metric in one watch. One of weight 0 does not count."""

    values: AnyFloat
    weights: AnyFloat
    start_s: AnyFloat
    longest_s: float = 0.0  # of the events, cut ones included, as far as they were seen

    @property
    def has_endless(self) -> bool:
        return bool(np.isinf(self.values[self.weights > 0]).any())

    def extended(self, values: AnyFloat, weights: AnyFloat, start_s: AnyFloat) -> "Samples":
        return self._replace(
            values=np.append(self.values, values),
            weights=np.append(self.weights, weights),
            start_s=np.append(self.start_s, start_s),
        )


def _lengths(
    watch_s: float,
    start_s: AnyFloat,
    length_s: AnyFloat,
    is_cut_at_start: np.ndarray,
    is_cut_at_end: np.ndarray,
) -> Samples:
    """A sample for each event, corrected for the window.

    A cut event has an infinite value and no weight. But one that outlasts the whole watch, or half
    a week, stands for an endless event, and has a weight of 1.
    """
    is_whole = ~is_cut_at_start & ~is_cut_at_end
    is_endless = (is_cut_at_start & is_cut_at_end) | (length_s > WEEK_S / 2)
    weights = np.where(is_endless, 1.0, 0.0)
    weights[is_whole] = watch_s / (watch_s - length_s[is_whole])
    values = np.where(is_whole, length_s, np.inf)
    return Samples(values, weights, start_s, longest_s=length_s.max(initial=0))


def _is_one_whole_step(samples: Samples, runs: Runs) -> np.ndarray:
    return np.asarray((runs.steps == 1) & np.isfinite(samples.values))


def _smoothed(samples: Samples, runs: Runs, step_s: float, rng: np.random.Generator) -> Samples:
    """Corrected for the step, when events begin at any time.

    A run of k steps stands for lengths spread evenly within half a step of k. That leaves out the
    lengths under half a step. If the density is about flat near 0, there are half as many of those
    as there are runs of one step.
    """
    uniform = rng.random(len(runs.first))
    spread = samples._replace(values=samples.values + (uniform - 0.5) * step_s)
    is_shortest = _is_one_whole_step(samples, runs)
    return spread.extended(
        values=uniform[is_shortest] * step_s / 2,
        weights=samples.weights[is_shortest] / 2,
        start_s=samples.start_s[is_shortest],
    )


def _with_unseen_replacements(samples: Samples, runs: Runs, steps_a_slot: int) -> Samples:
    """Corrected for the step, when stays begin with a slot, and so on a step.

    The exception is a satellite that replaces one which has set, until the slot ends. If it comes
    after the slot's last step, it is never seen. As many come then as in the step before, and
    those are seen, as stays of that last step alone. The unseen ones last half a step on average.
    """
    if steps_a_slot == 1:  # a replacement cannot then be told from a slot's own choice
        return samples
    begins_at_last_step = runs.first % steps_a_slot == steps_a_slot - 1
    is_late = begins_at_last_step & _is_one_whole_step(samples, runs)
    return samples.extended(
        values=samples.values[is_late] / 2,
        weights=samples.weights[is_late],
        start_s=samples.start_s[is_late],
    )


def step_within_slots(step_s: float, policy: Policy) -> float:
    """The longest step, up to `step_s`, with which every slot begins on a step."""
    if not policy.has_slots:
        return step_s
    return policy.slot_s / math.ceil(policy.slot_s / step_s)


class Events:
    """One watch under a link and a policy. The user is followed once, for all the metrics."""

    def __init__(
        self,
        watch: Watch,
        channel: Channel,
        policy: Policy,
        rng: np.random.Generator,
        step_s: float,
    ) -> None:
        self._watch = watch
        self._channel = channel
        self._policy = policy
        self._rng = rng
        self._step_s = step_within_slots(step_s, policy)

    @cached_property
    def _history(self) -> History:
        pieces = follow(self._watch, self._channel, self._policy, self._step_s, self._rng)
        serving = np.concatenate([piece.satellite for piece in pieces])
        return History(self._watch, self._step_s, serving)

    def _lengths_of(self, runs: Runs) -> Samples:
        return _lengths(
            self._watch.seconds,
            runs.first * self._step_s,
            runs.steps * self._step_s,
            self._history.is_cut_at_start(runs),
            self._history.is_cut_at_end(runs),
        )

    def stay_s(self) -> Samples:
        """The serving times."""
        stays = self._history.stays()
        samples = self._lengths_of(stays)
        if self._policy.has_slots:
            steps_a_slot = round(self._policy.slot_s / self._step_s)
            return _with_unseen_replacements(samples, stays, steps_a_slot)
        return _smoothed(samples, stays, self._step_s, self._rng)

    def gap_s(self) -> Samples:
        """The lengths of the gaps in service."""
        gaps = self._history.gaps()
        return _smoothed(self._lengths_of(gaps), gaps, self._step_s, self._rng)

    def pass_s(self) -> Samples:
        """The lengths of the passes. Their ends are found exactly, so the step plays no part."""
        found = passes(self._watch)
        return _lengths(
            self._watch.seconds,
            found.rise_s,
            found.set_s - found.rise_s,
            found.is_cut_at_start,
            found.is_cut_at_end,
        )

    def doppler_khz(self) -> Samples:
        """The serving satellite's Doppler shift at every step."""
        frequency_ghz = self._channel.link.frequency_ghz
        if frequency_ghz is None:
            raise SatcovError(
                "doppler_khz needs a frequency. Give the Link frequency_ghz=, or make it from a "
                "LinkBudget."
            )
        shift_khz = self._history.doppler_khz(frequency_ghz)
        start_s = np.arange(len(shift_khz)) * self._step_s
        return Samples(shift_khz, np.ones(len(shift_khz)), start_s)


SAMPLES_OF: dict[str, Callable[[Events], Samples]] = {
    "stay_s": Events.stay_s,
    "gap_s": Events.gap_s,
    "pass_s": Events.pass_s,
    "doppler_khz": Events.doppler_khz,
}
