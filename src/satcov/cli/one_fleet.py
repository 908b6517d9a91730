"""What the commands that look at one constellation share."""

import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from satcov.cli.settings import parse_settings, read_config
from satcov.errors import SatcovError
from satcov.schema.merging import merged

if TYPE_CHECKING:
    from satcov.config import Config


def one_fleet(
    configfile: Path | None, flags: Mapping[str, Any], assignments: Iterable[str]
) -> tuple["Config", dict[str, Any]]:
    """The config of the one constellation that `only` names, and the settings that were given."""
    from satcov.loading.load import config_for

    settings = merged(
        read_config(configfile) if configfile else {},
        {key: value for key, value in flags.items() if value is not None},
        parse_settings(assignments),
    )
    chosen = settings.get("only")
    name = chosen[0] if isinstance(chosen, list) and len(chosen) == 1 else chosen
    if not isinstance(name, str) or "," in name:
        raise SatcovError("--only: name one constellation, as in --only starlink.")
    return config_for(name, settings, {}), settings


@contextmanager
def plain_warnings() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.showwarning = lambda text, *_, **__: print(f"Warning: {text}", file=sys.stderr)
        yield
