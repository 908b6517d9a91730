"""Finds element sets in the records of web APIs, whatever their keys and wrappers."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from satcov.elements.formats.omm import KEYWORDS, REQUIRED, TLE_LINES, keyword
from satcov.elements.formats.tle import line_kind, name_in
from satcov.elements.sets import best_name

Found = dict[str, str]  # OMM keywords, or else TLE_LINES with whatever names the object

NO_SET = "it holds neither OMM keywords nor TLE lines"
_NAME_KEY = re.compile(r"(OBJECT|SAT|SATELLITE|SPACECRAFT)?_?NAME|SATELLITE|(TLE)?_?(LINE)?_?0")
# A cell's line breaks may have become spaces, or have been escaped twice.
_LINE_BREAK = re.compile(
    r"[\r\n]+|(?:\\[rn])+|(?<=\S) (?=1 +-?\w{1,9}U )|(?<=\d) +(?=2 +-?\w{1,9} +\d+\.\d+ +\d+\.)"
)
_SHORTEST_LINE = 20  # of one that is cut short, so that a name such as "2 B" is not taken for it
_MAX_KEYS_NAMED = 30


def sets_in_lines(strings: Iterable[str], are_lines: bool = False) -> list[Found]:
    """The TLEs among the strings, each of which may hold several lines.

    A name is the line before line 1: in the same string, or if `are_lines` in the one before.
    """
    firsts: list[Found] = []
    seconds: list[Found] = []
    before = ""
    for string in strings:
        if not are_lines and len(string) < _SHORTEST_LINE:
            continue
        if not are_lines:
            before = ""
        for line in map(str.strip, _LINE_BREAK.split(string)):
            kind = line_kind(line) if len(line) >= _SHORTEST_LINE else ""
            if kind == "1":
                name = {"OBJECT_NAME": name_in(before)} if before else {}
                firsts.append({TLE_LINES[0]: line} | name)
            elif kind == "2":
                seconds.append({TLE_LINES[1]: line})
            if kind:
                before = ""
            elif line:
                before = line
    return [one | two for one, two in zip_longest(firsts, seconds, fillvalue=Found())]


def _over(context: Found, own: Found) -> Found:
    """The set's own fields, and those that its surroundings add."""
    name = best_name(own.get("OBJECT_NAME", ""), context.get("OBJECT_NAME", ""))
    return context | own | {"OBJECT_NAME": name}


def _is_whole_omm(fields: Found) -> bool:
    return all(fields.get(key) for key in REQUIRED)


def _is_set(fields: Found) -> bool:
    return any(key in fields for key in ("MEAN_MOTION", *TLE_LINES))


def fields_in(pairs: Sequence[tuple[str, str]]) -> list[Found]:
    """What a flat record holds: its OMM keywords, or its TLEs if the keywords fall short."""
    fields = {key: value for key, value in pairs if key in KEYWORDS}
    is_whole = _is_whole_omm(fields)
    if not (is_whole and "OBJECT_NAME" in fields):
        names = [name_in(value) for key, value in pairs if _NAME_KEY.fullmatch(key)]
        if names:
            fields["OBJECT_NAME"] = best_name(*names)
    tles = [] if is_whole else sets_in_lines(value for _, value in pairs)
    return [_over(fields, tle) for tle in tles] or [fields]


def _flat(record: dict[str, object]) -> list[Found]:
    return fields_in([(keyword(key), v) for key, v in record.items() if isinstance(v, str)])


def _context(record: dict[str, object]) -> Found:
    """The keywords of a record and of the objects in it, since OMM may come in sections."""
    context: Found = {}
    for inner in record.values():
        if isinstance(inner, dict):
            context = _over(_context(inner), context)
    return _over(context, _flat(record)[0])


def named_by_key(key: str, found: list[Found]) -> list[Found]:
    """A mapping of satellites has their names for keys. Other keys are seldom in capitals."""
    if len(found) == 1 and _is_set(found[0]) and re.search(r"[A-Z]{2}|[a-z][ -]\d", key):
        return [_over({"OBJECT_NAME": key}, found[0])]
    return found


def without_set(value: object) -> Found:
    """Stands for a record with no set, so that it is listed with its name and its keys."""
    keys = list(dict.fromkeys(key[:40] for key in _keys(value)))
    return (_context(value) if isinstance(value, dict) else {}) | {NO_SET: name_keys(keys)}


def name_keys(keys: Sequence[str]) -> str:
    more = " and more" if len(keys) > _MAX_KEYS_NAMED else ""
    return ", ".join(map(repr, keys[:_MAX_KEYS_NAMED])) + more


def _keys(value: object) -> Iterator[str]:
    if isinstance(value, dict):
        yield from value
        value = list(value.values())
    for inner in value if isinstance(value, list) else ():
        yield from _keys(inner)


def sets_in(value: object, levels: int) -> list[Found]:
    """The sets in a JSON value. Raises RecursionError if it has more than `levels` levels."""
    if isinstance(value, str):
        return sets_in_lines([value])
    if not isinstance(value, list | dict):
        return []
    if levels <= 0:
        raise RecursionError
    if isinstance(value, dict):
        return _sets_in_record(value, levels)
    found = sets_in_lines((item for item in value if isinstance(item, str)), are_lines=True)
    each = [(item, sets_in(item, levels - 1)) for item in value if isinstance(item, list | dict)]
    if any(sets for _, sets in each):  # a list of satellites, so each must be accounted for
        found += [fields for item, sets in each for fields in sets or [without_set(item)]]
    return found


def _sets_in_record(record: dict[str, object], levels: int) -> list[Found]:
    own = [fields for fields in _flat(record) if _is_set(fields)]
    if own and (_is_whole_omm(own[0]) or TLE_LINES[0] in own[0]) and own[0].get("OBJECT_NAME"):
        return own
    inner = {key: sets_in(v, levels - 1) for key, v in record.items() if not isinstance(v, str)}
    inner = {key: sets for key, sets in inner.items() if sets}
    found = [fields for sets in inner.values() for fields in sets] or own
    # One object may come with several sets, as OMM and as TLE, or with its history.
    if len({_number(fields) for fields in found}) == 1 and (len(found) == 1 or _number(found[0])):
        context = {k: v for k, v in _context(record).items() if k not in TLE_LINES}
        return [_over(context, fields) for fields in found]
    return [fields for key, sets in inner.items() for fields in named_by_key(key, sets)] or own


def _number(fields: Found) -> str:
    return (fields.get("NORAD_CAT_ID") or fields.get(TLE_LINES[0], "")[2:7]).lstrip(" 0")
