"""Measures satcov's speed and memory against baselines, side by side: python benchmarks/speed.py"""

import math
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import UTC, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
import yaml
from scipy.integrate import quad
from sgp4.api import SatrecArray
from skyfield.api import EarthSatellite, load, wgs84

import satcov
from satcov import bundle
from satcov.config import load_config
from satcov.elements.catalogue import load_catalogue
from satcov.elements.reader import noon
from satcov.elements.selection import select
from satcov.elements.sets import satrec
from satcov.geometry import EARTH_RADIUS_KM, Site
from satcov.orbits.propagate import AgeLimits, julian_dates, propagate, window_start
from satcov.orbits.ring import Ring
from satcov.orbits.snapshots import instants_day

CONFIG = load_config()
STARLINK = CONFIG.constellations["starlink"]


class Result(NamedTuple):
    work: str
    ours: str
    baseline: str
    measured: str
    target: str
    is_met: bool


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def visible_distances(folder: Path) -> tuple[list[Result], float]:
    catalogue = load_catalogue([bundle.CATALOGUE])
    sets = select(catalogue, STARLINK).sets
    start, days = window_start(sets, noon(catalogue.date)), instants_day(1440)[:1440]
    ring = Ring.at(Site(CONFIG.latitude, STARLINK.mask_deg), CONFIG.ring_users)

    def with_skyfield() -> None:
        scale, site = load.timescale(), wgs84.latlon(CONFIG.latitude, 126.98)
        times = scale.from_datetimes([start.replace(tzinfo=UTC) + timedelta(d) for d in days])
        for s in sets:
            satellite = EarthSatellite.from_satrec(satrec(s), scale)
            elevation, _, distance = (satellite - site).at(times).altaz()
            distance.km[elevation.degrees >= STARLINK.mask_deg]

    def with_satcov() -> None:
        limits = AgeLimits(CONFIG.max_age_days, CONFIG.max_age_low_days)
        flown = propagate(sets, start, 1440, limits, folder / "snapshots", days=1)
        for _, positions in flown.snapshots.pieces(day=0):
            ring.skies(positions)

    array = SatrecArray([satrec(s) for s in sets])
    skyfield_s, ours_s = seconds(with_skyfield), seconds(with_satcov)
    bare_s = seconds(lambda: array.sgp4(*julian_dates(start, days)))
    gain, cost = ring.users * skyfield_s / ours_s, ours_s / bare_s
    work, ours = "Starlink's visible distances", f"{ours_s:.1f} s, {ring.users} users"
    return [
        Result(
            work,
            ours,
            f"Skyfield, {skyfield_s:.1f} s, 1 user",
            f"{gain:.0f} times the viewpoints per second",
            "200 or more",
            gain >= 200,
        ),
        Result(work, ours, f"SatrecArray, {bare_s:.1f} s", *_at_most(cost, 2)),
    ], skyfield_s


def _at_most(ratio: float, limit: float) -> tuple[str, str, bool]:
    return f"{ratio:.1f} times as long", f"{limit:g} or less", ratio <= limit


def nested_quad(link: satcov.Link, threshold_db: float) -> float:
    """Theorem 1 for α = 1, integral by integral as in the paper, with its misprints mended."""
    g, low, high, mask = EARTH_RADIUS_KM, 550.0, 650.0, math.radians(25)
    tau, eta, density = 10 ** (threshold_db / 10), link.fading.mean, 8245 / (2 * g * (high - low))

    def horizon(h: float) -> float:
        return math.sqrt((g + h) ** 2 - (g * math.cos(mask)) ** 2) - g * math.sin(mask)

    def over_heights(f: Callable[[float], float], top: float = high, bottom: float = low) -> float:
        return density * quad(lambda h: f(h) / (g + h), bottom, top, epsabs=1e-6, epsrel=1e-6)[0]

    def served_from(r: float) -> float:
        def lost(h: float) -> float:
            def one(v: float) -> float:
                return (1 - 1 / (1 + tau * r**2 * link.interferer_gain / v**2)) * v

            return quad(one, min(max(r, h), horizon(h)), horizon(h), epsabs=1e-6, epsrel=1e-6)[0]

        count = over_heights(lambda h: (min(r, horizon(h)) ** 2 - h**2) / 2, min(r, high))
        # Shells below this one end at their horizon before they reach r.
        ended = max(low, math.hypot(r + g * math.sin(mask), g * math.cos(mask)) - g)
        rate = over_heights(lambda h: r, min(r, high), ended)
        return rate * math.exp(-count - over_heights(lost) - tau * r**2 * link.noise / eta)

    return quad(served_from, low, horizon(high), epsabs=1e-6, epsrel=1e-6, limit=200)[0]


def analytic_curve() -> Result:
    link, thresholds_db = STARLINK.link.link("FHS", 1), np.linspace(-20, 10, 61)
    baseline: list[float] = []
    quad_s = seconds(lambda: baseline.extend(nested_quad(link, at) for at in thresholds_db))

    def curve() -> np.ndarray:
        model = satcov.rhm(8245, satcov.UniformHeights(550, 650), 25)
        return satcov.coverage(model, link, thresholds_db)

    ours_s = float(np.median([seconds(curve) for _ in range(21)]))
    gap = np.abs(curve() - baseline).max()
    return Result(
        "A 61-threshold RHM curve, FHS",
        f"{1000 * ours_s:.1f} ms",
        f"Nested quad, {quad_s:.1f} s",
        f"{quad_s / ours_s:.0f} times faster, within {gap:.0e}",
        "1000 or more, to 1e-5",
        quad_s / ours_s >= 1000 and gap <= 1e-5,
    )


# Run in a fresh process: a child starts with its parent's peak memory, and ours is large.
_METER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def whole_run(folder: Path, changes: dict[str, object]) -> tuple[float, float]:
    """Seconds on two cores, and the largest job's memory in GB."""
    folder.mkdir()
    (folder / "config.yaml").write_text(yaml.safe_dump({"seed": CONFIG.seed} | changes))
    command = [str(Path(sys.executable).with_name("satcov")), "run", "--configfile", "config.yaml"]
    started = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", _METER, *command, "--", "--cores", "2"],
        cwd=folder,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        sys.exit(done.stderr)
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return time.perf_counter() - started, int(done.stdout) * bytes_per_unit / 1e9


def walker(planes: int, per_plane: int) -> dict[str, object]:
    shell = {"altitude_km": 550, "inclination_deg": 53, "planes": planes}
    planned = {"walker": [shell | {"satellites_per_plane": per_plane}], "mask_deg": 25}
    planned |= {"link": STARLINK.link.model_dump()}
    return {"only": "planned", "constellations": {"planned": planned}}


def whole_runs(folder: Path, skyfield_s: float) -> list[Result]:
    default_s, default_gb = whole_run(folder / "default", {})
    small_s, _ = whole_run(folder / "small", walker(100, 80))
    large_s, large_gb = whole_run(folder / "large", walker(400, 200))
    results = []
    for work, ours_s, gb, baseline, baseline_s, limit, limit_gb in (
        ("The default run", default_s, default_gb, "The Skyfield loop", skyfield_s, 6, 1.5),
        ("A Walker of 80,000", large_s, large_gb, "One of 8,000", small_s, 12, 2.0),
    ):
        against = f"{baseline}, {baseline_s:.1f} s"
        results += [
            Result(work, f"{ours_s:.0f} s", against, *_at_most(ours_s / baseline_s, limit)),
            Result(work, "Largest job", "", f"{gb:.2f} GB", f"{limit_gb:g} GB", gb <= limit_gb),
        ]
    return results


def main() -> None:
    if os.environ.get("OMP_NUM_THREADS") != "1":  # it must be set before numpy loads
        single = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
        os.execve(sys.executable, [sys.executable, *sys.argv], os.environ | single)
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | satcov | Baseline | Measured | Target | Met |\n|---|---|---|---|---|---|")

    def show(results: list[Result]) -> None:
        for result in results:
            print(f"| {' | '.join(result[:-1])} | {'yes' if result.is_met else 'no'} |", flush=True)

    with tempfile.TemporaryDirectory() as folder:
        results, skyfield_s = visible_distances(Path(folder))
        show([*results, analytic_curve()])
        show(whole_runs(Path(folder), skyfield_s))


if __name__ == "__main__":
    main()
