"""The satcov command. Each subcommand is a module that imports its heavy parts when it is run."""

import io
import sys
from typing import Annotated

import typer

from satcov.cli.command import Command
from satcov.cli.compare import compare
from satcov.cli.elements import print_elements
from satcov.cli.run import run
from satcov.cli.shells import print_shells
from satcov.errors import SatcovError
from satcov.files import bundle

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"satcov {version('satcov')}")
        raise typer.Exit


@app.callback()
def satcov(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Test stochastic-geometry coverage models against real satellite constellations.

    For a first look, try: satcov compare starlink
    """


def print_config() -> None:
    """Print every setting with its default and meaning, as a YAML file for --configfile."""
    sys.stdout.buffer.write(bundle.DEFAULTS.read_bytes())


app.command("run", cls=Command)(run)
app.command("compare", cls=Command)(compare)
app.command("shells", cls=Command)(print_shells)
app.command("config", cls=Command)(print_config)
app.command("elements", cls=Command)(print_elements)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a label may hold what the terminal lacks
    try:
        app()
    except (SatcovError, OSError) as error:
        sys.exit(f"Error: {error}")
