"""satcov elements: what satcov reads from a file."""

import sys
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from satcov.cli.options import Names


class Checksums(StrEnum):
    verify = "verify"
    ignore = "ignore"


def print_elements(
    path: Annotated[Path, typer.Argument(help="A file or folder of element sets.")],
    names: Names = None,
    date: Annotated[
        datetime | None,
        typer.Option(formats=["%Y-%m-%d"], help="Take the sets nearest this date, not the newest."),
    ] = None,
    checksums: Annotated[
        Checksums, typer.Option(help="Ignore them in TLEs that were edited or generated.")
    ] = Checksums.verify,
) -> None:
    """Print the element sets that satcov reads from PATH, as OMM CSV."""
    from satcov.elements.catalogue import load_catalogue
    from satcov.elements.sets import write_omm_csv

    catalogue = load_catalogue(
        [path], Path(names) if names else None, date.date() if date else None, checksums.value
    )
    for problem in (*catalogue.skipped, *catalogue.warnings):
        print(f"Warning: {problem}", file=sys.stderr)
    with open(sys.stdout.fileno(), "w", encoding="utf-8", newline="", closefd=False) as stream:
        write_omm_csv(catalogue.sets, stream)
