"""Measures speed and memory against baselines, side by side: python benchmarks/speed.py [PART ...]

The parts are library, analysis, own_parts, shells, motion, run and walker; all by default. For
`motion`, install the extra `benchmark`.
"""

import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from baselines import brahe_passes, nested_quad, skyfield_loop
from scipy import stats
from sgp4.api import SatrecArray

import satcov
from satcov.config import load_config
from satcov.elements.sets import satrec
from satcov.fitting.shells.table import fit_shells
from satcov.orbits.mean_orbits import mean_orbits
from satcov.orbits.orbits import instants_day
from satcov.orbits.propagate import fly, julian_dates
from satcov.orbits.track import Track
from satcov.radio.fading_table import built_in_table

Row = tuple[str, str, str]  # the work, satcov's cost, and that against the baseline
CONFIG = load_config()
AT_DB = np.linspace(-20, 10, 60)
SATCOV = str(Path(sys.executable).with_name("satcov"))
FIVE_LINES = """
import satcov
starlink = satcov.load_constellation("starlink")
satcov.coverage(starlink.sky(37.57), starlink.link(), range(-20, 20))
"""
TIMELINE = """
import satcov
starlink = satcov.load_constellation("starlink")
starlink.sky(48.1, longitude_deg=11.6).timeline(starlink.link())
"""
# Run in a fresh process: a child starts with its parent's peak memory, and ours is large.
_METER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The median of so many runs."""
    taken_s = []
    for _ in range(repeats):
        started_s = time.perf_counter()
        work()
        taken_s.append(time.perf_counter() - started_s)
    return float(np.median(taken_s))


def metered(folder: Path, *command: str) -> tuple[float, float]:
    """A command's seconds, and its largest process's memory in GB."""
    started_s = time.perf_counter()
    words = [sys.executable, "-c", _METER, *command]
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return time.perf_counter() - started_s, int(done.stdout) * bytes_per_unit / 1e9


@cache
def starlink() -> satcov.Constellation:
    return satcov.load_constellation("starlink")


@cache
def loop_s() -> float:
    orbits = starlink()._orbits
    return seconds(lambda: skyfield_loop(orbits.sets, orbits.start))


def loops(taken_s: float) -> str:
    return f"{taken_s / loop_s():.2g} loops"


def library(folder: Path) -> Iterator[Row]:
    yield "The Skyfield loop", f"{loop_s():.1f} s", "1 loop"
    sets, start = starlink()._orbits.sets, starlink()._orbits.start
    models, days = [satrec(s) for s in sets], instants_day(np.arange(1440), 1440)
    bare_s = seconds(lambda: SatrecArray(models).sgp4(*julian_dates(start, days)))
    ours_s = seconds(lambda: Track.of(sets, models, start).at(sets, start, days), 3)
    gaps_km = Track.of(sets, models, start).at(sets, start, days) - fly(sets, start, days)
    within = f"within {1000 * np.linalg.norm(gaps_km, axis=0).max():.0f} m"
    faster = f"{bare_s / ours_s:.1f} times faster than `SatrecArray`, {within}"
    yield "Starlink's positions at 1440 instants", f"{ours_s:.1f} s", faster

    taken_s, gb = metered(folder, sys.executable, "-c", FIVE_LINES)
    sky = starlink().sky(37.57)
    law = sky._observation.sinr_law(starlink().link())
    error = f"standard error {100 * law.largest_error():.2f} pp"
    work = "From starting Python to Starlink's real curve"
    yield work, f"{taken_s:.1f} s, {gb:.2f} GB", f"{loops(taken_s)}, {error}"
    links = {name: starlink().link(name, power_dbm=41) for name in CONFIG.scenarios}
    links["abdi"] = starlink().link(fading="abdi")
    links["strongest"] = starlink().link(association="strongest")
    each_s = {name: seconds(partial(satcov.coverage, sky, x, AT_DB)) for name, x in links.items()}
    for name in ("paper", max(CONFIG.scenarios, key=each_s.__getitem__), "abdi", "strongest"):
        yield f"Another link on that sky: `{name}`", f"{each_s[name]:.2f} s", loops(each_s[name])

    shell, link = {"altitude_km": 550, "inclination_deg": 53}, starlink().link()
    for planes, per_plane in ((72, 22), (100, 80)):
        design = shell | {"planes": planes, "satellites_per_plane": per_plane}

        def simulated(design: dict[str, int] = design) -> object:
            sky = satcov.load_constellation("planned", walker=[design]).sky(37.57, mask_deg=25)
            return satcov.coverage(sky, link, AT_DB)

        def closed(satellites: int = planes * per_plane) -> object:
            model = satcov.shells([shell | {"satellites": satellites}], 37.57, 25)
            return satcov.coverage(model, link, AT_DB)

        ours_s = seconds(closed, 21)
        faster = f"{seconds(simulated, 3) / ours_s:.0f} times faster than simulating it"
        yield f"`shells`, for {planes} × {per_plane}", f"{1000 * ours_s:.1f} ms", faster


def analysis(_: Path) -> Iterator[Row]:
    link, exact = CONFIG.links("starlink").link(shadowing="FHS", sidelobe_ends=1), list[float]()
    quad_s = seconds(lambda: exact.extend(nested_quad(link, at_db) for at_db in AT_DB))

    def curve(link: satcov.Link) -> np.ndarray:
        return satcov.coverage(satcov.rhm(8245, satcov.UniformHeights(550, 650), 25), link, AT_DB)

    ours_s, gap = seconds(partial(curve, link), 21), np.abs(curve(link) - exact).max()
    faster = f"{quad_s / ours_s:.0f} times faster than nested `quad`, within {gap:.0e}"
    yield "An RHM curve of 60 thresholds", f"{1000 * ours_s:.0f} ms", faster

    def from_cold(fields: dict[str, object]) -> None:
        built_in_table.cache_clear()
        curve(CONFIG.links("starlink").link(None, **fields))

    fadings = ["none", "abdi", {"nakagami": 0.5}, {"rician_k_db": 30}]
    fadings += [{"tr38811": place} for place in ("dense_urban", "suburban_rural")]
    rules = ["nearest", "highest", {"weight_exponent": 5}]
    cases = [
        {"fading": fading, "association": rule, "sidelobe_ends": ends, "beam_reuse": 3}
        for fading, rule, ends in product(fadings, rules, (0, 2))
    ]
    slowest_s, fields = max(
        ((seconds(partial(from_cold, x)), x) for x in cases), key=lambda x: x[0]
    )
    work = f"The slowest of {len(cases)} analytic links, its law not yet tabulated"
    yield work, f"{slowest_s:.2f} s", f"{loops(slowest_s)}, with `{fields['fading']}`"


def own_parts(_: Path) -> Iterator[Row]:
    sky = starlink().sky(37.57)
    satcov.coverage(sky, starlink().link(association="highest"), AT_DB)  # as in `library`
    parts: dict[str, Any] = {
        "fading": lambda elevation_deg: stats.gamma(1 + elevation_deg / 20, scale=0.3),
        "interferer_fading": [{"lognormal_db": 4}, "rayleigh"],
        "gain_db": lambda place: -0.5 / np.sin(np.radians(place.elevation_deg)),
        "association": lambda place: place.nadir_deg,
        "terminal_pattern": lambda off_axis_deg: np.maximum(-0.48 * off_axis_deg**2, -30),
    }
    links = {f"Your own `{key}`": {key: part} for key, part in parts.items()}
    links["All five of those"] = parts
    for name, fields in links.items():
        link = starlink().link("interference", **fields)
        taken_s = seconds(partial(satcov.coverage, sky, link, AT_DB))
        yield f"{name} on Starlink's sky", f"{taken_s:.2f} s", loops(taken_s)
    link = starlink().link("interference", **parts | {"terminal_pattern": None})
    taken_s = seconds(partial(satcov.coverage, sky.model("rhm"), link, AT_DB))
    yield "An analytic curve under the first four", f"{taken_s:.2f} s", loops(taken_s)


def shells(_: Path) -> Iterator[Row]:
    def fitting_s(fleet: satcov.Constellation) -> float:
        orbits = fleet._orbits
        return seconds(lambda: fit_shells(mean_orbits(orbits.sets, orbits.start)), 3)

    taken_s = fitting_s(starlink())
    yield "Starlink's table of shells", f"{taken_s:.1f} s", loops(taken_s)
    shell = {"altitude_km": 550, "inclination_deg": 53, "satellites_per_plane": 200}
    small_s, large_s = (
        fitting_s(satcov.load_constellation("planned", walker=[shell | {"planes": planes}]))
        for planes in (50, 500)
    )
    longer = f"{large_s / small_s:.1f} times as long as for 10,000; n log n is 12.5"
    yield "The table of a Walker of 100,000", f"{large_s:.1f} s", longer


def motion(folder: Path) -> Iterator[Row]:
    site, orbits = starlink().sky(48.1, longitude_deg=11.6), starlink()._orbits
    ours_s, count = seconds(site.passes, 3), len(site.passes())
    theirs_s, found = brahe_passes(orbits.sets, orbits.start)
    faster = f"{theirs_s / ours_s:.0f} times faster than Brahe, which finds {found}"
    yield f"Starlink's {count} passes over one site in a day", f"{ours_s:.2f} s", faster
    taken_s = seconds(lambda: site.timeline(starlink().link()), 3)
    _, gb = metered(folder, sys.executable, "-c", TIMELINE)
    yield "Its timeline there, for a day at 1 s", f"{taken_s:.1f} s, {gb:.2f} GB", loops(taken_s)


def whole_run(folder: Path, changes: dict[str, object]) -> tuple[float, float]:
    folder.mkdir()
    (folder / "config.yaml").write_text(yaml.safe_dump({"seed": CONFIG.seed} | changes))
    return metered(folder, SATCOV, "run", "--configfile", "config.yaml", "--", "--cores", "2")


def run(folder: Path) -> Iterator[Row]:
    taken_s, gb = whole_run(folder / "default", {})
    size_mb = sum(file.stat().st_size for file in (folder / "default/results").rglob("*")) / 1e6
    cost = f"{taken_s:.0f} s, {gb:.2f} GB, {size_mb:.0f} MB of results"
    yield "The default run, on two cores", cost, loops(taken_s)


def walker(folder: Path) -> Iterator[Row]:
    def planned(planes: int, per_plane: int) -> tuple[float, float]:
        shell = {"altitude_km": 550, "inclination_deg": 53, "planes": planes}
        design = CONFIG.constellations["starlink"].model_dump(include={"link", "mask_deg"})
        design["walker"] = [shell | {"satellites_per_plane": per_plane}]
        return whole_run(folder / str(planes), {"only": "w", "constellations": {"w": design}})

    (small_s, _), (large_s, gb) = planned(100, 80), planned(400, 200)
    longer = f"{large_s / small_s:.1f} times as long as one of 8,000"
    yield "A run for a Walker of 80,000", f"{large_s:.0f} s, {gb:.2f} GB", longer


def main() -> None:
    if os.environ.get("OMP_NUM_THREADS") != "1":  # it must be set before numpy loads
        single = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
        os.execve(sys.executable, [sys.executable, *sys.argv], os.environ | single)
    parts = {
        part.__name__: part for part in (library, analysis, own_parts, shells, motion, run, walker)
    }
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Takes | Which is |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or parts:
            for row in parts[name](Path(folder)):
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
