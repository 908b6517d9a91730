"""What satcov's speed is measured against: the code that a researcher would write without it."""

import math
import time
from collections.abc import Callable, Sequence
from datetime import UTC, datetime, timedelta

from scipy.integrate import quad
from sgp4.exporter import export_tle
from skyfield.api import EarthSatellite, load, wgs84

import satcov
from satcov.elements.sets import ElementSet, satrec
from satcov.geometry.site import EARTH_RADIUS_KM


def skyfield_loop(sets: Sequence[ElementSet], start: datetime) -> None:
    """One user's visible distances at 1440 instants, a satellite at a time."""
    scale = load.timescale()
    site = wgs84.latlon(37.57, 126.98)
    minutes = (start.replace(tzinfo=UTC) + timedelta(minutes=k) for k in range(1440))
    times = scale.from_datetimes(list(minutes))
    for s in sets:
        satellite = EarthSatellite.from_satrec(satrec(s), scale)
        elevation, _, distance = (satellite - site).at(times).altaz()
        distance.km[elevation.degrees >= 25]


def brahe_passes(sets: Sequence[ElementSet], start: datetime) -> tuple[float, int]:
    """The seconds that Brahe's search takes on all cores, once loaded, and the passes it finds."""
    import brahe

    brahe.set_global_eop_provider(brahe.StaticEOPProvider.from_zero())  # so it downloads nothing
    propagators = []
    for number, s in enumerate(sets, 1):
        model = satrec(s)
        model.satnum_str = f"{number:05}"
        model.intldesg = ""
        model.classification = "U"
        propagators.append(brahe.SGPPropagator.from_tle(*export_tle(model), 60.0))
    first = brahe.Epoch.from_datetime(
        *start.timetuple()[:5], start.second, 0.0, brahe.TimeSystem.UTC
    )
    site = brahe.PointLocation(11.6, 48.1, 0.0)
    mask = brahe.ElevationConstraint(25.0)
    started_s = time.perf_counter()
    found = brahe.location_accesses([site], propagators, first, first + 86_400.0, mask)
    return time.perf_counter() - started_s, len(found)


def nested_quad(link: satcov.Link, threshold_db: float) -> float:
    """Theorem 1 for FHS (α = 1), integral by integral as in the paper.

    The model has 8245 satellites at altitudes uniform from 550 to 650 km, and a mask of 25°.
    """
    ground_km = EARTH_RADIUS_KM
    low_km = 550.0
    high_km = 650.0
    mask_rad = math.radians(25)
    threshold = 10 ** (threshold_db / 10)
    mean_power = satcov.SHADOWING["FHS"].mean
    density = 8245 / (2 * ground_km * (high_km - low_km))

    def integral(f: Callable[[float], float], start: float, end: float, limit: int = 50) -> float:
        return quad(f, start, end, epsabs=1e-6, epsrel=1e-6, limit=limit)[0]

    def horizon_km(h: float) -> float:
        half_chord_km = math.sqrt((ground_km + h) ** 2 - (ground_km * math.cos(mask_rad)) ** 2)
        return half_chord_km - ground_km * math.sin(mask_rad)

    def over_heights(f: Callable[[float], float], bottom_km: float, top_km: float) -> float:
        return density * integral(lambda h: f(h) / (ground_km + h), bottom_km, top_km)

    def served_from(r: float) -> float:
        """The density of the nearest distance r, times the coverage given r."""

        def interferer(v: float) -> float:
            return (1 - 1 / (1 + threshold * r**2 * link.interferer_gain / v**2)) * v

        def shell_of_interferers(h: float) -> float:
            return integral(interferer, min(max(r, h), horizon_km(h)), horizon_km(h))

        top_km = min(r, high_km)
        nearer = over_heights(lambda h: (min(r, horizon_km(h)) ** 2 - h**2) / 2, low_km, top_km)
        # Shells below this altitude end at their horizon before they reach r.
        radius_km = math.hypot(r + ground_km * math.sin(mask_rad), ground_km * math.cos(mask_rad))
        rate = over_heights(lambda h: r, max(low_km, radius_km - ground_km), top_km)
        interference = over_heights(shell_of_interferers, low_km, high_km)
        noise = threshold * r**2 * link.noise / mean_power
        return rate * math.exp(-nearer - interference - noise)

    return integral(served_from, low_km, horizon_km(high_km), limit=200)
