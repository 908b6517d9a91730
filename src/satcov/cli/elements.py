"""satcov elements: what satcov reads from a file."""

import sys
import warnings
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from satcov.cli.options import Names
from satcov.errors import SatcovWarning


class Checksums(StrEnum):
    verify = "verify"
    ignore = "ignore"


def print_elements(
    path: Annotated[
        Path,
        typer.Argument(help="A file or folder of element sets, such as two-line elements (TLEs)."),
    ],
    names: Names = None,
    date: Annotated[
        datetime | None,
        typer.Option(
            formats=["%Y-%m-%d"],
            metavar="YYYY-MM-DD",
            help="Take each satellite's element set nearest to this date, and not its newest.",
        ),
    ] = None,
    checksums: Annotated[
        Checksums, typer.Option(help="Choose ignore to accept TLEs whose checksums are wrong.")
    ] = Checksums.verify,
) -> None:
    """Print the element sets that satcov reads from a file or folder.

    The output is CSV, with the fields of an Orbit Mean-Elements Message (OMM).
    """
    from satcov.elements.catalogue import load_catalogue
    from satcov.elements.sets import write_omm_csv

    names_file = Path(names) if names else None
    day = date.date() if date else None
    catalogue = load_catalogue([path], names_file, day, checksums.value)
    for problem in (*catalogue.skipped, *catalogue.warnings):
        # Two bad records may have the same text, and both are to be shown.
        with warnings.catch_warnings(action="always"):
            warnings.warn(str(problem), SatcovWarning, stacklevel=1)
    with open(sys.stdout.fileno(), "w", encoding="utf-8", newline="", closefd=False) as stream:
        write_omm_csv(catalogue.sets, stream)
