"""The laws of stays, gaps, passes and Doppler shifts, free of the step and of the watch's length.

docs/time.md gives both corrections.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from satcov.analysis.samples import SampleLaw, SampleTally
from satcov.errors import SatcovError
from satcov.geometry.arrays import AnyFloat, Indices
from satcov.geometry.batch import BLOCKS
from satcov.geometry.earth import DAY_S
from satcov.models.process import Model
from satcov.motion.handover import Policy
from satcov.motion.history import Runs, doppler_khz, serving_satellites
from satcov.motion.passes import passes
from satcov.motion.watch import LEG_S, Watch
from satcov.progress import tracked
from satcov.radio.channel import Channel

STEP_S = 2.0
SHORT_WATCH_S = DAY_S // BLOCKS  # many short ones see more of a ring or a model than a few long
WEEK_S = 7 * DAY_S  # SGP4 knows no manoeuvres, and is far off after that
_LONGEST_SHARE = 0.25  # of a watch, for any one stay, gap or pass; else a longer watch is taken
_MOST_ROUNDS = 1000  # of BLOCKS watches
_SIGHTINGS_A_WATCH = 15_000  # what setting one up costs, in those terms

# The watch of this number and length. Its number also deals it into a block, unless it is alone.
Watcher = Callable[[int, int, np.random.Generator], Watch]


class Samples(NamedTuple):
    values: AnyFloat
    weights: AnyFloat
    start_s: AnyFloat
    longest_s: float = 0.0  # of a stay, gap or pass, as far as it was seen


def _durations(start_s: AnyFloat, duration_s: AnyFloat, cuts: Indices, watch: Watch) -> Samples:
    """Those that the watch cuts are left out, and longer ones weigh more to make up for that.

    One of length d fits in a watch of length T only if it starts in the first T - d. One that
    outlasts a whole day's watch, or half of a week's, counts as endless.
    """
    is_whole = cuts == 0
    is_endless = (cuts == 2) | (duration_s > WEEK_S / 2)
    weights = watch.seconds / np.where(is_whole, watch.seconds - duration_s, watch.seconds)
    values = np.where(is_whole, duration_s, np.inf)
    return Samples(values, weights * (is_whole | is_endless), start_s, duration_s.max(initial=0))


class Followed:
    """One watch under a link and a policy, and the samples of each metric in it."""

    def __init__(
        self,
        watch: Watch,
        channel: Channel,
        policy: Policy,
        rng: np.random.Generator,
        step_s: float,
    ) -> None:
        self._watch, self._channel, self._policy, self._rng = watch, channel, policy, rng
        self._has_slots = policy.slot_s < math.inf
        self._step_s = (
            policy.slot_s / math.ceil(policy.slot_s / step_s) if self._has_slots else step_s
        )

    @cached_property
    def _serving(self) -> Indices:
        return serving_satellites(self._watch, self._channel, self._policy, self._step_s, self._rng)

    def _of_runs(self, are_gaps: bool) -> Samples:
        """A run of k steps lasted within half a step of k, and some fell between two steps.

        Of those there are half as many as lasted one step, and they are under half a step long.
        """
        runs = Runs.of(self._serving)
        runs = runs.where((runs.satellite < 0) == are_gaps)
        h = self._step_s
        found = _durations(runs.first * h, runs.steps * h, runs.cuts, self._watch)
        if self._has_slots and not are_gaps:
            return self._with_late_stays(found, runs)
        luck, one = self._rng.random(len(runs.steps)), (runs.steps == 1) & (runs.cuts == 0)
        return found._replace(
            values=np.append(found.values + (luck - 0.5) * h, luck[one] * h / 2),
            weights=np.append(found.weights, found.weights[one] / 2),
            start_s=np.append(found.start_s, found.start_s[one]),
        )

    def _with_late_stays(self, found: Samples, runs: Runs) -> Samples:
        """Slots begin on a step, but a satellite that sets within one is replaced at once.

        As many replacements begin after a slot's last step, unseen, as just before it.
        """
        steps_a_slot = round(self._policy.slot_s / self._step_s)
        is_last = (runs.first % steps_a_slot == steps_a_slot - 1) & (steps_a_slot > 1)
        late = is_last & (runs.steps == 1) & (runs.cuts == 0)
        return found._replace(
            values=np.append(found.values, found.values[late] / 2),
            weights=np.append(found.weights, found.weights[late]),
            start_s=np.append(found.start_s, found.start_s[late]),
        )

    def stay_s(self) -> Samples:
        return self._of_runs(are_gaps=False)

    def gap_s(self) -> Samples:
        return self._of_runs(are_gaps=True)

    def pass_s(self) -> Samples:
        found = passes(self._watch)
        duration_s = found.set_s - found.rise_s
        return _durations(found.rise_s, duration_s, found.cuts(self._watch), self._watch)

    def doppler_khz(self) -> Samples:
        if not (frequency_ghz := self._channel.link.frequency_ghz):
            raise SatcovError("doppler_khz needs a frequency. Make the link from a LinkBudget.")
        shift_khz = doppler_khz(self._watch, self._serving, self._step_s, frequency_ghz)
        return Samples(shift_khz, np.ones(len(shift_khz)), np.arange(len(shift_khz)) * self._step_s)


class TimeLaws(NamedTuple):
    laws: dict[str, SampleLaw]
    hours: float  # watched in all

    def per_hour(self, metric: str) -> float:
        """How many begin in an hour. One that outlasts a whole watch did not begin in it."""
        law = self.laws[metric]
        return float(law.weights[law.values < np.inf, :BLOCKS].sum() / self.hours)


class Watching(NamedTuple):
    """How a real sky or a model is followed. A site has one watch: its day, or else a week."""

    watcher: Watcher
    is_site: bool = False

    @classmethod
    def of_model(cls, model: Model) -> "Watching":
        def watcher(_: int, seconds: int, rng: np.random.Generator) -> Watch:
            circles, longitude_deg = model.circles(rng), rng.uniform(0, 360)
            assert circles
            return Watch.of(circles, model.user, longitude_deg, model.view[1], (0, seconds))

        return cls(watcher)

    def laws(
        self,
        metrics: tuple[str, ...],
        channel: Channel,
        policy: Policy,
        rng: np.random.Generator,
        sightings: float,
        step_s: float = STEP_S,
    ) -> TimeLaws:
        """`sightings` is the effort: about so many satellites in view, summed over the steps."""

        lengths_s = (DAY_S, WEEK_S) if self.is_site else (SHORT_WATCH_S, DAY_S)

        def is_too_short(seconds: int, samples: Samples) -> bool:
            """What outlasts a whole day counts as endless, and needs no longer watch."""
            is_endless = seconds >= DAY_S and np.isinf(samples.values[samples.weights > 0]).any()
            return samples.longest_s > _LONGEST_SHARE * seconds and not is_endless

        def watched(seconds: int) -> TimeLaws | None:
            """None as soon as the watch proves too short, if there is a longer one."""
            tallies, left, count = {metric: SampleTally() for metric in metrics}, sightings, 0
            numbers = range(1 if self.is_site else _MOST_ROUNDS * BLOCKS)
            with tracked("Following the sky", numbers) as each:
                for number in each:
                    if left <= 0 and number % BLOCKS == 0:
                        break
                    watch, count = self.watcher(number, seconds, rng), number + 1
                    followed = Followed(watch, channel, policy, rng, step_s)
                    left -= _SIGHTINGS_A_WATCH + (seconds + len(watch.leg) * LEG_S / 2) / step_s
                    for metric, tally in tallies.items():
                        samples: Samples = getattr(followed, metric)()
                        if seconds < lengths_s[-1] and is_too_short(seconds, samples):
                            return None
                        block = samples.start_s * BLOCKS // seconds * self.is_site + number % BLOCKS
                        blocks = block.astype(np.intp)
                        tally.add(samples.values, samples.weights, blocks, blocks)
            return TimeLaws({key: x.law() for key, x in tallies.items()}, count * seconds / 3600)

        found = watched(lengths_s[0]) or watched(lengths_s[1])
        assert found
        return found
