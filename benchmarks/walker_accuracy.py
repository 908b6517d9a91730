"""Scores the short table of shells, the model `walker`, against the real sky.

    python benchmarks/walker_accuracy.py coverage OUT.csv CATALOGUE ...
    python benchmarks/walker_accuracy.py rows OUT.png

coverage  eight rows, at the latitudes, masks and links of accuracy.py; OUT.csv gets a row a case
rows      draws the error against the number of rows, for the four fleets of the bundled catalogue

A CATALOGUE is `bundled`, a file of element sets, or that and a file of their names as FILE,NAMES.
`--keep FOLDER` stores the real curves for the next call. With `--sample`, which takes a quarter of
the time, each site has one of the three links with fading, and one site in seven the link without.
"""

import argparse
import tempfile
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from accuracy import AT_DB, LARGE, LINKS, MASKS_DEG
from fleets import CONFIG, fleets
from matplotlib.figure import Figure

import satcov

FADING_LINKS = [scenario for scenario in LINKS if scenario != "no-fading"]
ROWS = 8
ROWS_DRAWN = 1, 2, 3, 4, 5, 6, 8, 12
# Above this error, the real curve's own change in a day is measured too, for comparison.
LARGE_ERROR_PP = 2
# A lone prototype is no fleet, and would flatter the median.
FEWEST_SATELLITES = 5
# The first catalogue in which each fleet is taken as built. Any other is half built.
BUILT_FROM = {
    "globalstar": date.min,
    "strela": date.min,
    "iridium": date.min,
    "starlink": date(2023, 10, 1),
    "oneweb": date(2023, 10, 1),
    "kineis": date(2025, 10, 1),
}
COLOURS = {"starlink": "#0072B2", "oneweb": "#D55E00", "globalstar": "#009E73", "strela": "#882255"}


Grid = dict[tuple[float, float], Sequence[str]]  # the links to score, by latitude and mask


def whole_grid(scenarios: Sequence[str]) -> Grid:
    return dict.fromkeys(product(CONFIG.all_latitudes, MASKS_DEG), scenarios)


def sampled_grid() -> Grid:
    """A Latin square, so that each latitude and each mask meets every link with fading."""
    grid: Grid = {}
    for row, latitude_deg in enumerate(CONFIG.all_latitudes):
        for column, mask_deg in enumerate(MASKS_DEG):
            scenarios = [FADING_LINKS[(row + column) % len(FADING_LINKS)]]
            if len(grid) % 7 == 0:
                scenarios.append("no-fading")
            grid[latitude_deg, mask_deg] = scenarios
    return grid


def real_curves(
    fleet: satcov.Constellation, latitude_deg: float, mask_deg: float, day: int, folder: Path
) -> dict[str, np.ndarray]:
    """By link, the coverage at AT_DB and its standard error. Empty if nothing is ever visible."""
    path = folder / f"{fleet.start:%Y-%m}_{fleet.name}_day{day}_{latitude_deg:g}_{mask_deg:g}.npz"
    if not path.exists():
        instants = 360 if len(fleet.satellites) > LARGE else None
        sky = fleet.sky(latitude_deg, mask_deg, day=day, instants=instants)
        curves: dict[str, Any] = {}
        for scenario in LINKS if sky.mean_visible else ():
            law = satcov.distribution(sky, fleet.link(scenario))
            curves[scenario] = np.array([law.sf(AT_DB), law.standard_error(AT_DB)], np.float32)
        np.savez(path, **curves)
    with np.load(path) as stored:
        return dict(stored)


def gap_pp(one: np.ndarray, other: np.ndarray) -> float:
    return float(100 * np.abs(one - other).max())


def cases(
    fleet: satcov.Constellation, table: pd.DataFrame, grid: Grid, folder: Path
) -> Iterator[dict[str, Any]]:
    """The table's largest error over all thresholds, at each site and under each link."""
    for (latitude_deg, mask_deg), scenarios in grid.items():
        real = real_curves(fleet, latitude_deg, mask_deg, 0, folder)
        if not real:
            continue
        model = satcov.shells(table, latitude_deg, mask_deg)
        for scenario in scenarios:
            real_curve, standard_error = real[scenario]
            curve = satcov.distribution(model, fleet.link(scenario)).sf(AT_DB)
            yield {
                "date": f"{fleet.start:%Y-%m}",
                "constellation": fleet.name,
                "latitude_deg": latitude_deg,
                "mask_deg": mask_deg,
                "scenario": scenario,
                "rows": len(table),
                "error_pp": gap_pp(curve, real_curve),
                "standard_error_pp": 100 * float(standard_error.max()),
            }


def drift_pp(fleet: satcov.Constellation, case: dict[str, Any], folder: Path) -> float:
    """The real curve's largest change from the first day to the second."""
    site = case["latitude_deg"], case["mask_deg"]
    first = real_curves(fleet, *site, 0, folder)[case["scenario"]][0]
    later = real_curves(fleet, *site, 1, folder)
    second = later[case["scenario"]][0] if later else np.zeros_like(first)
    return gap_pp(first, second)


def coverage(out: Path, catalogues: Sequence[str], grid: Grid, folder: Path) -> None:
    records = []
    for fleet in fleets(catalogues):
        if len(fleet.satellites) < FEWEST_SATELLITES:
            continue
        is_built = fleet.start.date() >= BUILT_FROM.get(fleet.name, date.max)
        for case in cases(fleet, fleet.shells(rows=ROWS), grid, folder):
            case["stage"] = "built" if is_built else "half built"
            has_fading = case["scenario"] != "no-fading"
            if is_built and has_fading and case["error_pp"] > LARGE_ERROR_PP:
                case["drift_pp"] = drift_pp(fleet, case, folder)
            records.append(case)
        pd.DataFrame(records).to_csv(out, index=False)

    table = pd.DataFrame(records)
    table["fading"] = table.scenario != "no-fading"
    for keys in (["fading", "stage", "constellation", "date"], ["fading", "stage"]):
        print(table.groupby(keys).error_pp.agg(["size", "median", "max"]).round(2).to_string())


def errors_by_rows(fleet: satcov.Constellation, folder: Path) -> pd.DataFrame:
    """Under the paper's link. A table that more rows would not change is scored once."""
    summaries = {}
    last_table = pd.DataFrame()
    for rows in ROWS_DRAWN:
        table = fleet.shells(rows=rows)
        if not table.equals(last_table):
            errors_pp = pd.DataFrame(cases(fleet, table, whole_grid(["paper"]), folder)).error_pp
        last_table = table
        summaries[rows] = errors_pp.agg(["median", "max"])
    return pd.DataFrame(summaries).T


def draw_rows(out: Path, folder: Path) -> None:
    figure = Figure(figsize=(7.2, 3.2), layout="constrained")
    panels = dict(zip(("median", "max"), figure.subplots(1, 2, sharey=True), strict=True))
    for (name, colour), marker in zip(COLOURS.items(), "os^D", strict=True):
        errors_pp = errors_by_rows(satcov.load_constellation(name), folder)
        print(name, errors_pp.round(2).T.to_string(), sep="\n")
        label = CONFIG.constellations[name].label
        for column, axes in panels.items():
            axes.plot(errors_pp[column], color=colour, marker=marker, markersize=4, label=label)

    for axes, title in zip(panels.values(), ("Median", "Worst"), strict=True):
        axes.set(title=f"{title} over latitudes and masks", xlabel="Rows allowed", yscale="log")
        axes.set_xticks(ROWS_DRAWN)
        axes.yaxis.set_major_formatter("{x:g}")
        axes.grid(which="both", axis="y", alpha=0.25)
    panels["median"].set_ylabel("Largest coverage error (pp)")
    panels["median"].set_ylim(bottom=0.1)
    panels["median"].legend(frameon=False)
    figure.supxlabel("Orbital data: USSPACECOM, through Space-Track.org and CelesTrak.", size=7)
    figure.savefig(out, dpi=150)


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("part", choices=["coverage", "rows"])
    parser.add_argument("out", type=Path)
    parser.add_argument("catalogues", nargs="*", default=["bundled"])
    parser.add_argument("--keep", type=Path)
    parser.add_argument("--sample", action="store_true")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        if arguments.part == "coverage":
            grid = sampled_grid() if arguments.sample else whole_grid(LINKS)
            coverage(arguments.out, arguments.catalogues, grid, folder)
        else:
            draw_rows(arguments.out, folder)


if __name__ == "__main__":
    main()
