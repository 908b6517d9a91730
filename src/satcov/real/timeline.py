"""One site's real sky in time: its passes, and who serves it from step to step."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from satcov.analysis.sinr_law import SinrLaw
from satcov.analysis.sinr_tally import SinrTally
from satcov.errors import SatcovError, require, require_number
from satcov.geometry.arrays import Float64
from satcov.motion import passes
from satcov.motion.handover import Policy
from satcov.motion.history import Runs, step_columns
from satcov.motion.laws import WEEK_S
from satcov.motion.watch import Watch
from satcov.radio.channel import Channel
from satcov.radio.link import Link, require_link
from satcov.real.observation import Observation
from satcov.schema.public import public

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_HOURS = WEEK_S // 3600
_MOST_STEPS = 10_000_000


@public("steps stays gaps coverage plot")
@dataclass(frozen=True, eq=False, repr=False)
class Timeline:
    """Who serves one site under one handover policy. Get one from `Sky.timeline`.

    `steps` has a row for every step: `time_utc`, the number `visible` that the link allows, and
    the serving satellite's `norad_id`, `distance_km`, `elevation_deg`, `azimuth_deg`,
    `doppler_khz` (above 0 as it nears) and one-way `delay_ms`, which are blank if none serves.

    `stays` has each unbroken run with one satellite: `start_utc`, `duration_s`, `cut` and
    `norad_id`. `gaps` has those with none. One is `cut` if it reaches the window's start or end.
    For their laws, which neither the window nor the step may bias, use `distribution`.

    >>> globalstar = satcov.load_constellation("globalstar")
    >>> day = globalstar.sky(48.1, longitude_deg=11.6).timeline(globalstar.link(), "setting")
    >>> len(day.steps), len(day.stays), len(day.gaps)
    (86400, 151, 0)
    """

    steps: pd.DataFrame
    stays: pd.DataFrame
    gaps: pd.DataFrame
    _title: str
    _mask_deg: float
    _sinr: SinrLaw

    def coverage(self, thresholds_db: ArrayLike) -> Float64:
        """The share of the time with SINR above each threshold, under this policy."""
        return self._sinr.coverage(thresholds_db)

    def plot(self, hours: float | None = None) -> "Figure":
        """The serving satellite's elevation and its tracks across the sky, for the first `hours`.

        By default that is as long as the first forty stays take, since more cannot be told apart.
        """
        from satcov.report.figures.timeline import timeline_figure

        if hours is not None:
            require_number("hours", hours, 0.001, _MOST_HOURS)
        return timeline_figure(
            self.steps, self.stays, self.gaps, self._title, self._mask_deg, hours
        )

    def __repr__(self) -> str:
        return f"<Timeline of {self._title}: {len(self.stays)} stays and {len(self.gaps)} gaps>"


def _watch(observation: Observation, hours: float) -> Watch:
    if observation.ring.longitude_deg is None:
        raise SatcovError(
            "This sky is a ring of users, but passes and timelines are of one site. Give sky() "
            "longitude_deg=, or use distribution() for the whole ring."
        )
    require_number("hours", hours, 0.001, _MOST_HOURS)
    return observation.watch(observation.ring.longitude_deg, 0, 3600 * hours)


def _utc(observation: Observation, seconds: np.ndarray) -> np.ndarray:
    start = np.datetime64(observation.orbits.start, "us") + np.timedelta64(observation.day, "D")
    return np.asarray(start + np.round(seconds * 1e6).astype("m8[us]"))


def pass_table(observation: Observation, hours: float) -> pd.DataFrame:
    found = passes.passes(watch := _watch(observation, hours))
    columns = {
        "norad_id": observation.orbits.numbers[found.satellite],
        "rise_utc": _utc(observation, found.rise_s),
        "set_utc": _utc(observation, found.set_s),
        "top_elevation_deg": passes.top_elevation_deg(watch, found),
        "cut": found.cuts(watch) > 0,
    }
    return pd.DataFrame(columns)


def timeline_of(
    observation: Observation, link: Link, handover: object, hours: float, step_s: float
) -> Timeline:
    require_link(link)
    policy, mask_deg = Policy.of(handover, link), observation.ring.site.mask_deg
    require_number("step_s", step_s, 0.001, 3600)
    require(step_s <= policy.slot_s, "step_s", step_s, "no longer than slot_s")
    watch, numbers = _watch(observation, hours), observation.orbits.numbers
    wanted = f"long enough for {_MOST_STEPS:.0e} steps or fewer in {hours:g} hours"
    require(watch.step_count(step_s) <= _MOST_STEPS, "step_s", step_s, wanted)

    tally = SinrTally(channel := Channel(link, mask_deg))
    rng = np.random.default_rng(observation.seeds)
    columns = step_columns(watch, channel, policy, step_s, rng, tally)
    serving = columns.pop("satellite")
    steps = pd.DataFrame(
        {"time_utc": _utc(observation, np.arange(len(serving)) * step_s), **columns}
    )
    steps.insert(2, "norad_id", pd.Series(numbers[serving], dtype="Int64").where(serving >= 0))

    def table(runs: Runs) -> pd.DataFrame:
        start_utc, duration_s = _utc(observation, runs.first * step_s), runs.steps * float(step_s)
        return pd.DataFrame(
            {"start_utc": start_utc, "duration_s": duration_s, "cut": runs.cuts > 0}
        )

    runs = Runs.of(serving)
    stays, gaps = runs.where(runs.satellite >= 0), runs.where(runs.satellite < 0)
    named = table(stays).assign(norad_id=numbers[stays.satellite])
    title = f"{observation.title}, handover {policy.name}"
    return Timeline(steps, named, table(gaps), title, mask_deg, tally.law())
