"""The satcov command."""

import os
import sys
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer
import yaml

from satcov import bundle
from satcov.elements.catalogue import load_catalogue
from satcov.elements.sets import write_omm_csv
from satcov.errors import SatcovError

app = typer.Typer(
    help="Test stochastic-geometry coverage models against real satellite constellations.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)
_NAMES_HELP = "A CSV of NORAD_CAT_ID and OBJECT_NAME, for sets with no names."


def _text(metavar: str, help_text: str) -> object:
    return typer.Option(metavar=metavar, help=help_text)


def snakemake_arguments(
    settings: dict[str, str | None], configfile: Path | None, extra: list[str]
) -> list[str]:
    # Snakemake reads each value as YAML; quotes keep a name such as "1e3" or "no" as it is.
    pairs = [f"{key}={_quoted(value)}" for key, value in settings.items() if value is not None]
    # Snakemake heeds only the last use of an option, so join ours to the user's.
    rest = list(extra)
    for flags, values in (
        (("--config", "-C"), pairs),
        (("--configfile", "--configfiles"), [str(configfile)] if configfile else []),
    ):
        used = [index for index, word in enumerate(rest) if word in flags]
        if used:
            rest[used[-1] + 1 : used[-1] + 1] = values
        elif values:
            rest += [flags[0], *values]
    profile = bundle.ROOT / "profiles" / "default"
    return [
        "--workflow-profile",
        str(profile),
        "--snakefile",
        str(bundle.ROOT / "Snakefile"),
        *rest,
    ]


def check_yaml(path: Path) -> None:
    """Snakemake's own complaints about a config file name neither the file nor the line."""
    try:
        with path.open("rb") as stream:
            settings = yaml.safe_load(stream)
    except OSError as error:
        raise SatcovError(f"--configfile {path}: {error.strerror}.") from None
    except yaml.YAMLError as error:
        raise SatcovError(f"{path} is not valid YAML: {error}") from None
    except ValueError as error:
        raise SatcovError(f"{path}: a date in it does not exist: {error}.") from None
    if not isinstance(settings, dict):
        raise SatcovError(f"{path}: must hold settings, as lines such as `latitude: 60`.")


def _quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


@app.command()
def run(
    date: Annotated[str | None, _text("D", "bundled, today, or dates: YYYY-MM-DD,...")] = None,
    elements: Annotated[str | None, _text("PATH", "Your own file or folder of sets.")] = None,
    names: Annotated[str | None, _text("PATH", _NAMES_HELP)] = None,
    only: Annotated[str | None, _text("A,B", "Which constellations to run.")] = None,
    latitude: Annotated[str | None, _text("DEG", "The site of the headline comparison.")] = None,
    configfile: Annotated[Path | None, _text("FILE", "A YAML file of settings.")] = None,
    out: Annotated[str | None, _text("DIR", "Where results go; results by default.")] = None,
    extra: Annotated[list[str] | None, typer.Argument(metavar="[-- SNAKEMAKE ARGS]")] = None,
) -> None:
    """Run the whole workflow in the current folder.

    Give any other setting after --, as in: satcov run -- --config seed=2 instants=720
    """
    if configfile:
        check_yaml(configfile)
    settings = {"date": date, "elements": elements, "names": names, "only": only}
    settings |= {"latitude": latitude, "out": out}
    arguments = snakemake_arguments(settings, configfile, extra or [])
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *arguments])


@app.command("elements")
def print_elements(
    path: Annotated[Path, typer.Argument(help="A file or folder of element sets.")],
    names: Annotated[Path | None, _text("PATH", _NAMES_HELP)] = None,
    date: Annotated[
        datetime | None,
        typer.Option(formats=["%Y-%m-%d"], help="Take the sets nearest this date, not the newest."),
    ] = None,
) -> None:
    """Print the element sets that satcov reads from PATH, as OMM CSV."""
    catalogue = load_catalogue([path], names, date.date() if date else None)
    for problem in (*catalogue.skipped, *catalogue.warnings):
        print(f"Warning: {problem}", file=sys.stderr)
    with open(sys.stdout.fileno(), "w", encoding="utf-8", newline="", closefd=False) as stream:
        write_omm_csv(catalogue.sets, stream)


def main() -> None:
    try:
        app()
    except (SatcovError, OSError) as error:
        sys.exit(f"Error: {error}")
