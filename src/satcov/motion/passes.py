"""When each satellite rises above the mask, and when it sets."""

from typing import NamedTuple

import numpy as np

from satcov.geometry.arrays import Float64, Indices
from satcov.motion.watch import Watch

_SCAN_S = 4.0  # no longer pass can fall between two steps
_HALVINGS = 12  # of that step, to a millisecond
_PIECE_S = 1200.0  # no orbit has two peaks of elevation this close
_TOP_WITHIN_S = 0.02


class Passes(NamedTuple):
    satellite: Indices
    rise_s: Float64
    set_s: Float64

    def cuts(self, watch: Watch) -> Indices:
        """At how many of its two ends the watch cuts each."""
        return np.asarray((self.rise_s == 0).astype(np.intp) + (self.set_s == watch.seconds))


def _crossing_s(watch: Watch, satellite: Indices, seen_s: Float64, other_s: Float64) -> Float64:
    """By bisection. It is `other_s` itself if the satellite is in sight then too."""
    is_cut = watch.elevation_deg(satellite, other_s) >= watch.mask_deg
    hidden_s = other_s
    for _ in range(_HALVINGS):
        middle_s = (seen_s + hidden_s) / 2
        is_seen = watch.elevation_deg(satellite, middle_s) >= watch.mask_deg
        seen_s, hidden_s = np.where(is_seen, [middle_s, hidden_s], [seen_s, middle_s])
    return np.where(is_cut, other_s, (seen_s + hidden_s) / 2)


def _runs(satellite: Indices, first: Indices, last: Indices) -> Indices:
    """Rows of the same three, with those joined that follow on from each other."""
    is_new = np.ones(len(satellite) + 1, bool)
    is_new[1:-1] = (satellite[1:] != satellite[:-1]) | (first[1:] != last[:-1] + 1)
    return np.array([satellite[is_new[:-1]], first[is_new[:-1]], last[is_new[1:]]])


def passes(watch: Watch) -> Passes:
    """In order of their rise."""
    parts = []
    for steps in watch.steps(_SCAN_S):
        step = steps.first + steps.sightings.viewpoint
        parts.append(_runs(steps.satellite, step, step))
    runs = np.hstack(parts)
    satellite, first, last = _runs(*runs[:, np.argsort(runs[0], kind="stable")])
    rise_s, set_s = (
        _crossing_s(watch, satellite, seen_s, (seen_s + away_s).clip(0, watch.seconds))
        for seen_s, away_s in ((first * _SCAN_S, -_SCAN_S), (last * _SCAN_S, _SCAN_S))
    )
    order = np.argsort(rise_s, kind="stable")
    return Passes(satellite[order], rise_s[order], set_s[order])


def top_elevation_deg(watch: Watch, found: Passes) -> Float64:
    """A long pass can have several peaks, so each of its pieces is searched on its own."""
    pieces = np.ceil((found.set_s - found.rise_s) / _PIECE_S).clip(1).astype(np.intp)
    own = np.repeat(np.arange(len(pieces)), pieces)
    low_s = found.rise_s[own] + _PIECE_S * (np.arange(len(own)) - (pieces.cumsum() - pieces)[own])
    width_s, satellite = np.minimum(found.set_s[own] - low_s, _PIECE_S), found.satellite[own]
    while width_s.max(initial=0) > _TOP_WITHIN_S:
        width_s = width_s / 2
        before, after = (
            watch.elevation_deg(satellite, low_s + width_s * side) for side in (0.999, 1.001)
        )
        low_s = low_s + width_s * (after > before)
    top_deg = np.full(len(pieces), watch.mask_deg, float)
    np.fmax.at(top_deg, own, watch.elevation_deg(satellite, low_s + width_s / 2))
    return top_deg
