"""Two real Starlink dishes, from SatInView's data, which is found through SATCOV_TEST_DATA."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy.stats import ks_2samp

import satcov
from satcov.files import bundle

pytestmark = pytest.mark.slow

SITES = ["Brisbane", "Louvain-la-Neuve"]


@pytest.fixture(scope="module")
def starlink(large_data):
    elements = large_data / "measured/starlink-2024-07-17.tle.gz"
    return satcov.load_constellation("starlink", elements=elements)


@pytest.fixture(scope="module")
def dishes(large_data):
    return dict(
        list(
            pd.read_csv(large_data / "measured/serving.csv", parse_dates=["time_utc"]).groupby(
                "site"
            )
        )
    )


@pytest.mark.parametrize("site", SITES)
def test_our_distances_to_the_named_satellites_are_theirs_to_within_a_city(starlink, dishes, site):
    rows, orbits = dishes[site], starlink.sky(0).observation.orbits
    column = {s.name: index for index, s in enumerate(orbits.sets)}
    days = ((rows.time_utc - orbits.start) / pd.Timedelta(days=1)).to_numpy()
    day = int(days[0])
    at = orbits.track(day).at(orbits.sets, orbits.start + pd.Timedelta(days=day), days - day)
    x_km, y_km, z_km = at[:, np.arange(len(rows)), rows.satellite.map(column)]
    axis_km, site_z_km = starlink.sky(rows.latitude_deg.iloc[0]).observation.ring.site.position_km
    flat_km = x_km + 1j * y_km - axis_km * np.exp(1j * np.radians(rows.longitude_deg))
    gaps_km = np.abs(np.hypot(np.abs(flat_km), z_km - site_z_km) - rows.distance_km)
    assert np.median(gaps_km) < 15 and np.percentile(gaps_km, 95) < 50


@pytest.mark.parametrize("site", SITES)
def test_the_measured_scenario_gives_the_dishes_serving_distances_and_nearest_does_not(
    starlink, dishes, site
):
    sky = starlink.sky(dishes[site].latitude_deg.iloc[0], instants=120)
    distances = [
        sky.visible(starlink.link(name)).query("serving").distance_km
        for name in ("measured", "paper")
    ]
    measured, nearest = (
        ks_2samp(km, dishes[site].distance_km, method="asymp").statistic for km in distances
    )
    assert measured <= 0.15 and nearest > 0.6


@pytest.mark.parametrize("site", SITES)
def test_our_mean_stay_is_as_far_from_the_dishes_as_the_manual_says(starlink, dishes, site):
    rows = dishes[site]
    sky = starlink.sky(rows.latitude_deg.iloc[0], longitude_deg=rows.longitude_deg.iloc[0])
    law = satcov.distribution(sky, starlink.link("measured"), "stay_s", handover={"slot_s": 15})
    theirs_s = 15 * len(rows) / (rows.satellite != rows.satellite.shift()).sum()
    checks = (bundle.ROOT / "docs/checks.md").read_text()
    stated = re.search(rf"([\d.]+) s, against their {theirs_s:.1f}", checks)
    assert float(stated[1]) == pytest.approx(law.mean(), abs=0.05 + 5 * law.standard_error())
