"""The real sky, through the names that a user has."""

import datetime as dt
from functools import cache

import brute
import numpy as np
import pandas as pd
import pytest
import samples
from runs import LINK
from skyfield.api import EarthSatellite, load, wgs84

import satcov
from satcov import SatcovError, SatcovWarning, coverage, load_constellation, progress
from satcov.real.site_geometry import SEOUL_LONGITUDE_DEG, position_rows

SCALE = load.timescale()
WALKER = [{"altitude_km": 1000, "inclination_deg": 60, "planes": 6, "satellites_per_plane": 20}]
loaded = cache(load_constellation)


def skyfield_view(name, times, latitude_deg, longitude_deg):
    """Numbers; then elevation, azimuth and distance by [time, satellite], from the TLE text."""
    site = wgs84.latlon(latitude_deg, longitude_deg)
    satellites = [
        EarthSatellite(one, two)
        for title, one, two in samples.triples(name)
        if "DEB" not in title and "R/B" not in title
    ]
    seen = [(satellite - site).at(times).altaz() for satellite in satellites]
    values = np.array([[up.degrees, round_.degrees, far.km] for up, round_, far in seen])
    return np.array([each.model.satnum for each in satellites]), *np.moveaxis(values, 0, -1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("latitude_deg", "mask_deg", "longitude_deg", "day"),
    [(37.57, 25, None, 0), (0, 0, -170, 1), (-64, 10, None, 1), (84, 15, 30, 0), (-90, 5, None, 0)],
)
def test_visible_satellites_agree_with_skyfield(latitude_deg, mask_deg, longitude_deg, day):
    sky = loaded("oneweb").sky(latitude_deg, mask_deg, longitude_deg, day, instants=24)
    table = sky.visible()
    ours = table[table.viewpoint == sky.viewpoints - 3]
    when = SCALE.from_datetime(ours.time_utc.iloc[0].to_pydatetime().replace(tzinfo=dt.UTC))
    numbers, *view = skyfield_view("ONEWEB", when, latitude_deg, ours.longitude_deg.iloc[0])
    theirs = pd.DataFrame(np.transpose(view), numbers, ["up", "round", "far"])
    theirs = theirs[theirs.up >= mask_deg].sort_values("far")
    assert list(ours.norad_id) == list(theirs.index)
    assert ours.distance_km.to_numpy() == pytest.approx(theirs.far, abs=0.05)
    assert ours.elevation_deg.to_numpy() == pytest.approx(theirs.up, abs=0.005)
    assert ours.azimuth_deg.to_numpy() == pytest.approx(theirs["round"], abs=0.05)
    assert len(table) == round(sky.mean_visible * sky.viewpoints)


def test_the_picture_of_one_sky_agrees_with_skyfield():
    rows = position_rows(loaded("globalstar").sky(37.57), dt.datetime(2025, 4, 19, 12))
    numbers, elevation, azimuth, _ = skyfield_view(
        "GLOBALSTAR", SCALE.utc(2025, 4, 19, 12), 37.57, SEOUL_LONGITUDE_DEG
    )
    assert [row[6] for row in rows] == pytest.approx(elevation[np.argsort(numbers)], abs=0.01)
    assert [row[5] for row in rows] == pytest.approx(azimuth[np.argsort(numbers)], abs=0.02)


@cache
def globalstars_by_skyfield():
    start = loaded("globalstar")._orbits.start
    times = SCALE.utc(*start.timetuple()[:5], start.second + np.arange(0.0, 86400, 15))
    return skyfield_view("GLOBALSTAR", times, 45, 10)[1:]


@pytest.mark.slow
@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"sidelobe_ends": 0, "activity": 0.5, "association": "highest"},
        {"sidelobe_ends": 1, "main_lobe_share": 0.3, "association": "strongest"},
        {
            "sidelobe_ends": 0,
            "terminal_beamwidth_deg": 60,
            "association": "random",
            "gso_avoidance_deg": 15,
        },
    ],
    ids=str,
)
def test_the_real_curve_agrees_with_skyfield_and_brute_force(fields):
    elevation, azimuth, distance_km = globalstars_by_skyfield()
    units, rng = brute.unit_vectors(elevation, azimuth), np.random.default_rng(0)
    seen = elevation >= 10
    seen[seen] = brute.arc_separation_deg(units[seen], 45) >= fields.get("gso_avoidance_deg", 0)
    distance_km = np.where(seen, distance_km, np.inf)
    draws = [brute.sinr_db(rng, distance_km, units, 9.4912526e-07, 0.01, fields) for _ in range(20)]
    at_db, globalstar = [-30, -15, -10, -7, -4, -1], loaded("globalstar")
    sky = globalstar.sky(45, longitude_deg=10, instants=20_000)
    expected = pytest.approx(brute.covered(np.concatenate(draws), at_db), abs=0.006)
    assert coverage(sky, globalstar.link(**fields), at_db) == expected


def test_a_link_marks_one_serving_satellite_among_those_that_it_allows():
    globalstar = loaded("globalstar")
    sky = globalstar.sky(-30, instants=24)
    link = globalstar.link(association="highest", min_altitude_km=1600, gso_avoidance_deg=20)
    every, allowed = sky.visible(), sky.visible(link)
    assert 0.1 < len(allowed) / len(every) < 0.6
    units = brute.unit_vectors(allowed.elevation_deg, allowed.azimuth_deg)
    assert brute.arc_separation_deg(units, -30).min() == pytest.approx(20, abs=0.3)
    highest = allowed.groupby("viewpoint").elevation_deg.idxmax()
    assert list(allowed.index[allowed.serving]) == list(highest)
    assert coverage(sky, link, -200) == pytest.approx(len(highest) / sky.viewpoints)


def test_the_standard_error_covers_the_scatter_between_samplings_of_one_day():
    globalstar = loaded("globalstar")
    link, skies = (
        globalstar.link("reuse"),
        [globalstar.sky(37.57, instants=n) for n in range(232, 248)],
    )
    scatter = np.std([coverage(sky, link, -6) for sky in skies], ddof=1)
    stated = np.mean([sky.observation.sinr_law(link).errors(-6)[0] for sky in skies])
    assert 0.7 * scatter < stated < 4 * scatter


def test_a_curve_depends_on_the_seed_and_not_on_what_was_asked_before():
    def curve(seed, *before):
        planned = load_constellation("planned", walker=WALKER, mask_deg=10, link=LINK, seed=seed)
        sky = planned.sky(20, instants=24)
        return [coverage(sky, planned.link(name), -3) for name in (*before, "reuse")][-1]

    assert curve(1) == curve(1, "dish", "urban") != curve(2)


def test_a_geostationary_fleet_needs_a_longitude_and_then_differs_from_site_to_site():
    fleet = load_constellation("Inmarsat", mask_deg=10)
    with pytest.warns(SatcovWarning, match="geosynchronous.*longitude_deg"):
        fleet.sky(50)
    here, there = (fleet.sky(50, longitude_deg=at, instants=24).visible() for at in (0, 180))
    assert set(here.longitude_deg) == {0}
    assert len(here) and len(there) and not set(here.norad_id) & set(there.norad_id)


@pytest.mark.slow
def test_a_new_name_selects_by_name_and_needs_no_link_or_mask_until_asked():
    iridium = load_constellation("Iridium", orbits=[{"altitude_km": [770, 800]}])
    assert 66 <= len(iridium.satellites) <= 85
    assert iridium.satellites.name.str.startswith("IRIDIUM").all()
    assert iridium.sky(0, mask_deg=8.2, instants=24).mean_visible > 1
    with pytest.raises(SatcovError, match="no link budget"):
        iridium.link()
    with pytest.raises(SatcovError, match="no mask"):
        iridium.sky(0)
    assert iridium.link(**LINK) == satcov.LinkBudget(**LINK).link()


def test_own_files_bring_the_workflows_warnings_and_leave_nothing_behind(tmp_path, monkeypatch):
    rows = samples.triples("GLOBALSTAR")
    rows = [(*rows[0][:2], rows[0][2][:50]), *rows[1:]]
    (tmp_path / "my.tle").write_text(samples.tle(rows))
    monkeypatch.chdir(tmp_path)
    with pytest.warns(SatcovWarning, match="my.tle, line 3"):
        globalstar = load_constellation("globalstar", elements=tmp_path / "my.tle", instants=24)
    satcov.compare(globalstar.sky(0), globalstar.link(), ["ppp"])
    assert globalstar.satellites.status.value_counts().to_dict() == {"used": 84, "dropped": 1}
    assert "84 of 85 satellites used" in repr(globalstar)
    assert [file.name for file in tmp_path.iterdir()] == ["my.tle"]


def test_the_held_out_day_has_the_first_days_models_and_a_curve_of_its_own():
    globalstar = loaded("globalstar")
    link, skies = globalstar.link(), [globalstar.sky(50, day=day, instants=48) for day in (0, 1)]
    assert len({float(coverage(sky.model("rhm-spacing"), link, -6)) for sky in skies}) == 1
    assert len({float(coverage(sky, link, -6)) for sky in skies}) == 2


@pytest.mark.slow
def test_long_work_reports_rising_progress():
    oneweb = loaded("oneweb")
    shares = []
    with progress.reporting_to(shares.append):
        oneweb.fit([10, 20])
    assert len(shares) >= 12 and shares == sorted(shares) and shares[-1] == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (
            lambda c: coverage(c.sky(0), satcov.LinkBudget(**LINK), 0),
            r"LinkBudget.*Call its \.link\(\)",
        ),
        (lambda c: coverage(c.sky(0), c.link, 0), r"Call it: \.link\(\)"),
        (lambda c: coverage(c, c.link(), 0), r"Constellation, but.*\.sky\("),
        (lambda c: satcov.compare(c, c.link()), "^sky is"),
        (lambda c: satcov.simulate_coverage(c.sky(0), c.link(), 0), "Use coverage"),
        (lambda c: c.sky(126.98), "^latitude_deg is"),
        (lambda c: c.sky("50"), "^latitude_deg is"),
        (lambda c: c.sky(0, mask_deg=90), "^mask_deg is"),
        (lambda c: c.sky(0, day=2), "^day is"),
        (lambda c: c.sky(0, instants=5), "^instants is"),
        (lambda c: c.sky(0, instants=24).model("rhn"), "^name is"),
        (lambda c: c.link("intereference"), "^scenario is"),
        (lambda c: c.link(fadin="none"), "Did you mean fading"),
        (lambda c: c.link(min_altitude_km=440_000), "metres"),
        (lambda c: satcov.ppp(900, 550_000, 25), "metres"),
        (
            lambda c: load_constellation("x", walker=[WALKER[0] | {"altitude_km": 550_000}]),
            "metres",
        ),
        (
            lambda c: load_constellation("oneweb", orbits=[{"altitude_km": [1.1e6, 1.3e6]}]),
            "metres",
        ),
        (lambda c: load_constellation("starlnk"), "no such satellite.*starlink"),
        (lambda c: load_constellation("oneweb", mask=5), "Did you mean .*mask_deg"),
        (lambda c: load_constellation("oneweb", latitude=5), r"\.sky\("),
    ],
)
def test_a_likely_slip_gets_a_message(slip, message):
    with pytest.raises(SatcovError, match=message):
        slip(loaded("globalstar"))
