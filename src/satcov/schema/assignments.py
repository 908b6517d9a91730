"""KEY=VALUE words of a command line, as the mapping for `load_config`."""

import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import yaml

from satcov.errors import SatcovError
from satcov.schema.merging import merged
from satcov.schema.yaml_text import RepeatedKeyError, read_yaml

SETTING = re.compile(r"(?P<key>[A-Za-z_][\w-]*(?:\.[\w-]+)*)=(?P<value>.*)", re.DOTALL)


def read_value(key: str, text: str) -> Any:
    """Numbers, lists, mappings and quotes as in YAML. The rest stays text, even `007` or `no`.

    A setting that wants a number reads such text as a decimal one.
    """
    if text in ("", "null"):
        return None
    for number in (int, float):
        with suppress(ValueError):
            if str(number(text)) == text:
                return number(text)
    if text[0] not in "[{'\"":
        return text
    try:
        return read_yaml(text)
    except RepeatedKeyError as error:
        raise SatcovError(
            f"{key}: the key {error.key} is repeated, so its first value would be lost. Give it "
            "once. Two shells are written [{...}, {...}]."
        ) from None
    except (yaml.YAMLError, ValueError):  # a pattern such as [A-Z]+ is text after all
        return text


def parse_settings(words: Iterable[str]) -> dict[str, Any]:
    """`a.b=1` is `{"a": {"b": 1}}`. A later word overrides an earlier one, with a warning."""
    layers = []
    earlier: dict[str, Any] = {}
    for word in words:
        match = SETTING.fullmatch(word)
        if not match:
            raise SatcovError(
                f"{word!r} is not a setting. Write KEY=VALUE with no spaces, as in latitudes=0,30."
            )
        key = match["key"]
        value = read_value(key, match["value"].strip())
        # Two mappings are merged, so neither is lost.
        if key in earlier and earlier[key] != value and not isinstance(value, dict):
            print(
                f"Warning: {key} is repeated, so its last value is used: {word}.", file=sys.stderr
            )
        earlier[key] = value
        layer = value
        for part in reversed(key.split(".")):
            layer = {part: layer}
        layers.append(layer)
    return merged(*layers)
