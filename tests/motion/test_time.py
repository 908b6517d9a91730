"""Passes and timelines against Skyfield, and the laws of time against closed forms."""

from datetime import UTC

import numpy as np
import pandas as pd
import pytest
from runs import LINK
from skyfield.api import EarthSatellite, load, wgs84
from skyfield.nutationlib import iau2000b_radians

import satcov
from satcov import SatcovError, SatcovWarning, distribution
from satcov.analysis.law import ratio_error
from satcov.elements.sets import satrec
from satcov.geometry.batch import BLOCKS
from satcov.motion import laws, limits
from satcov.motion.handover import Policy
from satcov.motion.runs import Runs
from satcov.radio.channel import Channel

SCALE, SITE = load.timescale(), wgs84.latlon(48.1, 11.6)
PLAIN = satcov.LinkBudget(**LINK).link()
# A standard error from twelve blocks is itself uncertain. Five of them fail once in 2500 seeds.
ERRORS = 5


@pytest.fixture(scope="module")
def globalstar():
    return satcov.load_constellation("globalstar")


def from_site(s):
    return EarthSatellite.from_satrec(satrec(s), SCALE) - SITE


def quick(times):
    """With the short series for nutation, which is good to a milliarcsecond."""
    times._nutation_angles_radians = iau2000b_radians(times)
    return times


def times_of(utc):
    return quick(SCALE.from_datetimes([each.to_pydatetime().replace(tzinfo=UTC) for each in utc]))


def elevations_deg(s, times):
    return from_site(s).at(times).altaz()[0].degrees


def laws_of(model, link, handover, metrics, sightings, step_s=laws.STEP_S, seed=1):
    channel = Channel(link, model.view[1])
    policy = Policy.of(handover, link)
    rng = np.random.default_rng(seed)
    return laws.Watching.of_model(model).laws(metrics, channel, policy, rng, sightings, step_s)


def assert_same_mean(one, other, bias=0.0):
    """Each is a mean and its standard error. `bias` is relative."""
    allowed = ERRORS * np.hypot(one[1], other[1]) + bias * other[0]
    assert one[0] == pytest.approx(other[0], abs=allowed)


def per_hour(found, metric):
    """With its standard error."""
    counts = found.laws[metric].weights[:, :BLOCKS].sum(axis=0)
    return found.per_hour(metric), ratio_error(counts, np.full(BLOCKS, found.hours / BLOCKS))


def test_runs_break_where_the_satellite_changes_or_a_step_is_missing():
    runs = Runs.of(np.array([4, 4, 4, 7, 7, 4]), np.array([0, 1, 3, 4, 5, 6]))
    assert np.array(runs).T.tolist() == [[4, 0, 1], [4, 3, 3], [7, 4, 5], [4, 6, 6]]
    assert runs.steps.tolist() == [2, 1, 2, 1]
    assert len(Runs.of(np.zeros(0, int), np.zeros(0, int)).first) == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "mask_deg", "day"),
    [("globalstar", 10, 1), ("molniya", 5, 0), ("starlink-30", 40, 0)],
)
def test_passes_are_those_of_skyfields_elevations(name, mask_deg, day):
    """Skyfield's find_events misses crossings of eccentric orbits, so its elevations judge."""
    fleet = satcov.load_constellation(name)
    sky = fleet.sky(48.1, mask_deg, 11.6, day)
    ours = sky.passes()
    ends = times_of(pd.Timestamp(fleet.start) + pd.to_timedelta([day, day + 1], "D"))
    scan = quick(SCALE.tt_jd(np.linspace(*ends.tt, 2881)))
    half_second = 0.5 / 86400
    found = 0
    for s in sky.observation.orbits.sets[:8]:
        own = ours[ours.norad_id == s.norad_id]
        crossings = 0
        for column, inwards in (("rise_utc", half_second), ("set_utc", -half_second)):
            mine = times_of(own[column]).tt if len(own) else np.zeros(0)
            mine = mine[np.abs(mine[:, None] - ends.tt).min(axis=1) > 1e-7]
            if len(mine):
                assert np.all(elevations_deg(s, quick(SCALE.tt_jd(mine + inwards))) > mask_deg)
                assert np.all(elevations_deg(s, quick(SCALE.tt_jd(mine - inwards))) < mask_deg)
            crossings += len(mine)
        assert crossings == np.count_nonzero(np.diff(elevations_deg(s, scan) > mask_deg))
        found += crossings
        for row in own[~own.cut].itertuples():
            rise, set_ = times_of([row.rise_utc, row.set_utc]).tt
            top_deg = elevations_deg(s, quick(SCALE.tt_jd(np.linspace(rise, set_, 601)))).max()
            assert row.top_elevation_deg == pytest.approx(top_deg, abs=0.1)
    assert found > 20


@pytest.mark.slow
def test_a_pass_of_five_seconds_is_not_missed(globalstar):
    first = (
        globalstar.sky(48.1, 10, 11.6).passes().query("not cut and top_elevation_deg < 40").iloc[0]
    )
    (s,) = (s for s in globalstar.sky(0).observation.orbits.sets if s.norad_id == first.norad_id)
    utc = pd.date_range(first.rise_utc, first.set_utc, freq="250ms")
    mask_deg = np.sort(elevations_deg(s, times_of(utc)))[-22]
    short = globalstar.sky(48.1, mask_deg, 11.6).passes().query("norad_id == @first.norad_id")
    short = short[short.rise_utc.between(first.rise_utc, first.set_utc)]
    assert (short.set_utc - short.rise_utc).dt.total_seconds().tolist() == pytest.approx(
        [5.4], abs=1
    )


@pytest.fixture(scope="module")
def tracks(globalstar):
    """Distance, elevation and range rate by [satellite, step], every 20 s for six hours."""
    times = times_of(pd.date_range(globalstar.start, periods=1080, freq="20s"))
    seen = [
        from_site(s).at(times).frame_latlon_and_rates(SITE)
        for s in globalstar.sky(0).observation.orbits.sets
    ]
    return np.array([(x[2].km, x[0].degrees, x[5].km_per_s) for x in seen]).swapaxes(0, 1)


@pytest.mark.slow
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
    assert steps.norad_id.fillna(0).tolist() == list(
        globalstar.sky(0).observation.orbits.numbers[serving] * served
    )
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


@pytest.mark.slow
def test_a_poisson_shells_passes_and_gaps_have_their_closed_forms():
    satellites, radius_km, mask_rad = 150, 7371, np.radians(20)
    cap_rad = np.arccos(6371 * np.cos(mask_rad) / radius_km) - mask_rad
    period_s = 2 * np.pi * np.sqrt(radius_km**3 / 398600.4)
    per_s, visible = satellites * np.sin(cap_rad) / period_s, satellites * (1 - np.cos(cap_rad)) / 2
    found = laws_of(satcov.ppp(satellites, 1000, 20), PLAIN, "best", ("pass_s", "gap_s"), 1e7)
    assert_same_mean(per_hour(found, "pass_s"), (3600 * per_s, 0))
    assert_same_mean(found.laws["pass_s"].mean(), (visible / per_s, 0))
    # A gap ends at the next rise, and begins when the last satellite sets.
    assert_same_mean(found.laws["gap_s"].mean(), (1 / per_s, 0))
    assert_same_mean(per_hour(found, "gap_s"), (3600 * per_s * np.exp(-visible), 0))


@pytest.mark.slow
def test_the_mean_stay_does_not_depend_on_the_step_or_the_window(monkeypatch):
    def mean_stay_s(step_s, window_s):
        monkeypatch.setattr(laws, "SHORT_WATCH_S", window_s)
        found = laws_of(satcov.ppp(3000, 600, 40), PLAIN, "best", ("stay_s",), 5e6 / step_s, step_s)
        return found.laws["stay_s"].mean()

    fine = mean_stay_s(1, 7200)
    assert_same_mean(mean_stay_s(10, 7200), fine)
    assert_same_mean(mean_stay_s(2, 1440), fine)


@pytest.mark.slow
def test_a_sites_mean_stay_is_its_timelines_and_a_slot_makes_stays_whole(globalstar):
    site, link = globalstar.sky(48.1, longitude_deg=11.6), globalstar.link()
    stays = site.timeline(link, step_s=0.5).stays.query("not cut")
    # Both are of the same day, so they differ by the corrections, and not by chance.
    assert distribution(site, link, "stay_s").mean() == pytest.approx(
        stays.duration_s.mean(), rel=0.01
    )
    slotted = distribution(
        site, globalstar.link(association="random"), "stay_s", handover={"slot_s": 15}
    )
    assert slotted.ppf([0.1, 0.5, 0.9]).tolist() == [15, 15, 30]


@pytest.mark.slow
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


@pytest.mark.slow
def test_a_sites_long_gaps_are_not_lost_at_the_ends_of_its_day():
    lone = {"altitude_km": 550, "inclination_deg": 53, "planes": 1, "satellites_per_plane": 1}
    fleet = satcov.load_constellation("lone", walker=[lone], mask_deg=10)
    site, ring = (distribution(fleet.sky(40, 10, x), PLAIN, "gap_s") for x in (0, None))
    # A week has few gaps, so even in the mean over longitudes its ends leave some bias.
    assert_same_mean((site.mean(), 0), (ring.mean(), ring.standard_error()), bias=0.1)
    assert site.ppf(1) > 50_000


@pytest.mark.slow
def test_the_mean_stay_in_slots_does_not_depend_on_the_step(globalstar):
    def mean_stay_s(step_s):
        model, link = satcov.ppp(1584, 550, 25), globalstar.link(association="random")
        found = laws_of(model, link, {"slot_s": 15}, ("stay_s",), 3e6 / step_s, step_s)
        return found.laws["stay_s"].mean()

    # What the correction leaves is of the second order in the step.
    assert_same_mean(mean_stay_s(5), mean_stay_s(1), bias=0.005)


def shadowing_db(place):
    return np.random.default_rng().normal(0, 6, len(place))


@pytest.mark.slow
def test_a_random_gain_needs_slots_just_where_the_choice_sees_it(globalstar):
    site = globalstar.sky(48.1, longitude_deg=11.6)

    def stays(handover, **fields):
        return site.timeline(globalstar.link(**fields), handover, hours=0.5, step_s=5).stays

    assert stays("best", gain_db=shadowing_db).equals(stays("best"))
    for handover, rule in (("best", "strongest-mean"), ({"margin_db": 1}, "nearest")):
        with pytest.raises(SatcovError, match=r"gain_db that draws at random.*slot_s"):
            stays(handover, gain_db=shadowing_db, association=rule)
    slotted = stays({"slot_s": 15}, gain_db=shadowing_db, association="strongest-mean")
    assert slotted.duration_s.median() >= 15


def never_followed(*_):
    raise AssertionError("the work began")


@pytest.mark.parametrize(
    ("model", "handover", "message"),
    [
        (satcov.ppp(1e6, 550, 25), "best", "1,000,000 satellites, but at most 250,000"),
        (satcov.bpp(1e11, 550, 25), "best", "at most 250,000"),
        (satcov.cox(1e6, 1000, 550, 25), "best", "at most 250,000"),
        (satcov.ppp(200_000, 20_000, 0), "best", r"24 hours in steps of 2 s .* limit is 2e\+09"),
        (satcov.ppp(100_000, 1200, 0), {"slot_s": 0.1}, r"steps of 0.1 s .* limit is 2e\+09"),
    ],
)
def test_a_law_beyond_reason_is_refused_before_the_work(model, handover, message, monkeypatch):
    monkeypatch.setattr(laws, "Events", never_followed)
    with pytest.raises(SatcovError, match=message):
        distribution(model, PLAIN, "stay_s", handover=handover)


def test_the_largest_filings_are_within_the_limits():
    glance = laws.Watching.of_model(satcov.ppp(100_000, 1200, 0)).watcher(
        0, 180, np.random.default_rng(0)
    )
    limits.require_work(glance.mean_near, laws.SHORT_WATCH_S, laws.STEP_S, watches=BLOCKS)
    limits.require_work(glance.mean_near, 86_400, step_s=1)
    with pytest.raises(SatcovError, match=r"168 hours is .* satellite-hours"):
        limits.require_work(glance.mean_near, 7 * 86_400, step_s=4)


@pytest.mark.parametrize("limit", ["MOST_SATELLITES", "MOST_SATELLITE_HOURS", "MOST_SIGHTINGS"])
def test_passes_and_timelines_beyond_a_limit_are_refused(globalstar, limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 50)
    monkeypatch.setattr("satcov.motion.watch.Watch.steps", never_followed)
    site = globalstar.sky(48.1, longitude_deg=11.6)
    for ask in (site.passes, lambda: site.timeline(PLAIN)):
        with pytest.raises(SatcovError, match=r"limit is|at most 50"):
            ask()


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
            "has no motion",
        ),
    ],
)
def test_what_cannot_be_followed_is_refused(globalstar, ask, message):
    with pytest.raises(SatcovError, match=message):
        ask(globalstar.sky(48.1, longitude_deg=11.6), globalstar)
