"""satcov run: the workflow, through Snakemake."""

import hashlib
import os
import re
import runpy
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer
import yaml

from satcov.cli.options import ConfigFile, Elements, Names, option
from satcov.cli.settings import SETTING, parse_settings, read_config
from satcov.files import bundle
from satcov.files.storage import write_text
from satcov.schema.merging import merged

_OURS = re.compile(r"(?:(?P<files>--configfiles?)|--config)(?:=|$)|-C=?")


class Arguments(NamedTuple):
    files: list[str]
    settings: list[str]
    snakemake: list[str]


def sort_arguments(words: Iterable[str]) -> Arguments:
    """Take out every config file and setting, since Snakemake heeds only an option's last use."""
    from satcov.config import Config

    found = Arguments([], [], [])
    taker = None  # the list that the last option fills
    for word in words:
        if ours := _OURS.match(word):
            taker = found.files if ours["files"] else found.settings
            taker.extend(filter(None, [word[ours.end() :]]))
        elif word.startswith("-"):
            taker = found.snakemake
            taker.append(word)
        elif SETTING.fullmatch(word) and (
            # After --resources and its like, only a key of ours is a setting.
            taker is None or re.split("[.=]", word)[0] in Config.model_fields
        ):
            found.settings.append(word)
        else:
            (found.snakemake if taker is None else taker).append(word)
    return found


def _stored(settings: Mapping[str, Any]) -> Path:
    """The settings as the one UTF-8 file that Snakemake reads, here and in each cluster job."""
    text = yaml.safe_dump(dict(settings), sort_keys=False)
    path = Path(".snakemake/satcov", f"{hashlib.sha256(text.encode()).hexdigest()[:16]}.yaml")
    write_text(path, text)
    return path


def _snakemake(settings: Mapping[str, Any], words: list[str]) -> None:
    from satcov.terminal.watcher import open_options

    ours = open_options(words)
    sys.argv = [
        "snakemake",
        *(["--configfile", str(_stored(settings))] if settings else []),
        *(word for key, values in ours.items() for word in (f"--{key}", *values)),
        *("--workflow-profile", "none"),
        *("--snakefile", str(bundle.ROOT / "Snakefile")),
        *words,
    ]
    runpy.run_module("snakemake", run_name="__main__")


def run(
    words: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[KEY=VALUE]... [-- SNAKEMAKE ARGS]",
            help="Any setting that `satcov config` shows; after --, Snakemake's own arguments.",
        ),
    ] = None,
    date: Annotated[str | None, option("D", "bundled, today, or dates: YYYY-MM-DD,...")] = None,
    elements: Elements = None,
    names: Names = None,
    only: Annotated[str | None, option("A,B", "Which constellations to run.")] = None,
    latitude: Annotated[str | None, option("DEG", "The site of the headline comparison.")] = None,
    configfile: ConfigFile = None,
    out: Annotated[str | None, option("DIR", "Where results go; results by default.")] = None,
    verbose: Annotated[bool, typer.Option("--verbose", help="Show Snakemake's output.")] = False,
) -> None:
    """Run the whole workflow in the current folder.

    For example: satcov run --only oneweb instants=720 constellations.oneweb.mask_deg=30
    """
    from satcov.terminal.ending import show_interruption
    from satcov.terminal.watcher import VERBOSE, WithoutPreamble

    options = {"date": date, "elements": elements, "names": names, "only": only}
    options |= {"latitude": latitude, "out": out}
    if verbose:
        os.environ[VERBOSE] = "1"
    else:
        sys.stderr = WithoutPreamble(sys.stderr)
    try:
        given = sort_arguments(words or [])
        settings = merged(
            *(read_config(Path(file)) for file in (configfile, *given.files) if file),
            {key: value for key, value in options.items() if value is not None},
            parse_settings(given.settings),
        )
        _snakemake(settings, given.snakemake)
    except KeyboardInterrupt:
        show_interruption()
