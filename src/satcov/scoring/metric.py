"""A metric under a link, and its law for any sky, real or a model's."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from satcov.analysis.law import Law
from satcov.analysis.metrics import SNAPSHOT_METRICS, Measure, MetricTally
from satcov.analysis.samples import SampleLaw
from satcov.analysis.sinr_law import RateLaw
from satcov.analysis.users_metric import Empty, UsersMetric, checked_empty
from satcov.errors import SatcovError, require, warn
from satcov.geometry.batch import BLOCKS
from satcov.motion.handover import Policy
from satcov.motion.laws import TimeLaws
from satcov.radio.channel import Channel
from satcov.radio.fading import NoFading
from satcov.radio.link import Link, require_link
from satcov.scoring.given.names import SINR
from satcov.scoring.source import Source

OWN = "metric"  # the name of the user's own
TIME_METRICS = ("stay_s", "gap_s", "pass_s", "doppler_khz")
_UNDER_A_POLICY = ("stay_s", "gap_s", "doppler_khz")  # a pass is the same whoever serves
NEEDS_A_LINK = (SINR, "rate", "doppler_khz")  # the others are pure geometry
_DURATIONS = {"stay_s": "serving time", "gap_s": "service gap", "pass_s": "pass"}
WORDS = {
    SINR: "SINR threshold (dB)",
    "rate": "Rate (bit/s/Hz)",
    "visible": "Satellites in view",
    "distance_km": "Serving distance (km)",
    "elevation_deg": "Serving elevation (°)",
    "stay_s": "Serving time (s)",
    "gap_s": "Service gap (s)",
    "pass_s": "Pass above the mask (s)",
    "doppler_khz": "Doppler shift (kHz)",
}
_SIGHTINGS = 15e6  # the effort for a law of time: about 1% in the mean, in a few seconds
_ALWAYS_ZERO = SampleLaw(np.zeros(1), np.ones((1, 2 * BLOCKS)))
_NEAREST_SERVES = Link(0, 0, NoFading())  # and no satellite is barred
_ROUNDING = 1e-12  # of a sum of weights


def time_laws(
    source: Source,
    link: Link,
    policy: Policy,
    metrics: tuple[str, ...],
    sightings: float = _SIGHTINGS,
) -> TimeLaws:
    """From users who follow the sky until they have made about so many sightings."""
    channel = Channel(link, source.mask_deg)
    return source.watching.laws(metrics, channel, policy, source.generator(), sightings)


def _checked_link(link: object, name: str) -> Link:
    if link is None and name not in NEEDS_A_LINK:
        return _NEAREST_SERVES
    if link is None:
        raise SatcovError(
            f"{name} needs a link, such as constellation.link() or Link(noise, interferer_gain)."
        )
    if callable(link) or (isinstance(link, str) and link in WORDS):
        raise SatcovError("link is a metric. Give it as metric=, after the link or with none.")
    require_link(link)
    assert isinstance(link, Link)
    return link


def _checked_policy(handover: object, name: str, link: Link) -> Policy:
    if name in _UNDER_A_POLICY:
        return Policy.of("best" if handover is None else handover, link)
    if handover is not None and name not in TIME_METRICS:
        raise SatcovError(
            f"handover applies to {', '.join(TIME_METRICS)}, and not to {name}. For coverage "
            "under a policy, use sky.timeline(link, handover).coverage(thresholds_db)."
        )
    if handover is not None:
        Policy.of(handover, link)  # it changes nothing here, but a slip in it is still refused
    return Policy("best")


@dataclass(frozen=True)
class Metric:
    """What is measured, with the user's arguments checked."""

    name: str
    link: Link
    policy: Policy
    function: Callable[[Any], Any] | None = None
    empty: Empty | None = None

    @classmethod
    def of(
        cls, given: object, link: Link | None, handover: object = None, empty: object = None
    ) -> "Metric":
        if callable(given):
            link = _checked_link(link, OWN)
            policy = _checked_policy(handover, OWN, link)
            return cls(OWN, link, policy, given, checked_empty(empty))
        wanted = f"{', '.join(WORDS)}, or a function of the table of visible satellites"
        require(isinstance(given, str) and given in WORDS, "metric", given, wanted)
        name = str(given)
        link = _checked_link(link, name)
        wanted = f"left out, as it is for a metric of your own, and {name} has its own convention"
        require(empty is None, "empty", empty, wanted)
        return cls(name, link, _checked_policy(handover, name, link))

    @property
    def words(self) -> str:
        """For an axis."""
        if self.function is None:
            return WORDS[self.name]
        own = getattr(self.function, "__name__", "<lambda>")
        return "Your metric" if own.startswith("<") else own

    @property
    def title(self) -> str:
        if self.name in _UNDER_A_POLICY:
            return f"{self.name} with handover {self.policy.name}"
        return self.name if self.function is None else self.words

    def law(self, source: Source) -> Law:
        if self.name in TIME_METRICS:
            return self._in_time(source)
        if self.name == SINR:
            return source.sinr_law(self.link)
        if self.name == "rate":
            return RateLaw(source.sinr_law(self.link))
        channel = Channel(self.link, source.mask_deg)
        return source.tallied(MetricTally(self._measure(), channel))

    def _measure(self) -> Measure:
        if self.function is None:
            return SNAPSHOT_METRICS[self.name]
        return UsersMetric(self.function, self.empty)

    def unstated_share(self, law: Law) -> float:
        """Of the viewpoints that the user's function left out, with no `empty` to give a value."""
        if self.function is None or self.empty is not None:
            return 0.0
        share = 1 - law.top
        return share if share > _ROUNDING else 0.0

    def _in_time(self, source: Source) -> Law:
        found = time_laws(source, self.link, self.policy, (self.name,))
        law = found.laws[self.name]
        if self.name not in _DURATIONS:
            return law
        event = _DURATIONS[self.name]
        if not len(law.values):
            warn(f"{source.title} has no {event} in {found.hours:.0f} hours, so it counts as 0 s.")
            return _ALWAYS_ZERO
        if np.isinf(law.values).any():
            warn(f"{source.title} has a {event} that outlasts the day, and counts as endless.")
        return law


def warn_of_unstated_empty(title: str, share: float) -> None:
    """For a figure that would be another if those viewpoints had another value."""
    if share:
        warn(
            f"{title}: the metric has no value at {100 * share:.3g}% of the viewpoints, such as "
            "those with an empty sky, and they count as below every threshold. Say what they are "
            "worth with empty=: np.inf for a delay, 0 for a rate, or -np.inf to keep this figure."
        )
