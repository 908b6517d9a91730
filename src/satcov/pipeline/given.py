"""The settings that Snakemake was given, read again as `satcov run` reads them.

Snakemake reads YAML 1.1, in which 05174 is octal and a repeated key is lost in silence.
"""

import io
from collections.abc import Iterable, Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

import yaml

from satcov.schema.assignments import SETTING, read_value
from satcov.schema.config_file import read_config
from satcov.schema.merging import merged


def _file_settings(path: Path) -> dict[str, Any]:
    settings = read_config(path)
    if not settings.get("__use_yte__"):
        return settings
    # Snakemake lets a config be a template, which is filled in from our reading of it.
    template = io.StringIO(yaml.safe_dump(settings, sort_keys=False))
    return dict(import_module("yte").process_yaml(template, require_use_yte=True))


def given_settings(
    files: Iterable[Path], assigned: Mapping[str, Any], words: Iterable[str]
) -> dict[str, Any]:
    """From the files of `--configfile`, and what Snakemake has `assigned` from `--config` words.

    Snakemake reads the numbers in those words as decimal, so only their keys need a check.
    """
    for word in words:
        match = SETTING.fullmatch(word)
        if match:
            read_value(match["key"], match["value"].strip())
    return merged(*(_file_settings(Path(file)) for file in files), assigned)
