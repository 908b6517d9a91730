"""The serving satellite's elevation over time, and its tracks across the sky."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from satcov.report.figures.palette import other_colour
from satcov.report.figures.style import new_figure, styled

_STAYS_SHOWN = 40
_COLOURS = 4


def timeline_figure(
    steps: pd.DataFrame,
    stays: pd.DataFrame,
    gaps: pd.DataFrame,
    title: str,
    mask_deg: float,
    hours: float | None,
) -> Figure:
    """A stay has one colour in both panels, and a dot where it begins."""
    start = steps.time_utc.iloc[0]

    def minutes(times: "pd.Series[pd.Timestamp]") -> np.ndarray:
        return np.asarray((times - start) / pd.Timedelta(minutes=1))

    at, begins = minutes(steps.time_utc), minutes(stays.start_utc)
    whole = (stays.duration_s.sum() + gaps.duration_s.sum()) / 60
    end = min(whole, 60 * hours if hours else np.append(begins[_STAYS_SHOWN:], whole)[0])
    shown = steps[at < end].assign(minutes=at[at < end])
    stay = np.searchsorted(begins, shown.minutes, side="right") - 1
    firsts = shown[(np.diff(stay, prepend=-1) > 0) & shown.elevation_deg.notna()]
    with styled():
        figure = new_figure(3.5, 9)
        line = figure.add_axes((0.065, 0.22, 0.6, 0.62))
        dome = figure.add_axes((0.7, 0.17, 0.28, 0.64), polar=True)
        for turn in range(_COLOURS):
            elevation_deg = shown.elevation_deg.where(stay % _COLOURS == turn)
            line.plot(shown.minutes, elevation_deg, color=other_colour(turn))
            dome.plot(np.radians(shown.azimuth_deg), 90 - elevation_deg, color=other_colour(turn))
        line.plot(firsts.minutes, firsts.elevation_deg, "k.", ms=4, label="a stay begins")
        dome.plot(np.radians(firsts.azimuth_deg), 90 - firsts.elevation_deg, "k.", ms=3)
        spans = list(zip(minutes(gaps.start_utc), gaps.duration_s / 60, strict=True))
        line.broken_barh(spans, (0, 90), color="#ccc", lw=0.5, label="gap" if spans else None)
        line.axhline(mask_deg, color="#555", lw=0.8, ls="--", label="mask")
        part = f", of {whole:.0f} in all" if end < whole else ""
        line.set(xlim=(0, end), ylim=(0, 90), ylabel="Elevation (°)", yticks=[0, 30, 60, 90])
        line.set_xlabel(f"Minutes from {start:%Y-%m-%d %H:%M} UTC{part}")
        dome.set(theta_zero_location="N", theta_direction=-1, ylim=(0, 90 - mask_deg))
        dome.set_xticks(np.radians([0, 90, 180, 270]), ["N", "E", "S", "W"])
        rings_deg = [x for x in (60, 30) if x > mask_deg]
        dome.set_yticks([90 - x for x in rings_deg], [])
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 1}
        for ring_deg in rings_deg:  # tick labels would lie under the tracks
            place = np.radians(225), 90 - ring_deg
            dome.annotate(f"{ring_deg}°", place, ha="center", va="center", bbox=backing)
        figure.suptitle(textwrap.fill(title, 110), fontsize=10)
        figure.legend(loc="lower left", bbox_to_anchor=(0.06, 0), ncols=3)
    return figure
