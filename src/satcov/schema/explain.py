"""Pydantic's complaints about settings, in a user's words."""

import difflib
from collections.abc import Iterator, Mapping
from typing import Any, get_args, get_origin

from pydantic import BaseModel, ValidationError

# In the path of a key, these stand for a name that the user chooses, and for any item of a list.
_NAME = "<name>"
_ITEM = "<item>"
# difflib's similarity above which a key is offered: among its neighbours, and from anywhere.
_CLOSE_TO_A_NEIGHBOUR = 0.75
_CLOSE_TO_ANY_KEY = 0.65

Place = tuple[str, ...]  # the path of a key, from the top of the settings


def _places(annotation: Any, above: Place = ()) -> Iterator[Place]:
    """The path of every key that a type takes, at any depth."""
    origin = get_origin(annotation)
    parts = get_args(annotation)
    if origin in (dict, Mapping):
        yield from _places(parts[1], (*above, _NAME))
    elif origin is not None:
        for part in parts:
            yield from _places(part, (*above, _ITEM) if origin in (tuple, list) else above)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for key, field in annotation.model_fields.items():
            yield (*above, key)
            yield from _places(field.annotation, (*above, key))


def _shared(place: Place, given: Place) -> int:
    """How many leading steps of the user's path lie on the way to a place."""
    count = 0
    for ours, theirs in zip(place[:-1], given[:-1], strict=False):
        if ours not in (theirs, _NAME, _ITEM):
            break
        count += 1
    return count


def _homes(key: str, given: Place, places: list[Place]) -> str:
    """The places of a key that are nearest to the user's path, with the user's names filled in."""
    shared = {place: _shared(place, given) for place in places if place[-1] == key}
    most = max(shared.values(), default=0)
    homes = [(*given[:most], *place[most:]) for place in shared if shared[place] == most]
    return " or ".join(".".join(home) for home in homes if home != given)


def _neighbours(given: Place, places: list[Place]) -> list[str]:
    """The keys that may stand where the user's does."""
    depth = len(given)
    beside = [p for p in places if len(p) == depth and _shared(p, given) == depth - 1]
    return list(dict.fromkeys(place[-1] for place in beside))


def _hint(given: Place, places: list[Place], settings: Mapping[str, Any]) -> str:
    """The likeliest way to mend an unknown key."""
    key = given[-1]
    homes = _homes(key, given, places)
    if homes:
        return f"It belongs at {homes}."
    sections_of_names = [place[0] for place in places if place[1:2] == (_NAME,)]
    for section in sections_of_names:
        if isinstance(settings.get(section), Mapping) and key in settings[section]:
            return f"It belongs at {section}.{key}."
    if "." in key:
        return "In a file, put each part of a dotted key on its own line, indented under the last."
    neighbours = _neighbours(given, places)
    close = difflib.get_close_matches(key.lower(), neighbours, 1, _CLOSE_TO_A_NEIGHBOUR)
    if close:
        return f"Did you mean {close[0]}?"
    every_key = [place[-1] for place in places]
    close = difflib.get_close_matches(key.lower(), every_key, 1, _CLOSE_TO_ANY_KEY)
    if close:
        return f"Did you mean {_homes(close[0], given, places)}?"
    return f"The keys here are {', '.join(neighbours)}."


def _sentence(problem: Any, places: list[Place], settings: Mapping[str, Any], in_call: bool) -> str:
    given = tuple(str(part) for part in problem["loc"] if part != "[key]")
    key = ".".join(given)
    message = problem["msg"].removeprefix("Value error, ").rstrip(".")
    if problem["type"] == "extra_forbidden":
        return f"{key}: unknown key. {_hint(given, places, settings)}"
    if problem["type"] == "missing":
        return f"{key}: this key is required."
    if problem["loc"][-1:] == ("[key]",):
        return f"{key}: use lower-case letters, digits, - and _; `label` sets the name shown."
    if problem["type"] in ("model_type", "dict_type") and given:
        homes = _homes(given[-1], given, places)
        way_out = f" As a setting, it belongs at {homes}." if homes else ""
        return f"{key}: must hold keys of its own (got {problem['input']!r}).{way_out}"
    if key.endswith("_url"):  # not echoed, since a URL may hold a password
        return f"{key}: must be a scheme and host alone, such as https://example.org."
    if not key or (in_call and " is " in message):  # the message names its own subject
        return message if message.endswith("?") else f"{message}."
    if in_call:
        return f"{key} is {problem['input']!r}: {message}."
    got = "" if isinstance(problem["input"], Mapping) else f" (got {problem['input']!r})"
    return f"{key}: {message}{got}."


def explain(
    error: ValidationError, model: type[BaseModel], given: Mapping[str, Any], in_call: bool = False
) -> list[str]:
    """A sentence for each thing that `model` refused in a file's settings or a call's keywords."""
    places = list(_places(model))
    return [_sentence(problem, places, given, in_call) for problem in error.errors()]
