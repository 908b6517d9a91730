"""Accounts for every selected satellite: used, or dropped with the reason."""

from satcov.elements.selection import Members
from satcov.orbits.planes import count_planes
from satcov.orbits.propagate import Propagation
from satcov.pipeline.workfiles import Orbits

GEOSYNCHRONOUS = "geosynchronous: results average over longitude, and match no single site"


def account(constellation: str, members: Members, flown: Propagation) -> Orbits:
    used = [s for s in members.sets if s.norad_id not in flown.dropped]
    notes = dict.fromkeys(flown.lost_on_second_day, "decays during the held-out day")
    notes |= {s.norad_id: GEOSYNCHRONOUS for s in used if abs(s.mean_motion_rev_day - 1) < 0.02}
    rows = [(lost.norad_id, lost.name, "dropped", lost.reason) for lost in members.dropped]
    for s in members.sets:
        reason = flown.dropped.get(s.norad_id)
        status = "dropped" if reason else "used"
        rows.append((s.norad_id, s.name, status, reason or notes.get(s.norad_id, "")))
    epochs = sorted(s.epoch.isoformat() for s in used)
    return Orbits(
        constellation,
        flown.start.isoformat(),
        epochs[:1] + epochs[-1:],
        flown.snapshots.instants,
        flown.snapshots.satellites,
        count_planes(used, flown.start) if used else 0,
        sorted(rows, key=lambda row: row[0] or 0),
    )
