"""The laws of serving times, gaps, passes and Doppler shifts, gathered from many watches."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from satcov.analysis.samples import SampleLaw, SampleTally
from satcov.geometry.arrays import Indices
from satcov.geometry.batch import BLOCKS
from satcov.geometry.earth import DAY_S
from satcov.models.circles import Circles
from satcov.models.process import Model, Process
from satcov.motion.events import SAMPLES_OF, WEEK_S, Events, Samples, step_within_slots
from satcov.motion.handover import Policy
from satcov.motion.limits import require_fleet, require_work
from satcov.motion.watch import LEG_S, Watch
from satcov.progress import tracked
from satcov.radio.channel import Channel

STEP_S = 2.0  # far below a serving time, so that little is left for the correction to do
SHORT_WATCH_S = DAY_S // BLOCKS  # many short ones see more of a ring or a model than a few long
# An event may take this share of a watch. A longer one is seldom whole, and would weigh too much.
_LONGEST_SHARE = 0.25
_MOST_WATCHES = 1000 * BLOCKS  # a backstop, which only an effort far above the default reaches
_SIGHTINGS_A_WATCH = 15_000  # take as long as it takes to set up one watch
_SHARE_IN_VIEW = 0.5  # roughly, of the satellites that a watch keeps as near the mask
# A large fleet with few in view spends its time on positions, and not on sightings. No new round
# of watches begins after this many, which take about a minute.
_ENOUGH_POSITIONS = 1e9

# From a watch's number, its length in seconds and a generator, to that watch.
Watcher = Callable[[int, int, np.random.Generator], Watch]


class TimeLaws(NamedTuple):
    """The law of each metric, and the hours that were watched in all."""

    laws: dict[str, SampleLaw]
    hours: float

    def per_hour(self, metric: str) -> float:
        """How many events begin in an hour. One that outlasts a whole watch did not begin in it."""
        law = self.laws[metric]
        return float(law.weights[law.values < np.inf, :BLOCKS].sum() / self.hours)


class _Request(NamedTuple):
    """The arguments of `Watching.laws`."""

    metrics: tuple[str, ...]
    channel: Channel
    policy: Policy
    rng: np.random.Generator
    sightings: float
    step_s: float


class _WatchTooShortError(Exception):
    """An event is too long to be measured in watches of this length."""


def _is_too_short(watch_s: int, samples: Samples) -> bool:
    """What outlasts a whole day counts as endless, and needs no longer watch."""
    if watch_s >= DAY_S and samples.has_endless:
        return False
    return samples.longest_s > _LONGEST_SHARE * watch_s


def _cost_in_sightings(watch: Watch, step_s: float) -> float:
    """A step costs about as much as one satellite in view at it."""
    steps = watch.seconds / step_s
    return _SIGHTINGS_A_WATCH + steps * (1 + _SHARE_IN_VIEW * watch.mean_near)


def _without_empty_slots(circles: Circles) -> Circles:
    """Of one constellation. A quarter of a lattice may be empty, and would cost as much to move."""
    is_empty = np.isnan(circles.full().radius_km)
    if not is_empty.any():
        return circles
    return Circles._make(field[:, ~is_empty[0]] for field in circles.full())


class Watching(NamedTuple):
    """How a real sky or a model is followed in time.

    One site has a single watch. A ring of users, or a model, has as many as the effort allows,
    each from another longitude or of another draw.
    """

    watcher: Watcher
    is_site: bool = False

    @classmethod
    def of_model(cls, model: Model) -> "Watching":
        """Each watch is of a new constellation, from a random longitude."""
        if isinstance(model, Process):  # too many satellites could not even be drawn
            require_fleet(model.intensity.satellites)
        _, mask_deg = model.view

        def watcher(_number: int, seconds: int, rng: np.random.Generator) -> Watch:
            circles = model.circles(rng)
            assert circles is not None, "the caller checks that the model can fly"
            longitude_deg = rng.uniform(0, 360)
            fleet = _without_empty_slots(circles)
            return Watch.of(fleet, model.user, longitude_deg, mask_deg, (0, seconds))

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
        """The law of each metric, all from the same watches.

        How long the events are is not known in advance. So short watches are tried first, and if
        an event proves too long for them, the work starts again with long ones.

        `sightings` is the effort: about so many satellites in view, summed over all the steps.
        """
        request = _Request(metrics, channel, policy, rng, sightings, step_s)
        short_s = DAY_S if self.is_site else SHORT_WATCH_S
        long_s = WEEK_S if self.is_site else DAY_S
        try:
            return self._laws_from_watches(request, short_s, may_give_up=True)
        except _WatchTooShortError:
            pass
        return self._laws_from_watches(request, long_s, may_give_up=False)

    def _laws_from_watches(self, request: _Request, watch_s: int, may_give_up: bool) -> TimeLaws:
        """Follow watches of one length until the effort is spent, and tally their samples."""
        self._require_within_limits(request, watch_s)
        tallies = {metric: SampleTally() for metric in request.metrics}
        watches = 0
        sightings = 0.0
        positions = 0
        with tracked("Following the sky", range(1 if self.is_site else _MOST_WATCHES)) as numbers:
            for number in numbers:
                watch = self.watcher(number, watch_s, request.rng)
                events = Events(watch, request.channel, request.policy, request.rng, request.step_s)
                for metric, tally in tallies.items():
                    samples = SAMPLES_OF[metric](events)
                    if may_give_up and _is_too_short(watch_s, samples):
                        raise _WatchTooShortError
                    blocks = self._blocks(samples, number, watch_s)
                    # A watch has one kind of block, so both standard errors come from it.
                    tally.add(samples.values, samples.weights, spanning=blocks, block=blocks)

                watches += 1
                sightings += _cost_in_sightings(watch, request.step_s)
                positions += watch.positions_computed
                is_spent = sightings >= request.sightings or positions >= _ENOUGH_POSITIONS
                if is_spent and watches % BLOCKS == 0:  # every block then has as many watches
                    break
        laws = {metric: tally.law() for metric, tally in tallies.items()}
        return TimeLaws(laws, hours=watches * watch_s / 3600)

    def _blocks(self, samples: Samples, watch_number: int, watch_s: int) -> Indices:
        """Each sample's block. The scatter between the blocks gives the standard error.

        A site's one watch is cut into blocks of time. Otherwise whole watches are dealt in turn.
        """
        if self.is_site:
            return np.asarray(samples.start_s * BLOCKS // watch_s, np.intp)
        return np.full(len(samples.values), watch_number % BLOCKS)

    def _require_within_limits(self, request: _Request, watch_s: int) -> None:
        """Judge the least work that gives a law, by a glance at the sky for one leg."""
        glance = self.watcher(0, LEG_S, np.random.default_rng(0))
        step_s = step_within_slots(request.step_s, request.policy)
        require_work(glance.mean_near, watch_s, step_s, watches=1 if self.is_site else BLOCKS)
