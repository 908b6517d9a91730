"""Settings from a config file or from KEY=VALUE words, as the nested mapping for `load_config`."""

import json
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from satcov.errors import SatcovError
from satcov.schema.merging import merged

SETTING = re.compile(r"([A-Za-z_][\w-]*(?:\.[\w-]+)*)=(.*)", re.DOTALL)
_NOT_UTF8 = re.compile("[\udc80-\udcff]")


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


def _from_windows(line: str, place: str) -> str:
    """Western text has few accents in a row. Any other code page would be a blind guess."""
    read = _NOT_UTF8.sub(lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), line)
    setting = re.sub(r"(^|\s)#.*", "", line)
    if _NOT_UTF8.search(setting):
        if re.search(r"[^\x00-\x7f]{3}", setting):
            raise SatcovError(f"{place}: not UTF-8, and not a Western code page. Save it as UTF-8.")
        print(f"Warning: {place}: not UTF-8, so read as {read.strip()!r}.", file=sys.stderr)
    return read


def _text(path: Path) -> str:
    try:
        data = path.read_bytes()
        encoding = json.detect_encoding(data)  # by the byte-order mark, or the zero bytes
        text = data.decode(encoding, "surrogateescape" if "utf-8" in encoding else "strict")
    except OSError as error:
        raise SatcovError(f"--configfile {path}: {error.strerror}.") from None
    except UnicodeDecodeError as error:
        raise SatcovError(f"{path}: broken {error.encoding} text. Save it as UTF-8.") from None
    # Text that was pasted from a web page has no-break spaces, and perhaps its code fence.
    lines = re.split(r"\r*\n|\r", text.replace("\u00a0", " "))
    return "\n".join(
        "" if line.startswith("```") else _from_windows(line, f"{path}, line {number}")
        for number, line in enumerate(lines, 1)
    )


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
    text = _text(path)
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
