"""A command's settings: its config files, then its options, then its KEY=VALUE words."""

import sys
from collections.abc import Sequence

from satcov.schema.assignments import SETTING, parse_settings
from satcov.schema.config_file import read_config

__all__ = ["SETTING", "last_given", "parse_settings", "read_config"]

_WAYS_OUT = {
    "elements": " To use several files, put them in one folder and give that.",
    "date": " For several dates, write them with commas between.",
    "only": " For several constellations, write them with commas between.",
}


def last_given(option: str, values: Sequence[str]) -> str:
    """The last value of an option that takes one, with a warning if others are left unused."""
    if len(set(values)) > 1:
        print(
            f"Warning: --{option} is repeated, and only {values[-1]} is used."
            + _WAYS_OUT.get(option, ""),
            file=sys.stderr,
        )
    return values[-1]
