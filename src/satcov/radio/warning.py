"""Warns about a link at the line of the user's own program, however deep the doubt arose."""

import inspect
import warnings

from satcov.errors import SatcovWarning


def warn(message: str) -> None:
    """Python shows a warning once for each line, so one that every batch repeats is shown once."""
    level = 1
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("satcov."):
        frame = frame.f_back
        level += 1
    warnings.warn(message, SatcovWarning, stacklevel=level)
