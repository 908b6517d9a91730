"""Where a command's settings come from: its config files, and its KEY=VALUE words."""

from satcov.schema.assignments import SETTING, parse_settings
from satcov.schema.config_file import read_config

__all__ = ["SETTING", "parse_settings", "read_config"]
