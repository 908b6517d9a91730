"""Scores the table of shells against the real sky.

    python benchmarks/accuracy.py PART OUT.csv CATALOGUE ...

A CATALOGUE is `bundled`, a file of element sets, or that and a file of their names as FILE,NAMES.
OUT.csv gets a row for each case. The parts are:

coverage  both forms, at ten latitudes and three masks, under four links
sample    a third of those cases: one of the masks at each latitude
stays     the lattice's mean stay, at three latitudes and under two policies
ageing    the first catalogue's tables, and a design of 72 × 22, against the last one's fleets
"""

import sys
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
import pandas as pd
from fleets import CONFIG, PLANNED, fleets

import satcov

MASKS_DEG = 10, 25, 40
LINKS = "paper", "interference", "highest", "no-fading"
AT_DB = np.arange(-60, 40, 0.05)
LARGE = 2000  # satellites, which need fewer instants for the same precision
STEEP_SKIES = 100_000  # with no fading, where a standard error of 0.15 pp would take a million
Rows = Iterator[dict[str, object]]


def gap_pp(one: satcov.Distribution, other: satcov.Distribution) -> float:
    return float(100 * np.abs(one.sf(AT_DB) - other.sf(AT_DB)).max())


def key(fleet: satcov.Constellation) -> dict[str, object]:
    return {"date": f"{fleet.start:%Y-%m}", "constellation": fleet.name}


def sites(fleet: satcov.Constellation, every_mask: bool) -> Iterator[tuple[float, int]]:
    """Latitudes and masks. With one mask at each latitude, the masks take turns."""
    if every_mask:
        yield from product(CONFIG.all_latitudes, MASKS_DEG)
        return
    first_turn = len(fleet.name) + fleet.start.year % 10  # so that fleets and dates differ
    for turn, latitude_deg in enumerate(CONFIG.all_latitudes, first_turn):
        yield latitude_deg, MASKS_DEG[turn % len(MASKS_DEG)]


def coverage(paths: Sequence[str], every_mask: bool = True) -> Rows:
    for fleet in fleets(paths):
        table = fleet.shells()
        instants = 360 if table.satellites.sum() > LARGE else None
        for latitude_deg, mask_deg in sites(fleet, every_mask):
            sky = fleet.sky(latitude_deg, mask_deg, instants=instants)
            if sky.mean_visible == 0:
                continue
            next_day = fleet.sky(latitude_deg, mask_deg, day=1, instants=instants)
            lattice = sky.model("lattice")
            poisson = sky.model("rhm-shells")
            for scenario in LINKS:
                link = fleet.link(scenario)
                skies = STEEP_SKIES if scenario == "no-fading" else None
                real = satcov.distribution(sky, link)
                drawn = satcov.distribution(lattice, link, skies=skies)
                noise = np.hypot(real.standard_error(AT_DB), drawn.standard_error(AT_DB))
                yield key(fleet) | {
                    "latitude_deg": latitude_deg,
                    "mask_deg": mask_deg,
                    "scenario": scenario,
                    "rows": len(table),
                    "lattice": gap_pp(drawn, real),
                    "rhm-shells": gap_pp(satcov.distribution(poisson, link), real),
                    "drift": gap_pp(satcov.distribution(next_day, link), real),
                    "noise": 100 * noise.max(),
                }


def sample(paths: Sequence[str]) -> Rows:
    return coverage(paths, every_mask=False)


def stays(paths: Sequence[str]) -> Rows:
    for fleet in (x for x in fleets(paths) if x.name in (*CONFIG.constellations, "iridium")):
        for latitude_deg, scenario in product((0, 37.57, 60), ("best", "setting")):
            sky = fleet.sky(latitude_deg)
            link = fleet.link()
            real = satcov.distribution(sky, link, "stay_s", handover=scenario)
            drawn = satcov.distribution(sky.model("lattice"), link, "stay_s", handover=scenario)
            noise_s = np.hypot(real.standard_error(), drawn.standard_error())
            yield key(fleet) | {
                "latitude_deg": latitude_deg,
                "scenario": scenario,
                "real_s": real.mean(),
                "lattice": 100 * abs(drawn.mean() / real.mean() - 1),
                "noise": 100 * noise_s / real.mean(),
            }


def ageing(paths: Sequence[str]) -> Rows:
    old = {fleet.name: fleet for fleet in fleets(paths[:1])}
    new = {fleet.name: fleet for fleet in fleets(paths[-1:])}
    design = satcov.load_constellation("walker", **PLANNED["walker-72x22"])
    for name, latitude_deg in product(CONFIG.constellations, CONFIG.all_latitudes):
        sky = new[name].sky(latitude_deg)
        link = new[name].link()
        models: dict[str, object] = {
            "lattice": satcov.shells(old[name].shells(), latitude_deg, sky.mask_deg)
        }
        if name == "starlink":
            models["design-72x22"] = design.sky(latitude_deg)
        for row in satcov.compare(sky, link, models).errors.itertuples():
            yield key(new[name]) | {
                "latitude_deg": latitude_deg,
                "scenario": row.model,
                "error": row.max_error_pp,
                "median_shift_db": row.median_shift_db,
            }


def main() -> None:
    parts = {part.__name__: part for part in (coverage, sample, stays, ageing)}
    if len(sys.argv) < 4 or sys.argv[1] not in parts:
        sys.exit(__doc__)
    table = pd.DataFrame(parts[sys.argv[1]](sys.argv[3:]))
    table.to_csv(sys.argv[2], index=False)
    kind = table.scenario.where(~table.scenario.isin(LINKS[:3]), "with fading")
    scores = table.filter(["lattice", "rhm-shells", "error", "drift", "noise"])
    groups = scores.groupby([kind, table.constellation, table.date])
    print(groups.agg(["median", "max"]).round(2).to_string())


if __name__ == "__main__":
    main()
