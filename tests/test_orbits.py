from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
import samples
from skyfield.api import EarthSatellite, load, wgs84

from satcov.elements.selection import Members
from satcov.elements.sets import ElementSet, satrec
from satcov.elements.walker import WalkerShell, walker_sets
from satcov.geometry import Site
from satcov.orbits.planes import count_planes
from satcov.orbits.propagate import AgeLimits, positions_at, propagate, window_start
from satcov.orbits.ring import Ring
from satcov.orbits.snapshots import instants_day
from satcov.pipeline.accounting import account
from satcov.validation.site_geometry import SEOUL_LONGITUDE_DEG, position_rows

START = datetime(2025, 4, 19, 9, 30, 15)
LIMITS = AgeLimits(30, 7)
SCALE = load.timescale()


def skyfield_view(rows, when, latitude_deg, longitude_deg):
    """Elevation, azimuth and distance, from the TLE text by Skyfield alone."""
    site, time = wgs84.latlon(latitude_deg, longitude_deg), SCALE.utc(when.replace(tzinfo=UTC))
    seen = [(EarthSatellite(one, two) - site).at(time).altaz() for _, one, two in rows]
    return np.array([[up.degrees, round_.degrees, far.km] for up, round_, far in seen]).T


@pytest.mark.parametrize(
    ("latitude_deg", "mask_deg"), [(37.57, 25), (0, 0), (-64, 10), (84, 15), (-90, 5)]
)
def test_visible_distances_agree_with_skyfield(members, tmp_path, latitude_deg, mask_deg):
    flown = propagate(members["oneweb"][:300], START, 24, LIMITS, tmp_path / "s")
    ring = Ring(Site(latitude_deg, mask_deg), 7)
    skies = ring.skies(flown.snapshots.read(30, 33))
    for instant, user in ((30, 0), (32, 6)):
        when = START + timedelta(instants_day(24)[instant])
        longitude_deg = np.degrees(ring.longitude_rad(instant, user))
        rows = samples.triples("ONEWEB")[:300]
        elevation, _, distance = skyfield_view(rows, when, latitude_deg, longitude_deg)
        ours = skies.distance_km[skies.sky == (instant - 30) * 7 + user]
        assert len(ours)
        assert np.sort(ours) == pytest.approx(np.sort(distance[elevation >= mask_deg]), abs=0.02)


def test_elevations_and_azimuths_agree_with_skyfield(members):
    rows = position_rows("x", positions_at(members["oneweb"][:200], START), Site(37.57, 15))
    theirs = skyfield_view(samples.triples("ONEWEB")[:200], START, 37.57, SEOUL_LONGITUDE_DEG)
    assert [row[6] for row in rows] == pytest.approx(theirs[0], abs=0.01)
    assert [row[5] for row in rows] == pytest.approx(theirs[1], abs=0.02)


def test_stale_unlaunched_and_decayed_sets_are_dropped_with_their_reasons(members, tmp_path):
    low = members["starlink"][3000]._replace(epoch=START, mean_motion_rev_day=15.1, bstar=1e-4)
    high, falling = members["oneweb"][0], low._replace(mean_motion_rev_day=16.2, bstar=0.02)
    sets = [
        low._replace(epoch=START - timedelta(8)),
        high._replace(epoch=START - timedelta(31)),
        high._replace(epoch=START + timedelta(3)),
        falling._replace(epoch=START - timedelta(6)),
        falling,
        high._replace(epoch=START - timedelta(20)),
        falling._replace(bstar=0.002),
    ]
    sets = [s._replace(norad_id=index) for index, s in enumerate(sets)]
    flown = propagate(sets, START, 96, LIMITS, tmp_path / "s")
    kinds = [flown.dropped.get(index, "used").partition(":")[0] for index in range(7)]
    assert kinds == ["stale", "stale", "not yet tracked", "decayed", "decayed", "used", "used"]
    assert flown.lost_on_second_day == [6]
    present = np.isfinite(flown.snapshots.read(0, 192).radius_km).sum(axis=1)
    assert set(present[:96]) == {2}
    assert present[-1] == 1


def test_a_decayed_set_stays_dropped_after_sgp4_clears_its_error(members, tmp_path):
    falling = ElementSet(1, START, 16, 1e-4, 53, 0, 0, 0, bstar=0.02)
    codes = [satrec(falling).sgp4_tsince(minutes)[0] for minutes in range(0, 10_000, 10)]
    failed = np.flatnonzero(codes)[0]
    cleared_minutes = 10 * (failed + codes[failed:].index(0))
    when = falling.epoch + timedelta(minutes=int(cleared_minutes))
    flown = propagate([falling], when, 24, LIMITS, tmp_path / "s")
    assert "before the first day" in flown.dropped[falling.norad_id]


def test_very_high_orbits_are_kept_and_geosynchronous_ones_are_flagged(members, tmp_path):
    base = members["oneweb"][0]._replace(epoch=START - timedelta(10), bstar=0)
    sets = [
        base._replace(norad_id=k, mean_motion_rev_day=0.378, eccentricity=0.8, node_deg=12 * k)
        for k in range(1, 31)
    ]
    sets.append(base._replace(mean_motion_rev_day=1.0027))
    flown = propagate(sets, START, 96, LIMITS, tmp_path / "s")
    assert not flown.dropped
    notes = [row[3] for row in account("x", Members(sets, []), flown).satellites]
    assert [note.partition(":")[0] for note in notes] == [""] * 30 + ["geosynchronous"]


def test_old_sets_do_not_move_the_start_of_the_day(members):
    epochs = [START - timedelta(days) for days in (200, 100, 50, 40, 0.5, 0.25, 0)]
    sets = [members["oneweb"][0]._replace(epoch=epoch) for epoch in epochs]
    assert window_start(sets, START) == START - timedelta(0.25)


@pytest.mark.parametrize("inclination_deg", [0.5, 53, 97.6])
def test_a_walker_shell_flies_at_its_altitude(tmp_path, inclination_deg):
    shell = WalkerShell(
        altitude_km=550, inclination_deg=inclination_deg, planes=6, satellites_per_plane=5
    )
    flown = propagate(walker_sets("w", [shell], START), START, 48, LIMITS, tmp_path / "s")
    positions = flown.snapshots.read(0, 96)
    assert positions.radius_km.shape == (96, 30)
    assert positions.radius_km.mean() == pytest.approx(6921, abs=0.1)
    highest_deg = min(inclination_deg, 180 - inclination_deg)
    assert np.degrees(positions.latitude_rad.max()) == pytest.approx(highest_deg, abs=0.1)


def test_planes_are_counted_where_the_number_is_known(members):
    shell = WalkerShell(altitude_km=550, inclination_deg=53, planes=72, satellites_per_plane=22)
    assert count_planes(walker_sets("w", [shell], START), START) == 72
    assert count_planes(members["oneweb"], START) == 12
