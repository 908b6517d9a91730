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
    scale, site = load.timescale(), wgs84.latlon(37.57, 126.98)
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
        model.satnum_str, model.intldesg, model.classification = f"{number:05}", "", "U"
        propagators.append(brahe.SGPPropagator.from_tle(*export_tle(model), 60.0))
    first = brahe.Epoch.from_datetime(
        *start.timetuple()[:5], start.second, 0.0, brahe.TimeSystem.UTC
    )
    site, mask = brahe.PointLocation(11.6, 48.1, 0.0), brahe.ElevationConstraint(25.0)
    started_s = time.perf_counter()
    found = brahe.location_accesses([site], propagators, first, first + 86_400.0, mask)
    return time.perf_counter() - started_s, len(found)


def nested_quad(link: satcov.Link, threshold_db: float) -> float:
    """Theorem 1 for FHS (α = 1), integral by integral as in the paper."""
    g, low, high, mask = EARTH_RADIUS_KM, 550.0, 650.0, math.radians(25)
    tau, eta, density = (
        10 ** (threshold_db / 10),
        satcov.SHADOWING["FHS"].mean,
        8245 / (2 * g * (high - low)),
    )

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
