"""satcov compare: curves from files, or the built-in models, against one real sky."""

import sys
import warnings
from pathlib import Path
from typing import Annotated

import typer

from satcov.cli.options import ConfigFile, Elements, Names, option
from satcov.cli.settings import SETTING, parse_settings, read_config
from satcov.errors import SatcovError
from satcov.schema.merging import merged


def _labelled(files: list[str], taken: list[str]) -> dict[str, Path]:
    """Each curve goes by its file's name, or by its whole path if that name is not its own."""
    stems = [Path(file).stem for file in files]
    return {
        stem if [*stems, *taken].count(stem) == 1 else f"./{file}": Path(file)
        for stem, file in zip(stems, files, strict=True)
    }


def compare(
    words: Annotated[
        list[str] | None,
        typer.Argument(metavar="[CURVE.csv ...] [KEY=VALUE ...]", show_default=False),
    ] = None,
    only: Annotated[str | None, option("NAME", "The constellation, such as starlink.")] = None,
    latitude: Annotated[str | None, option("DEG", "The users' latitude.")] = None,
    longitude: Annotated[float | None, option("DEG", "One site, not the whole ring.")] = None,
    date: Annotated[str | None, option("D", "bundled, today, or YYYY-MM-DD.")] = None,
    elements: Elements = None,
    names: Names = None,
    configfile: ConfigFile = None,
    out: Annotated[str | None, option("DIR", "Where to write; results/compare by default.")] = None,
) -> None:
    """Score your curves and the built-in models against a real sky, in seconds.

    A curve file has the columns threshold_db and coverage, or just those two with no header.
    """
    from satcov.files.storage import atomic
    from satcov.files.tables import write_table
    from satcov.fitting.registry import MODELS
    from satcov.loading.load import config_for, constellation_of
    from satcov.scoring import comparison
    from satcov.scoring.curve_file import read_curve

    assignments = [w for w in words or () if SETTING.fullmatch(w) and not Path(w).exists()]
    files = [word for word in dict.fromkeys(words or ()) if word not in assignments]
    flags = {"only": only, "latitude": latitude, "date": date, "elements": elements}
    flags |= {"names": names, "out": out}
    settings = merged(
        read_config(configfile) if configfile else {},
        {key: value for key, value in flags.items() if value is not None},
        parse_settings(assignments),
    )
    chosen = settings.get("only")
    name = chosen[0] if isinstance(chosen, list) and len(chosen) == 1 else chosen
    if not isinstance(name, str) or "," in name:
        raise SatcovError("--only: name one constellation, as in --only starlink.")
    config, curves = config_for(name, settings, {}), _labelled(files, ["real", *MODELS])
    folder = Path(config.out) if "out" in settings else Path(config.out, "compare")
    written = [
        folder / file for file in ("errors.csv", "coverage.csv", "coverage.png", "coverage.pdf")
    ]
    for path in curves.values():  # a bad file should not wait for the propagation
        read_curve(path)
        if path.resolve() in map(Path.resolve, written):
            raise SatcovError(f"{path}: the results would overwrite it. Give another --out.")
    link = config.links(*config.chosen).link()

    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: print(
            f"Warning: {message}", file=sys.stderr
        )
        constellation = constellation_of(config)
        sky = constellation.sky(config.latitude, longitude_deg=longitude)
        result = comparison.compare(sky, link, {**curves, **{model: model for model in MODELS}})
    write_table(result.errors, written[0])
    write_table(result.curves, written[1])
    figure = result.plot()
    for path in written[2:]:
        with atomic(path) as scratch:
            figure.savefig(scratch, format=path.suffix[1:], dpi=200)
    print(f"{str(constellation)[1:-1].partition(';')[0]}.\n{result}")
    print(f"\nThe errors, the curves and a figure are in {folder}.")
