"""The law of any metric, against the table of visible satellites and against closed forms."""

import subprocess

import numpy as np
import pandas as pd
import pytest
from runs import SATCOV
from scipy import stats

import satcov
from satcov import SatcovError, SatcovWarning, compare, distribution
from satcov.analysis.samples import SampleTally
from satcov.files.tables import read_table

PPP = satcov.ppp(400, 1000, 20)


@pytest.fixture(scope="module")
def globalstar():
    return satcov.load_constellation("globalstar", instants=120, ring_users=64)


@pytest.fixture(scope="module")
def sky(globalstar):
    return globalstar.sky(10, mask_deg=25)  # which is often empty


def highest(visible):
    return visible.groupby("viewpoint").elevation_deg.max()


@pytest.mark.slow
def test_a_real_skys_laws_are_those_of_its_table(globalstar, sky):
    link = globalstar.link(association="random", min_altitude_km=1410)
    table = sky.visible(link)
    counts = np.bincount(table.viewpoint, minlength=sky.viewpoints)
    tops = highest(table).reindex(range(sky.viewpoints), fill_value=-np.inf)
    serving = table[table.serving]
    cases = {"visible": counts, highest: tops} | {
        x: serving[x] for x in ("distance_km", "elevation_deg")
    }
    for metric, values in cases.items():
        law, values = distribution(sky, link, metric), np.asarray(values, float)
        at = np.quantile(values[np.isfinite(values)], [0.1, 0.5, 0.9])
        assert law.sf(at) == pytest.approx((values[:, None] > at).mean(axis=0), abs=1e-9)
        assert law.mean() == pytest.approx(values[np.isfinite(values)].mean())
        assert law.ppf(0.9) == pytest.approx(np.quantile(values, 0.9), rel=1e-3)
    assert counts.min() == 0


def test_a_mean_that_leaves_viewpoints_out_says_so(globalstar, sky):
    with pytest.warns(SatcovWarning, match="of viewpoints have no value"):
        distribution(sky, globalstar.link(), highest).mean()


def test_a_poisson_models_laws_are_the_closed_forms_within_their_stated_errors():
    link, mean = satcov.Link(1e-7, 0.1), PPP.intensity.mean_visible
    counts, r_km = np.arange(12), np.linspace(1050, 2000, 12)
    for metric, at, exact in (
        ("visible", counts, stats.poisson.cdf(counts, mean)),
        ("distance_km", r_km, satcov.nearest_distance_cdf(PPP, r_km)),
    ):
        law = distribution(PPP, link, metric)
        assert 2e-4 < law.standard_error(at).max() <= 0.0015
        assert np.all(np.abs(law.cdf(at) - exact) <= 4.5 * law.standard_error(at) + 2e-4)
    visible = distribution(PPP, link, "visible", skies=20_000)
    assert visible.standard_error() == pytest.approx(np.sqrt(mean / 20_000), rel=0.5)


def test_an_unserved_user_has_a_rate_of_0_and_an_sinr_below_every_threshold(globalstar, sky):
    link, served = globalstar.link(), satcov.visibility_probability(sky)
    rate, sinr = (distribution(sky, link, metric) for metric in ("rate", "sinr_db"))
    assert 0.5 < served < 0.95
    assert rate.sf([-1, 0]) == pytest.approx([1, served], abs=1e-6)
    assert (rate.ppf(0.01), sinr.ppf(0.01)) == (0, -np.inf)
    assert rate.ppf(0.7) == pytest.approx(np.log2(1 + 10 ** (sinr.ppf(0.7) / 10)))
    assert sinr.cdf(sinr.ppf([0.6, 0.99])) == pytest.approx([0.6, 0.99])
    at = np.linspace(0, 5, 5001)
    assert rate.mean() == pytest.approx(np.trapezoid(rate.sf(at), at), rel=1e-4)


def test_the_lemmas_take_a_real_sky(sky):
    nearest_km = sky.visible().groupby("viewpoint").distance_km.min()
    assert satcov.visibility_probability(sky) == len(nearest_km) / sky.viewpoints
    assert satcov.nearest_distance_cdf(sky, 2000) == pytest.approx((nearest_km <= 2000).mean())


def test_a_models_table_has_so_many_skies_and_the_altitudes_of_its_law(sky):
    table = satcov.rhm(3000, satcov.UniformHeights(500, 600), 10).visible(satcov.Link(0, 1), 77)
    assert table.groupby("viewpoint").serving.sum().to_dict() == dict.fromkeys(range(77), 1)
    assert table.altitude_km.between(500, 600).all()
    assert sky.model("lattice").visible(skies=50).viewpoint.max() < 50


def test_many_values_are_pooled_in_bounded_memory_and_a_step_stays_exact():
    rng, tally = np.random.default_rng(0), SampleTally()
    values = np.where(rng.random(600_000) < 0.2, 0.5, rng.normal(size=600_000))
    for part in np.split(values, 12):
        tally.add(part, 1.0, rng.integers(12, size=len(part)), 0)
    law, at = tally.law(), np.array([-3.5, -1, 0.4999, 0.5, 3.5])
    assert len(law.values) < 20_000
    assert law.sf(at) == pytest.approx((values[:, None] > at).mean(axis=0), abs=2e-4)
    assert law.mean()[0] == pytest.approx(values.mean())


def test_a_metrics_score_is_the_largest_gap_between_its_laws(globalstar, sky):
    link, at = globalstar.link(), np.linspace(25, 90, 2001)
    result = compare(
        sky,
        link,
        {"ppp": "ppp", "flat": lambda x: np.clip((90 - x) / 65, 0, 1)},
        metric="elevation_deg",
    )
    real, model = (distribution(x, link, "elevation_deg") for x in (sky, sky.model("ppp")))
    gaps = np.abs(real.sf(at) - [model.sf(at), (90 - at) / 65]).max(axis=1)
    assert result.errors.max_error_pp.tolist() == pytest.approx(100 * gaps, abs=0.3)
    assert result.errors.median_shift[0] == pytest.approx(model.ppf(0.5) - real.ppf(0.5))
    assert result.plot().axes[1].get_xlabel() == "Serving elevation (°)"


@pytest.mark.parametrize(
    ("metric", "message"),
    [
        ("snr", "^metric is 'snr', but must be sinr_db"),
        (lambda visible: visible.elevation_deg.max(), "^metric returned a float"),
        (lambda visible: visible.elevation_deg, "a value for each satellite"),
        (
            lambda visible: highest(visible).rename(lambda k: -k - 1),
            "index is not of the viewpoints",
        ),
        (lambda visible: highest(visible).reset_index(drop=True), "viewpoints"),
        (lambda visible: highest(visible) * np.nan, "^metric returned NaN for viewpoint"),
    ],
)
def test_a_metric_that_cannot_be_meant_is_refused(globalstar, sky, metric, message):
    with pytest.raises(SatcovError, match=message):
        distribution(sky, globalstar.link(), metric)


@pytest.mark.slow
def test_two_fleets_with_one_start_have_the_same_viewpoints():
    tables = [
        satcov.load_constellation(name, start=start, instants=24, ring_users=8).sky(50).visible()
        for name, start in (
            ("oneweb", "2025-04-19T14:00+02:00"),
            ("strela", pd.Timestamp("2025-04-19 12:00")),
        )
    ]
    one, other = (x.groupby("viewpoint")[["time_utc", "longitude_deg"]].first() for x in tables)
    assert one.equals(other) and one.time_utc.min() == pd.Timestamp("2025-04-19 12:00")
    with pytest.raises(SatcovError, match=r"^start is 'noon'"):
        satcov.load_constellation("oneweb", start="noon")


@pytest.mark.slow
def test_the_command_scores_a_metric_and_guards_a_label(tmp_path):
    (tmp_path / "=1+1.csv").write_text("rate,coverage\n0,1\n0.2,0.8\n0.5,0.3\n1,0.05\n2,0\n")
    words = [
        SATCOV,
        "compare",
        "=1+1.csv",
        "--only",
        "globalstar",
        "--metric",
        "rate",
        "instants=24",
    ]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "5 points from 0 to 2" in done.stdout
    assert ",'=1+1," in (tmp_path / "results/compare/errors.csv").read_text()
    assert read_table(tmp_path / "results/compare/coverage.csv").threshold.min() == 0


def test_one_sky_has_no_standard_error():
    model, link = satcov.ppp(1584, 550, 25), satcov.Link(4e-7, 0.01)
    assert np.isnan(satcov.distribution(model, link, "elevation_deg", skies=1).standard_error())


@pytest.mark.slow
def test_the_command_needs_no_link_for_a_metric_of_geometry(tmp_path):
    words = [SATCOV, "compare", "kineis", "constellations.kineis.mask_deg=10", "instants=24"]
    refused = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
    assert refused.returncode == 1 and "no link budget" in refused.stderr
    words += ["--metric", "visible"]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "satellites in view" in done.stdout and "SINR" not in done.stdout
