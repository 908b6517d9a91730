"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer


def option(metavar: str, help_text: str) -> object:
    return typer.Option(metavar=metavar, help=help_text)


Elements = Annotated[str | None, option("PATH", "Your own file or folder of sets.")]
Names = Annotated[
    str | None, option("PATH", "A CSV of NORAD_CAT_ID and OBJECT_NAME, for sets with no names.")
]
ConfigFile = Annotated[Path | None, option("FILE", "A YAML file of settings.")]
Only = Annotated[str | None, option("NAME", "The constellation, such as starlink.")]
Date = Annotated[str | None, option("D", "bundled, today, or YYYY-MM-DD.")]
