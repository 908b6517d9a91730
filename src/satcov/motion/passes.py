"""When each satellite rises above the mask, how high it gets, and when it sets."""

from typing import NamedTuple

import numpy as np

from satcov.geometry.arrays import AnyFloat, Float64, Indices
from satcov.motion.runs import Runs
from satcov.motion.watch import Watch

SCAN_S = 4.0  # only a pass that is shorter than this can fall between two steps, and be missed
_HALVINGS = 12  # of that step, to a millisecond
_PIECE_S = 1200.0  # no orbit has two peaks of elevation this close
_TOP_WITHIN_S = 0.02  # even an overhead pass is then within 0.02° of its top
_SLOPE_SPAN = 0.001  # of a half interval, on each side of the point where a slope is taken


class Passes(NamedTuple):
    """A pass that the watch cuts has the watch's own start or end for its rise or its set."""

    satellite: Indices
    rise_s: Float64
    set_s: Float64
    is_cut_at_start: np.ndarray
    is_cut_at_end: np.ndarray


def _runs_in_view(watch: Watch) -> Runs:
    """In steps of `SCAN_S`. A pass that spans several pieces of the scan is put together again."""
    pieces = [
        Runs.of(steps.satellite, steps.first + steps.sightings.viewpoint)
        for steps in watch.steps(SCAN_S)
    ]
    in_time = Runs._make(np.concatenate(column) for column in zip(*pieces, strict=True))
    by_satellite = in_time.take(np.argsort(in_time.satellite, kind="stable"))
    return by_satellite.joined()


def _crossing_s(watch: Watch, satellite: Indices, seen_s: AnyFloat, beyond_s: AnyFloat) -> Float64:
    """When each crosses the mask, between a time in view and one a step beyond, by bisection.

    If the satellite is still in view at the watch's start or end, the result is that time.
    """
    beyond_s = beyond_s.clip(0, watch.seconds)
    is_still_seen = watch.elevation_deg(satellite, beyond_s) >= watch.mask_deg
    hidden_s = beyond_s
    for _ in range(_HALVINGS):
        middle_s = (seen_s + hidden_s) / 2
        is_seen = watch.elevation_deg(satellite, middle_s) >= watch.mask_deg
        seen_s = np.where(is_seen, middle_s, seen_s)
        hidden_s = np.where(is_seen, hidden_s, middle_s)
    return np.where(is_still_seen, beyond_s, (seen_s + hidden_s) / 2)


def passes(watch: Watch) -> Passes:
    """All the passes of a watch, in order of their rise."""
    runs = _runs_in_view(watch)
    first_seen_s = runs.first * SCAN_S
    last_seen_s = runs.last * SCAN_S
    rise_s = _crossing_s(watch, runs.satellite, first_seen_s, first_seen_s - SCAN_S)
    set_s = _crossing_s(watch, runs.satellite, last_seen_s, last_seen_s + SCAN_S)
    order = np.argsort(rise_s, kind="stable")
    return Passes(
        satellite=runs.satellite[order],
        rise_s=rise_s[order],
        set_s=set_s[order],
        is_cut_at_start=rise_s[order] == 0,
        is_cut_at_end=set_s[order] == watch.seconds,
    )


def top_elevation_deg(watch: Watch, found: Passes) -> Float64:
    """The highest elevation of each pass, by bisection on the sign of the elevation's slope."""
    # A long pass can have several peaks, so it is cut into pieces, and each piece is searched.
    piece_counts = np.ceil((found.set_s - found.rise_s) / _PIECE_S).clip(1).astype(np.intp)
    pass_of_piece = np.repeat(np.arange(len(piece_counts)), piece_counts)
    first_piece = piece_counts.cumsum() - piece_counts
    nth_piece = np.arange(len(pass_of_piece)) - first_piece[pass_of_piece]
    satellite = found.satellite[pass_of_piece]

    # The peak is always within `width_s` after `low_s`.
    low_s = found.rise_s[pass_of_piece] + _PIECE_S * nth_piece
    width_s = np.minimum(found.set_s[pass_of_piece] - low_s, _PIECE_S)
    while width_s.max(initial=0) > _TOP_WITHIN_S:
        width_s = width_s / 2
        middle_s = low_s + width_s
        before_deg = watch.elevation_deg(satellite, middle_s - _SLOPE_SPAN * width_s)
        after_deg = watch.elevation_deg(satellite, middle_s + _SLOPE_SPAN * width_s)
        low_s = np.where(after_deg > before_deg, middle_s, low_s)

    top_deg = np.full(len(piece_counts), watch.mask_deg, float)
    np.fmax.at(top_deg, pass_of_piece, watch.elevation_deg(satellite, low_s + width_s / 2))
    return top_deg
