"""Settings from a config file or from KEY=VALUE words, as the nested mapping for `load_config`."""

import json
import re
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from satcov.errors import SatcovError

SETTING = re.compile(r"([A-Za-z_][\w-]*(?:\.[\w-]+)*)=(.*)", re.DOTALL)


def merged(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """Later layers win. Mappings merge; lists replace."""
    result: dict[str, Any] = {}
    for key, value in (item for layer in layers for item in layer.items()):
        both_nested = isinstance(value, Mapping) and isinstance(result.get(key), Mapping)
        result[key] = merged(result[key], value) if both_nested else value
    return result


def _value(text: str) -> Any:
    """Numbers, lists, mappings and quotes as in YAML. The rest stays text, even `007` or `no`."""
    if text in ("", "null"):
        return None
    for number in (int, float):
        with suppress(ValueError):
            if str(number(text)) == text:
                return number(text)
    if text[0] in "[{'\"":
        with suppress(yaml.YAMLError, ValueError):  # a pattern such as [A-Z]+ is text after all
            return yaml.safe_load(text)
    return text


def parse_settings(words: Iterable[str]) -> dict[str, Any]:
    """`a.b=1` is `{"a": {"b": 1}}`."""
    layers = []
    for word in words:
        if not (match := SETTING.fullmatch(word)):
            raise SatcovError(
                f"{word!r} is not a setting. Write KEY=VALUE with no spaces, as in latitudes=0,30."
            )
        layer = _value(match[2].strip())
        for key in reversed(match[1].split(".")):
            layer = {key: layer}
        layers.append(layer)
    return merged(*layers)


def _decode(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise SatcovError(f"--configfile {path}: {error.strerror}.") from None
    encoding = json.detect_encoding(data)  # by the byte-order mark, or the pattern of zero bytes
    with suppress(UnicodeDecodeError):
        return data.decode(encoding)
    if not encoding.startswith("utf-8"):
        raise SatcovError(f"{path}: starts as {encoding}, but is not. Save it as UTF-8.")
    print(f"Warning: {path}: not UTF-8, so read as Windows-1252.", file=sys.stderr)
    return data.decode("cp1252", "replace")


def _yaml_problem(path: Path, text: str, error: yaml.YAMLError) -> str:
    if isinstance(error, yaml.MarkedYAMLError) and error.problem_mark:
        line, problem = error.problem_mark.line, error.problem
    else:
        line, problem = text.count("\n", 0, getattr(error, "position", 0)), "a control character"
    shown = [*text.split("\n"), ""][line][:80]
    way_out = (
        "Use spaces, not tabs." if "\t" in shown else "Check the indents, quotes and brackets."
    )
    return f"{path}, line {line + 1}: not valid YAML ({problem}) at {shown!r}. {way_out}"


def read_config(path: Path) -> dict[str, Any]:
    """The settings in a YAML or JSON file, in whichever encoding an editor saved it."""
    text = re.sub(r"\r+\n?", "\n", _decode(path))
    try:
        try:
            settings = json.loads(text)
        except ValueError:
            settings = yaml.safe_load(text)
    except yaml.YAMLError as error:
        raise SatcovError(_yaml_problem(path, text, error)) from None
    except ValueError as error:
        raise SatcovError(f"{path}: a date in it does not exist: {error}.") from None
    if not isinstance(settings, dict):
        raise SatcovError(f"{path}: must hold settings, as lines such as `latitude: 60`.")
    return settings
