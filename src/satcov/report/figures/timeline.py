"""The serving satellite's elevation over time, and its tracks across the sky."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from satcov.geometry.arrays import Float64
from satcov.report.figures.layout import add_legend, wrapped_title
from satcov.report.figures.palette import GREY, other_colour
from satcov.report.figures.scales import compass_scale
from satcov.report.figures.style import new_figure, styled

_WIDTH_IN = 9
_STAYS_SHOWN = 40  # more cannot be told apart
_COLOURS = 4  # which successive serving satellites take in turn


def _minutes(times: pd.Series, start: pd.Timestamp) -> Float64:
    return np.asarray((times - start) / pd.Timedelta(minutes=1))


def _draw_tracks(chart: Axes, sky: Axes, steps: pd.DataFrame) -> None:
    """A stay with one satellite has one colour in both panels, and a dot where it begins."""
    for turn in range(_COLOURS):
        elevation_deg = steps.elevation_deg.where(steps.stay % _COLOURS == turn)
        chart.plot(steps.minutes, elevation_deg, color=other_colour(turn))
        sky.plot(np.radians(steps.azimuth_deg), 90 - elevation_deg, color=other_colour(turn))
    begins_stay = np.diff(steps.stay, prepend=-1) > 0
    firsts = steps[begins_stay & steps.elevation_deg.notna()]
    chart.plot(
        firsts.minutes, firsts.elevation_deg, "k.", ms=4, label="a satellite starts to serve"
    )
    sky.plot(np.radians(firsts.azimuth_deg), 90 - firsts.elevation_deg, "k.", ms=3)


def _label_sky(sky: Axes, mask_deg: float) -> None:
    compass_scale(sky, mask_deg)
    rings_deg = [elevation_deg for elevation_deg in (60, 30) if elevation_deg > mask_deg]
    sky.set_yticks([90 - ring_deg for ring_deg in rings_deg], [])
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    for ring_deg in rings_deg:  # tick labels would lie under the tracks
        south_west = (np.radians(225), 90 - ring_deg)
        sky.annotate(f"{ring_deg}°", south_west, ha="center", va="center", bbox=backing)


def timeline_figure(
    steps: pd.DataFrame,
    stays: pd.DataFrame,
    gaps: pd.DataFrame,
    title: str,
    mask_deg: float,
    hours: float | None,
) -> Figure:
    """The first `hours` of a timeline, or by default as long as its first stays take."""
    start = steps.time_utc.iloc[0]
    stay_starts_min = _minutes(stays.start_utc, start)
    whole_min = (stays.duration_s.sum() + gaps.duration_s.sum()) / 60
    end_min = whole_min
    if hours is not None:
        end_min = min(whole_min, 60 * hours)
    elif len(stays) > _STAYS_SHOWN:
        end_min = stay_starts_min[_STAYS_SHOWN]

    shown = steps.assign(minutes=_minutes(steps.time_utc, start))
    shown = shown[shown.minutes < end_min]
    shown = shown.assign(stay=np.searchsorted(stay_starts_min, shown.minutes, side="right") - 1)
    time_label = f"Minutes from {start:%Y-%m-%d %H:%M} UTC"
    if end_min < whole_min:
        time_label += f", of {whole_min:.0f} in all"

    with styled():
        figure = new_figure(_WIDTH_IN, 3.4)
        figure.suptitle(wrapped_title(title, _WIDTH_IN))
        grid = figure.add_gridspec(1, 2, width_ratios=[5, 2])
        chart = figure.add_subplot(grid[0])
        sky = figure.add_subplot(grid[1], polar=True)
        _draw_tracks(chart, sky, shown)
        if not gaps.empty:
            spans_min = list(
                zip(_minutes(gaps.start_utc, start), gaps.duration_s / 60, strict=True)
            )
            chart.broken_barh(spans_min, (0, 90), color="#ccc", lw=0.5, label="gap in service")
        chart.axhline(mask_deg, color=GREY, lw=0.8, ls="--", label="elevation mask")
        chart.set(xlim=(0, end_min), xlabel=time_label)
        chart.set(ylim=(0, 90), yticks=[0, 30, 60, 90], ylabel="Elevation (°)")
        _label_sky(sky, mask_deg)
        add_legend(figure)
    return figure
