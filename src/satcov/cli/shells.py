"""satcov shells: one constellation as a table of shells."""

import sys
from typing import Annotated

import typer

from satcov.cli.one_fleet import one_fleet, plain_warnings
from satcov.cli.options import ConfigFile, Date, Elements, Names, Only, option
from satcov.cli.settings import SETTING
from satcov.errors import require


def print_shells(
    words: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME] [KEY=VALUE ...]", show_default=False)
    ] = None,
    only: Only = None,
    date: Date = None,
    elements: Elements = None,
    names: Names = None,
    configfile: ConfigFile = None,
    csv: Annotated[str | None, option("FILE", "Write it there too, for satcov.shells.")] = None,
) -> None:
    """Print a constellation as a table of shells, fitted to its element sets alone."""
    from satcov.files.tables import write_table
    from satcov.loading.load import constellation_of
    from satcov.report.text.shell_tables import as_text

    assignments = [word for word in words or () if SETTING.fullmatch(word)]
    named = [word for word in (only, *(words or ())) if word and word not in assignments]
    require(len(named) <= 1, "the constellation", named, "one name, as in satcov shells starlink")
    flags = {"only": next(iter(named), None), "date": date, "elements": elements, "names": names}
    with plain_warnings():
        constellation = constellation_of(one_fleet(configfile, flags, assignments)[0])
        table = constellation.shells()
    if csv:
        write_table(table.reset_index(), csv)
    print(f"{str(constellation)[1:-1].partition(';')[0]}.", file=sys.stderr)
    print(as_text(table))
