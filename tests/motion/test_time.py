"""Passes and timelines against Skyfield, and the laws of time against closed forms."""

from datetime import UTC

import numpy as np
import pandas as pd
import pytest
from runs import LINK
from skyfield.api import EarthSatellite, load, wgs84

import satcov
from satcov import SatcovError, SatcovWarning, distribution
from satcov.elements.sets import satrec
from satcov.motion import laws
from satcov.motion.handover import Policy
from satcov.radio.channel import Channel
from satcov.scoring.metric import time_laws

SCALE, SITE = load.timescale(), wgs84.latlon(48.1, 11.6)
PLAIN = satcov.LinkBudget(**LINK).link()


@pytest.fixture(scope="module")
def globalstar():
    return satcov.load_constellation("globalstar")


def from_site(s):
    return EarthSatellite.from_satrec(satrec(s), SCALE) - SITE


def times_of(utc):
    return SCALE.from_datetimes([each.to_pydatetime().replace(tzinfo=UTC) for each in utc])


@pytest.mark.parametrize(
    ("name", "mask_deg", "day"),
    [("globalstar", 10, 1), ("molniya", 5, 0), ("starlink-30", 40, 0)],
)
def test_passes_are_those_of_skyfields_find_events(name, mask_deg, day):
    fleet = satcov.load_constellation(name)
    ours = fleet.sky(48.1, mask_deg, 11.6, day).passes()
    ends = times_of(pd.Timestamp(fleet.start) + pd.to_timedelta([day, day + 1], "D"))
    found = 0
    for s in fleet._orbits.sets[:8]:
        when, kind = EarthSatellite.from_satrec(satrec(s), SCALE).find_events(SITE, *ends, mask_deg)
        own = ours[ours.norad_id == s.norad_id]
        crossings = 0
        for column, event in (("rise_utc", 0), ("set_utc", 2)):
            mine = times_of(own[column]).tt if len(own) else np.zeros(0)
            mine = mine[np.abs(mine[:, None] - ends.tt).min(axis=1) > 1e-7]
            assert all(
                86400 * np.abs(mine - theirs).min() < 0.5 for theirs in when.tt[kind == event]
            )
            crossings += len(mine)
        # find_events misses some of an eccentric orbit's, so a scan counts them.
        scanned_deg = from_site(s).at(SCALE.tt_jd(np.linspace(*ends.tt, 2881))).altaz()[0].degrees
        assert crossings == np.count_nonzero(np.diff(scanned_deg > mask_deg))
        found += np.count_nonzero(kind != 1)
        for row in own[~own.cut].itertuples():
            rise, set_ = times_of([row.rise_utc, row.set_utc]).tt
            top_deg = (
                from_site(s).at(SCALE.tt_jd(np.linspace(rise, set_, 601))).altaz()[0].degrees.max()
            )
            assert row.top_elevation_deg == pytest.approx(top_deg, abs=0.1)
    assert found > 20


def test_a_pass_of_five_seconds_is_not_missed(globalstar):
    first = (
        globalstar.sky(48.1, 10, 11.6).passes().query("not cut and top_elevation_deg < 40").iloc[0]
    )
    (s,) = (s for s in globalstar._orbits.sets if s.norad_id == first.norad_id)
    utc = pd.date_range(first.rise_utc, first.set_utc, freq="250ms")
    mask_deg = np.sort(from_site(s).at(times_of(utc)).altaz()[0].degrees)[-22]
    short = globalstar.sky(48.1, mask_deg, 11.6).passes().query("norad_id == @first.norad_id")
    short = short[short.rise_utc.between(first.rise_utc, first.set_utc)]
    assert (short.set_utc - short.rise_utc).dt.total_seconds().tolist() == pytest.approx(
        [5.4], abs=1
    )


@pytest.fixture(scope="module")
def tracks(globalstar):
    """Distance, elevation and range rate by [satellite, step], every 20 s for six hours."""
    times = times_of(pd.date_range(globalstar.start, periods=1080, freq="20s"))
    seen = [from_site(s).at(times).frame_latlon_and_rates(SITE) for s in globalstar._orbits.sets]
    return np.array([(x[2].km, x[0].degrees, x[5].km_per_s) for x in seen]).swapaxes(0, 1)


@pytest.mark.parametrize(
    "handover", ["best", "setting", {"slot_s": 120}, {"margin_db": 1}], ids=str
)
def test_a_timeline_is_what_a_loop_over_skyfields_positions_gives(
    globalstar, tracks, handover, monkeypatch
):
    monkeypatch.setattr("satcov.motion.watch._ROWS_AT_ONCE", 500)  # so that stays span several runs
    distance_km, elevation_deg, km_s = tracks
    serving, held = [], -1
    for step, far_km in enumerate(np.where(elevation_deg >= 30, distance_km, np.inf).T):
        leaves = {
            "best": True,
            "setting": False,
            "slot_s": step % 6 == 0,
            "margin_db": far_km[held] > far_km.min() * 10 ** (1 / 20),
        }[handover if isinstance(handover, str) else next(iter(handover))]
        if leaves or held < 0 or far_km[held] == np.inf:
            held = far_km.argmin() if far_km.min() < np.inf else -1
        serving.append(held)
    serving, link = (
        np.array(serving),
        globalstar.link(fading="rayleigh", min_elevation_deg=30, activity=0),
    )
    day = globalstar.sky(48.1, 10, 11.6).timeline(link, handover, hours=6, step_s=20)
    steps, served = day.steps, serving >= 0
    at = serving[served], np.flatnonzero(served)
    assert steps.norad_id.fillna(0).tolist() == list(globalstar._orbits.numbers[serving] * served)
    assert steps.visible.tolist() == list((elevation_deg >= 10).sum(axis=0))
    assert steps.doppler_khz[served].to_numpy() == pytest.approx(
        -km_s[at] * 2.5e6 / 299792.458, abs=0.01
    )
    assert steps.delay_ms[served].to_numpy() == pytest.approx(
        distance_km[at] / 299.792458, abs=1e-3
    )
    covered = np.exp(-0.2 * link.noise * distance_km[at] ** 2).sum() / len(serving)
    assert day.coverage(10 * np.log10(0.2)) == pytest.approx(covered, abs=1e-4)
    runs = pd.concat([day.stays, day.gaps]).sort_values("start_utc")
    assert len(runs) == 1 + np.count_nonzero(np.diff(serving)) and len(day.gaps) > 0
    assert runs.duration_s.sum() == 6 * 3600 and runs.cut.tolist() == [
        True,
        *[False] * (len(runs) - 2),
        True,
    ]
    assert len(day.plot().axes) == 2


def test_a_poisson_shells_passes_and_gaps_have_their_closed_forms():
    satellites, radius_km, mask_rad = 150, 7371, np.radians(20)
    cap_rad = np.arccos(6371 * np.cos(mask_rad) / radius_km) - mask_rad
    period_s = 2 * np.pi * np.sqrt(radius_km**3 / 398600.4)
    per_s, visible = satellites * np.sin(cap_rad) / period_s, satellites * (1 - np.cos(cap_rad)) / 2
    found = time_laws(
        satcov.ppp(satellites, 1000, 20), PLAIN, Policy("best"), ("pass_s", "gap_s"), 1
    )
    assert found.per_hour("pass_s") == pytest.approx(3600 * per_s, rel=0.015)
    assert found.laws["pass_s"].mean()[0] == pytest.approx(visible / per_s, rel=0.01)
    # A gap ends at the next rise, and begins when the last satellite sets.
    assert found.laws["gap_s"].mean()[0] == pytest.approx(1 / per_s, rel=0.05)
    assert found.per_hour("gap_s") == pytest.approx(3600 * per_s * np.exp(-visible), rel=0.05)


def test_the_mean_stay_does_not_depend_on_the_step_or_the_window(monkeypatch):
    model, means_s = satcov.ppp(3000, 600, 40), []
    for step_s, window_s in ((0.5, 7200), (10, 7200), (2, 1440)):
        monkeypatch.setattr(laws, "SHORT_WATCH_S", window_s)
        found = laws.Watching.of_model(model).laws(
            ("stay_s",),
            Channel(PLAIN, 40),
            Policy("best"),
            np.random.default_rng(1),
            1.2e7 / step_s,
            step_s,
        )
        means_s.append(found.laws["stay_s"].mean()[0])
    assert means_s[1:] == pytest.approx([means_s[0]] * 2, rel=0.02)


def test_a_sites_mean_stay_is_its_timelines_and_a_slot_makes_stays_whole(globalstar):
    site, link = globalstar.sky(48.1, longitude_deg=11.6), globalstar.link()
    stays = site.timeline(link, step_s=0.25).stays.query("not cut")
    assert distribution(site, link, "stay_s").mean() == pytest.approx(
        stays.duration_s.mean(), rel=0.01
    )
    slotted = distribution(
        site, globalstar.link(association="random"), "stay_s", handover={"slot_s": 15}
    )
    assert slotted.ppf([0.1, 0.5, 0.9]).tolist() == [15, 15, 30]


def test_a_satellite_that_never_sets_and_a_sky_that_is_always_empty_get_an_answer():
    shell = {"altitude_km": 35793, "inclination_deg": 0, "planes": 1, "satellites_per_plane": 1}
    fixed = satcov.load_constellation("fixed", walker=[shell], mask_deg=10)
    ring = fixed.sky(0, instants=24).visible()
    under, beyond = (
        fixed.sky(0, longitude_deg=ring.longitude_deg[ring.elevation_deg.idxmax()] + x)
        for x in (0, 180)
    )
    assert under.passes().cut.tolist() == [True] and beyond.passes().empty
    for sky, endless, none in ((under, "stay_s", "gap_s"), (beyond, "gap_s", "pass_s")):
        with pytest.warns(SatcovWarning, match="counts as endless"):
            assert distribution(sky, PLAIN, endless).mean() == np.inf
        with pytest.warns(SatcovWarning, match="counts as 0 s"):
            assert distribution(sky, PLAIN, none).sf(0) == 0
    assert abs(distribution(under, PLAIN, "doppler_khz").ppf(0.99)) < 0.01
    empty = beyond.timeline(PLAIN, hours=1)
    assert (len(empty.steps), len(empty.stays), empty.gaps.duration_s.tolist()) == (3600, 0, [3600])
    assert empty.coverage(-50) == 0 and empty.plot().axes


def test_a_sites_long_gaps_are_not_lost_at_the_ends_of_its_day():
    lone = {"altitude_km": 550, "inclination_deg": 53, "planes": 1, "satellites_per_plane": 1}
    fleet = satcov.load_constellation("lone", walker=[lone], mask_deg=10)
    site, ring = (distribution(fleet.sky(40, 10, x), PLAIN, "gap_s") for x in (0, None))
    assert site.mean() == pytest.approx(ring.mean(), rel=0.1)
    assert site.ppf(1) > 50_000


def test_the_mean_stay_in_slots_does_not_depend_on_the_step(globalstar):
    link, watching = globalstar.link(association="random"), laws.Watching.of_model
    way = ("stay_s",), Channel(link, 25), Policy.of({"slot_s": 15}, link), np.random.default_rng(1)
    fine, coarse = (
        watching(satcov.ppp(1584, 550, 25)).laws(*way, 6e6 / step_s, step_s).laws["stay_s"]
        for step_s in (0.5, 5)
    )
    assert coarse.mean()[0] == pytest.approx(fine.mean()[0], rel=0.012)


def by_lot(place):
    return np.random.default_rng().random(len(place))


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda site, fleet: fleet.sky(0).passes(), "longitude_deg="),
        (lambda site, fleet: site.timeline(fleet.link(association="random")), "slot_s"),
        (
            lambda site, fleet: site.timeline(fleet.link(association="strongest"), "setting"),
            "slot_s",
        ),
        (lambda site, fleet: site.timeline(fleet.link(association=by_lot)), "slot_s"),
        (
            lambda site, fleet: distribution(site, fleet.link(association=by_lot), "stay_s"),
            "slot_s",
        ),
        (lambda site, fleet: site.timeline(fleet.link(), {"slot": 15}), "^handover is"),
        (lambda site, fleet: site.timeline(fleet.link(), {"slot_s": 15}, step_s=60), "^step_s is"),
        (lambda site, fleet: site.timeline(fleet.link(), hours=-1), "^hours is"),
        (
            lambda site, fleet: distribution(site, fleet.link(), handover="setting"),
            "^handover applies",
        ),
        (lambda site, fleet: distribution(site, satcov.Link(0, 1), "doppler_khz"), "frequency"),
        (
            lambda site, fleet: satcov.compare(site, fleet.link(), ["rhm-spacing"], metric="gap_s"),
            "^rhm-spacing has no motion",
        ),
    ],
)
def test_what_cannot_be_followed_is_refused(globalstar, ask, message):
    with pytest.raises(SatcovError, match=message):
        ask(globalstar.sky(48.1, longitude_deg=11.6), globalstar)
