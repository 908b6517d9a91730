"""Accounts for every selected satellite: used, or dropped with the reason."""

from satcov.elements.selection import Members
from satcov.elements.sets import ElementSet
from satcov.orbits.flight import Flight

GEOSYNCHRONOUS = "geosynchronous: results average over longitude, and match no single site"
Row = tuple[int | None, str, str, str]  # number, name, status, reason


def is_geosynchronous(s: ElementSet) -> bool:
    return abs(s.mean_motion_rev_day - 1) < 0.02


def account(members: Members, flight: Flight) -> list[Row]:
    notes = {
        flight.sets[k].norad_id: "decays during the held-out day" for k in flight.track(1).lost
    }
    notes |= {s.norad_id: GEOSYNCHRONOUS for s in flight.sets if is_geosynchronous(s)}
    rows = [(lost.norad_id, lost.name, "dropped", lost.reason) for lost in members.dropped]
    for s in members.sets:
        reason = flight.dropped.get(s.norad_id)
        status = "dropped" if reason else "used"
        rows.append((s.norad_id, s.name, status, reason or notes.get(s.norad_id, "")))
    return sorted(rows, key=lambda row: row[0] or 0)
