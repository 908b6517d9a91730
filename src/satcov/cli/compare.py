"""satcov compare: curves from files, or the built-in models, against one real sky."""

import os
import warnings
from pathlib import Path
from typing import Annotated

import typer

from satcov.cli.one_fleet import one_fleet, plain_warnings
from satcov.cli.options import ConfigFile, Date, Elements, Names, Only, option
from satcov.cli.settings import SETTING, parse_settings
from satcov.errors import SatcovError

_METRICS = "sinr_db, rate, visible, distance_km, elevation_deg, stay_s, gap_s, pass_s, doppler_khz"


def _labelled(files: list[str], taken: list[str]) -> dict[str, Path]:
    """Each curve goes by its file's name, or by its whole path if that name is not its own."""
    stems = [os.fsencode(Path(file).stem).decode(errors="replace") for file in files]
    return {
        stem if [*stems, *taken].count(stem) == 1 else f"./{file}": Path(file)
        for stem, file in zip(stems, files, strict=True)
    }


def compare(
    words: Annotated[
        list[str] | None,
        typer.Argument(metavar="[CURVE.csv ...] [KEY=VALUE ...]", show_default=False),
    ] = None,
    only: Only = None,
    latitude: Annotated[str | None, option("DEG", "The users' latitude.")] = None,
    longitude: Annotated[float | None, option("DEG", "One site, not the whole ring.")] = None,
    metric: Annotated[str, option("NAME", f"One of {_METRICS}.")] = "sinr_db",
    handover: Annotated[str | None, option("P", "best, setting, slot_s=S or margin_db=M.")] = None,
    columns: Annotated[
        str | None, option("A,B", "The thresholds' column, then the curves'.")
    ] = None,
    date: Date = None,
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
    from satcov.loading.load import constellation_of
    from satcov.scoring import comparison
    from satcov.scoring.contenders import labelled
    from satcov.scoring.given.file import read_curves
    from satcov.scoring.metric import Metric

    assignments = [w for w in words or () if SETTING.fullmatch(w) and not Path(w).exists()]
    files = [word for word in dict.fromkeys(words or ()) if word not in assignments]
    flags = {"only": only, "latitude": latitude, "date": date, "elements": elements}
    config, settings = one_fleet(configfile, flags | {"names": names, "out": out}, assignments)
    curves, chosen = _labelled(files, ["real", *MODELS]), columns.split(",") if columns else None
    folder = Path(config.out) if "out" in settings else Path(config.out, "compare")
    written = [folder / x for x in ("errors.csv", "coverage.csv", "coverage.png", "coverage.pdf")]
    link = config.links(*config.chosen).link()
    policy = parse_settings([handover]) if handover and "=" in handover else handover
    wanted = Metric.of(metric, link, policy)
    for path in curves.values():  # a bad file should not wait for the propagation
        with warnings.catch_warnings(action="ignore"):  # the comparison gives them
            read_curves(path, columns=chosen, metric=metric)
        if path.resolve() in map(Path.resolve, written):
            raise SatcovError(f"{path}: the results would overwrite it. Give another --out.")

    with plain_warnings():
        constellation = constellation_of(config)
        sky = constellation.sky(config.latitude, longitude_deg=longitude)
        models = curves | labelled(None, sky, wanted)
        result = comparison.compare(
            sky, link, models, metric=metric, handover=policy, columns=chosen
        )
    write_table(result.errors, written[0])
    write_table(result.curves, written[1])
    figure = result.plot()
    for path in written[2:]:
        with atomic(path) as scratch:
            figure.savefig(scratch, format=path.suffix[1:], dpi=200)
    print(f"{str(constellation)[1:-1].partition(';')[0]}.\n{result}")
    print(f"\nThe errors, the curves and a figure are in {folder}.")
