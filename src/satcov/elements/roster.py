"""Sorts a stream of sets into objects, keeps one set of each, and gives each its own number."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from itertools import count

from satcov.elements.identity import is_renamed, plain_name, same_object
from satcov.elements.sets import ElementSet, designator, is_nameless

FIRST_MADE_UP = 800_000_001  # clear of real numbers, and of those of Walker shells
_MAX_COMPARED = 8  # a generator may give one number to 40,000 satellites
_EXAMPLES = 3


@dataclass(slots=True)
class _Object:
    file: str
    best: ElementSet  # the nearest to the target
    last: ElementSet  # the last that was read, which in a history is near the next
    named: ElementSet  # the nearest of those with the best kind of name


def _orbit(s: ElementSet) -> tuple[object, ...]:
    """What two copies of one set share, whatever their names."""
    shape = (s.mean_motion_rev_day, s.eccentricity, s.inclination_deg)
    return (s.norad_id, s.epoch, *shape, s.node_deg, s.perigee_deg, s.anomaly_deg)


def _who(s: ElementSet) -> str:
    return s.name or "a nameless set"


class Roster:
    """Memory grows with the number of objects, not with the number of sets."""

    def __init__(self, target: datetime) -> None:
        self.target = target
        self.size = 0
        self._by_number: dict[int, list[_Object]] = {}
        self._designators: dict[str, int] = defaultdict(int)  # how many objects bear each
        # Only for the objects that came to a number already taken.
        self._by_name: dict[tuple[int, str], list[_Object]] = defaultdict(list)
        self._by_orbit: dict[tuple[object, ...], _Object] = {}
        self._doubtful: dict[int, str] = {}

    def add(self, found: ElementSet, file: str) -> None:
        rivals = self._by_number.setdefault(found.norad_id, [])
        known = self._find(found, rivals) if rivals else None
        if known:
            self._update(known, found)
            return
        new = _Object(file, found, found, found)
        if rivals:
            self._by_name[found.norad_id, plain_name(found.name)].append(new)
            self._by_orbit[_orbit(found)] = new
        rivals.append(new)
        self._designators[found.object_id] += 1
        self.size += 1

    def _has_own_designator(self, s: ElementSet) -> bool:
        return self._designators.get(s.object_id) == 1 and bool(designator(s.object_id))

    def _find(self, found: ElementSet, rivals: list[_Object]) -> _Object | None:
        own_number = len(rivals) == 1 and found.norad_id > 0
        if len(rivals) > 1:
            copy = self._by_orbit.get(_orbit(found))
            if copy:
                return copy
            namesakes = self._by_name.get((found.norad_id, plain_name(found.name)), [])
            rivals = namesakes[:_MAX_COMPARED] + rivals[:_MAX_COMPARED]
        for rival in rivals:
            for known in (rival.last, rival.best):
                if known.name != rival.named.name and is_nameless(known.name):
                    known = known._replace(name=rival.named.name)
                own_designator = self._has_own_designator(known)
                if not same_object(known, found, own_number, own_designator):
                    continue
                if not own_designator and known.epoch != found.epoch and is_renamed(known, found):
                    self._doubtful[found.norad_id] = f"{known.name} and {found.name}"
                return rival
        return None

    def _update(self, known: _Object, found: ElementSet) -> None:
        def rank(s: ElementSet) -> tuple[object, ...]:
            return abs(s.epoch - self.target), s  # the set breaks ties, so order cannot matter

        def rank_by_name(s: ElementSet) -> tuple[object, ...]:
            return is_nameless(s.name), not s.name, rank(s)  # a name, a placeholder, a blank

        known.last = found
        known.best = min(known.best, found, key=rank)
        known.named = min(known.named, found, key=rank_by_name)

    def settle(self) -> tuple[list[ElementSet], list[str]]:
        """One set for each object in order of number, and warnings of what was renumbered."""
        free = (number for number in count(FIRST_MADE_UP) if number not in self._by_number)
        sets: list[ElementSet] = []
        changes: dict[str, list[str]] = defaultdict(list)
        for number, objects in self._by_number.items():
            if len(objects) > 1:  # a catalogued object keeps its number before a generated one
                objects.sort(key=lambda one: not self._has_own_designator(one.best))
            for place, one in enumerate(objects):
                s = one.best
                if one.named is not s:
                    s = s._replace(name=one.named.name)
                if place or number < 1:
                    s = s._replace(norad_id=next(free))
                    cause = "had no catalogue number above 0"
                    if number > 0:
                        cause = "shared a catalogue number with another, in another orbit or place"
                    changes[cause].append(f"{_who(s)} of {one.file}, from {number} to {s.norad_id}")
                sets.append(s)
        sets.sort()
        warnings = [
            f"{len(lines)} satellite(s) {cause}, and were renumbered: {_some(lines)}."
            for cause, lines in changes.items()
        ]
        if self._doubtful:
            warnings.append(
                f"{len(self._doubtful)} number(s) bear two names in orbits that follow on, so each "
                f"was taken for one object's history: {_some(list(self._doubtful.values()))}. If "
                "these are different satellites, give them different numbers."
            )
        return sets, warnings


def _some(lines: list[str]) -> str:
    more = f"; and {len(lines) - _EXAMPLES} more" if len(lines) > _EXAMPLES else ""
    return "; ".join(lines[:_EXAMPLES]) + more
