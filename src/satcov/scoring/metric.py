"""A metric under a link, and its law for any sky, real or a model's."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from satcov.analysis.law import Law
from satcov.analysis.metrics import SNAPSHOT_METRICS, MetricTally, users_metric
from satcov.analysis.samples import SampleLaw
from satcov.analysis.sampling import best_law, simulated
from satcov.analysis.sinr_law import RateLaw
from satcov.errors import SatcovError, SatcovWarning, require
from satcov.geometry.batch import BLOCKS
from satcov.models.process import Model, generator
from satcov.motion.handover import Policy
from satcov.motion.laws import TimeLaws, Watching
from satcov.radio.channel import Channel
from satcov.radio.link import Link, require_link
from satcov.real.sky import Sky
from satcov.scoring.given.names import SINR

OWN = "metric"  # the name of the user's own
TIME_METRICS = ("stay_s", "gap_s", "pass_s", "doppler_khz")
_UNDER_A_POLICY = set(TIME_METRICS) - {"pass_s"}  # a pass is the same whoever serves
WORDS = {
    SINR: "SINR threshold (dB)",
    "rate": "Rate (bit/s/Hz)",
    "visible": "Satellites in view",
    "distance_km": "Serving distance (km)",
    "elevation_deg": "Serving elevation (°)",
    "stay_s": "Stay with one satellite (s)",
    "gap_s": "Gap in service (s)",
    "pass_s": "Pass above the mask (s)",
    "doppler_khz": "Doppler shift (kHz)",
}
_SIGHTINGS = 15e6  # the effort for a law of time: about 1% in the mean stay, in a few seconds
_NONE_AT_ALL = SampleLaw(np.zeros(1), np.ones((1, 2 * BLOCKS)))


def require_sky_or_model(name: str, given: object) -> None:
    if not isinstance(given, Model | Sky):
        way = 'such as constellation.sky(50), sky.model("rhm") or ppp(...)'
        kind = type(given).__name__
        raise SatcovError(f"{name} is a {kind}, but must be a sky or a model, {way}.")


def time_laws(
    sky: Sky | Model,
    link: Link,
    policy: Policy,
    metrics: tuple[str, ...],
    seed: int,
    sightings: float = _SIGHTINGS,
) -> TimeLaws:
    if isinstance(sky, Sky):
        own = sky._observation
        watching, mask_deg, rng = own.watching, sky.mask_deg, np.random.default_rng(own.seeds)
    else:
        watching, mask_deg, rng = Watching.of_model(sky), sky.view[1], generator(seed)
    return watching.laws(metrics, Channel(link, mask_deg), policy, rng, sightings)


@dataclass(frozen=True)
class Metric:
    name: str
    link: Link
    policy: Policy
    function: Callable[[Any], Any] | None = None

    @classmethod
    def of(cls, given: object, link: Link, handover: object = None) -> "Metric":
        require_link(link)
        wanted = f"{', '.join(WORDS)}, or a function of the table of visible satellites"
        require(
            callable(given) or (isinstance(given, str) and given in WORDS), "metric", given, wanted
        )
        name, policy = OWN if callable(given) else str(given), Policy("best")
        if name in _UNDER_A_POLICY:
            policy = Policy.of("best" if handover is None else handover, link)
        elif name == "pass_s" and handover is not None:
            Policy.of(handover, link)
        elif handover is not None:
            raise SatcovError(
                f"handover applies to {', '.join(TIME_METRICS)}, and not to {name}. For coverage "
                "under a policy, use sky.timeline(link, handover).coverage(thresholds_db)."
            )
        return cls(name, link, policy, given if callable(given) else None)

    @property
    def words(self) -> str:
        """For an axis."""
        own = getattr(self.function, "__name__", "<")
        return WORDS.get(self.name) or ("Your metric" if own.startswith("<") else own)

    @property
    def title(self) -> str:
        if self.name in _UNDER_A_POLICY:
            return f"{self.name} with handover {self.policy.name}"
        return self.name if self.function is None else self.words

    def law(self, sky: Sky | Model, label: str, seed: int, skies: int | None = None) -> Law:
        """A real sky has a seed of its own. Warnings call it by its `label`."""
        if self.name in TIME_METRICS:
            return self._in_time(sky, label, seed)
        if self.name in (SINR, "rate"):
            if isinstance(sky, Sky):
                sinr = sky._observation.sinr_law(self.link)
            else:
                sinr = best_law(sky, self.link, seed, skies)
            return sinr if self.name == SINR else RateLaw(sinr)
        measure = users_metric(self.function) if self.function else SNAPSHOT_METRICS[self.name]
        if isinstance(sky, Sky):
            return sky._observation.tallied(MetricTally(measure, Channel(self.link, sky.mask_deg)))
        return simulated(sky, MetricTally(measure, Channel(self.link, sky.view[1])), seed, skies)

    def _in_time(self, sky: Sky | Model, label: str, seed: int) -> Law:
        if isinstance(sky, Model) and not sky.can_fly:
            raise SatcovError(
                f"{label} has no motion, and so no {self.name}. ppp, bpp, cox, the rhm of any "
                "heights and both forms of shells have; rhm-latitude, rhm-spacing and a "
                "point_process do not."
            )
        found = time_laws(sky, self.link, self.policy, (self.name,), seed)
        law, event, doubt = found.laws[self.name], self.name.removesuffix("_s"), ""
        if event != self.name and not len(law.values):
            law, doubt = _NONE_AT_ALL, f"no {event} in {found.hours:.0f} hours, so it counts as 0 s"
        elif np.isinf(law.values).any():
            doubt = f"a {event} that outlasts the day, and counts as endless"
        if doubt:
            warnings.warn(f"{label} has {doubt}.", SatcovWarning, stacklevel=4)
        return law
