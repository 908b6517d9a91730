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
from satcov.geometry.batch import BLOCKS
from satcov.motion import passes
from satcov.motion.events import WEEK_S
from satcov.motion.handover import Policy
from satcov.motion.history import LIGHT_KM_S, History, Service, follow
from satcov.motion.limits import MOST_STEPS, require_work
from satcov.motion.runs import Runs
from satcov.motion.watch import LEG_S, Watch, step_count
from satcov.radio.channel import NOBODY, Channel
from satcov.radio.link import Link, require_link
from satcov.real.observation import Observation
from satcov.schema.public import public

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LEAST_HOURS = 0.001
_MOST_HOURS = WEEK_S // 3600


@public("steps stays gaps coverage plot")
@dataclass(frozen=True, eq=False, repr=False)
class Timeline:
    """Which satellite serves one site at each step of time, under one handover policy.

    Get one from `Sky.timeline`. For the distribution of the serving times or of the gaps, use
    `distribution`, which corrects for the window and the step.

    Attributes
    ----------
    steps : pandas.DataFrame
        A row for every step, with ``time_utc`` and the number ``visible`` that the link allows.
        The other columns are of the serving satellite, and are blank if none serves:
        ``norad_id``, ``distance_km``, ``elevation_deg``, ``azimuth_deg``, ``doppler_khz``, which
        is above 0 as it nears, and the one-way ``delay_ms``.
    stays : pandas.DataFrame
        A row for each unbroken period with one serving satellite: ``start_utc``, the serving time
        ``duration_s``, ``cut`` and ``norad_id``. A period is ``cut`` if it reaches the start or
        the end of the window.
    gaps : pandas.DataFrame
        A row for each unbroken period with no serving satellite: ``start_utc``, ``duration_s``
        and ``cut``.

    Examples
    --------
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
        """Give the share of the time in which the SINR is above each threshold.

        Parameters
        ----------
        thresholds_db : float or array_like
            The thresholds of SINR, in dB.

        Returns
        -------
        numpy.ndarray
            The coverage under this timeline's policy, in the shape of the thresholds. A step with
            no serving satellite is not covered.
        """
        return self._sinr.coverage(thresholds_db)

    def plot(self, hours: float | None = None) -> "Figure":
        """Draw the serving satellite's elevation in time, and its tracks across the sky.

        Parameters
        ----------
        hours : float, optional
            How much to draw, from the start. By default it is as long as the first forty serving
            times take, since more cannot be told apart.

        Returns
        -------
        matplotlib.figure.Figure
            The figure, which a notebook shows and ``savefig`` writes.
        """
        from satcov.report.figures.timeline import timeline_figure

        if hours is not None:
            require_number("hours", hours, _LEAST_HOURS, _MOST_HOURS)
        return timeline_figure(
            self.steps, self.stays, self.gaps, self._title, self._mask_deg, hours
        )

    def __repr__(self) -> str:
        return f"<Timeline of {self._title}: {len(self.stays)} stays and {len(self.gaps)} gaps>"


def _watch(observation: Observation, hours: float, step_s: float) -> Watch:
    """Of the sky's one site, if following it at this step is within the limits."""
    longitude_deg = observation.ring.longitude_deg
    if longitude_deg is None:
        raise SatcovError(
            "This sky is a ring of users, but passes and timelines are of one site. Give sky() "
            "longitude_deg=, or use distribution() for the whole ring."
        )
    require_number("hours", hours, _LEAST_HOURS, _MOST_HOURS)
    seconds = 3600 * hours
    wanted = f"long enough for {MOST_STEPS:.0e} steps or fewer in {hours:g} hours"
    require(step_count(seconds, step_s) <= MOST_STEPS, "step_s", step_s, wanted)
    glance = observation.watch(longitude_deg, 0, LEG_S)
    require_work(glance.mean_near, seconds, step_s)
    return observation.watch(longitude_deg, 0, seconds)


def _utc(observation: Observation, seconds: np.ndarray) -> np.ndarray:
    """From seconds since the start of the sky's day."""
    start = np.datetime64(observation.orbits.start, "us") + np.timedelta64(observation.day, "D")
    return np.asarray(start + np.round(seconds * 1e6).astype("m8[us]"))


def pass_table(observation: Observation, hours: float) -> pd.DataFrame:
    """As `Sky.passes` describes it."""
    watch = _watch(observation, hours, passes.SCAN_S)
    found = passes.passes(watch)
    columns = {
        "norad_id": observation.orbits.numbers[found.satellite],
        "rise_utc": _utc(observation, found.rise_s),
        "set_utc": _utc(observation, found.set_s),
        "top_elevation_deg": passes.top_elevation_deg(watch, found),
        "cut": found.is_cut_at_start | found.is_cut_at_end,
    }
    return pd.DataFrame(columns)


class _StepRecord:
    """What happens at each step of a watch, filled in piece by piece."""

    def __init__(self, channel: Channel, count: int) -> None:
        self._channel = channel
        self.sinr = SinrTally(channel)
        self.serving = np.full(count, NOBODY)
        self.visible = np.zeros(count, int)
        self.distance_km = np.full(count, np.nan)
        self.elevation_deg = np.full(count, np.nan)
        self.azimuth_deg = np.full(count, np.nan)

    def add(self, piece: Service, rng: np.random.Generator) -> None:
        allowed = piece.offer.sightings
        step = piece.steps.first + np.arange(allowed.count)
        self.serving[step] = piece.satellite
        self.visible[step] = np.bincount(allowed.viewpoint, minlength=allowed.count)

        served = self._channel.served_by(piece.offer, piece.chosen, rng)
        block = step * BLOCKS // len(self.serving)
        self.sinr.add_served(served, block, 0)

        serving = piece.steps.sightings.take(served.serving)
        served_step = step[served.viewpoint]
        self.distance_km[served_step] = serving.distance_km
        self.elevation_deg[served_step] = serving.sight.elevation_deg
        self.azimuth_deg[served_step] = serving.sight.azimuth_deg


def _step_table(
    observation: Observation, link: Link, record: _StepRecord, history: History
) -> pd.DataFrame:
    norad_id = pd.Series(observation.orbits.numbers[history.serving], dtype="Int64")
    columns = {
        "time_utc": _utc(observation, np.arange(len(history.serving)) * history.step_s),
        "visible": record.visible,
        "norad_id": norad_id.where(history.serving != NOBODY),
        "distance_km": record.distance_km,
        "elevation_deg": record.elevation_deg,
        "azimuth_deg": record.azimuth_deg,
        "doppler_khz": history.doppler_khz(link.frequency_ghz or np.nan),
        "delay_ms": 1000 * record.distance_km / LIGHT_KM_S,
    }
    return pd.DataFrame(columns)


def _run_table(observation: Observation, history: History, runs: Runs) -> pd.DataFrame:
    columns = {
        "start_utc": _utc(observation, runs.first * history.step_s),
        "duration_s": runs.steps * float(history.step_s),
        "cut": history.is_cut_at_start(runs) | history.is_cut_at_end(runs),
    }
    return pd.DataFrame(columns)


def timeline_of(
    observation: Observation, link: Link, handover: object, hours: float, step_s: float
) -> Timeline:
    """As `Sky.timeline` describes it."""
    require_link(link)
    policy = Policy.of(handover, link)
    require_number("step_s", step_s, 0.001, 3600)
    require(step_s <= policy.slot_s, "step_s", step_s, "no longer than slot_s")
    watch = _watch(observation, hours, step_s)

    channel = Channel(link, watch.mask_deg)
    rng = np.random.default_rng(observation.seeds)
    record = _StepRecord(channel, step_count(watch.seconds, step_s))
    for piece in follow(watch, channel, policy, step_s, rng):
        record.add(piece, rng)

    history = History(watch, step_s, record.serving)
    stays = history.stays()
    stay_table = _run_table(observation, history, stays)
    stay_table["norad_id"] = observation.orbits.numbers[stays.satellite]
    return Timeline(
        steps=_step_table(observation, link, record, history),
        stays=stay_table,
        gaps=_run_table(observation, history, history.gaps()),
        _title=f"{observation.title}, handover {policy.name}",
        _mask_deg=watch.mask_deg,
        _sinr=record.sinr.law(),
    )
