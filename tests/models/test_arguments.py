"""Every model shows the numbers that define it, and its constructor makes it again from them."""

from pathlib import Path

import numpy as np
import pytest

import satcov
from satcov.fitting.registry import MODELS

LINK = satcov.Link(1e-7, 0.1)
THRESHOLDS_DB = np.arange(-10, 11, 5.0)
RINGS = {"altitude_km": [550, 560], "latitude_deg": [48, 52], "satellites": [100, 200]}
HEIGHTS = satcov.UniformHeights(550, 650)


def assert_is_made_again(model, analytic=True):
    assert model.constructor is getattr(satcov, model.constructor.__name__)
    again = model.constructor(**model.arguments)
    if analytic:
        ours, theirs = (satcov.coverage(x, LINK, THRESHOLDS_DB) for x in (model, again))
    else:
        ours, theirs = (
            satcov.simulate_coverage(x, LINK, THRESHOLDS_DB, 500) for x in (model, again)
        )
    assert np.ptp(ours) > 0.1
    assert theirs == pytest.approx(ours, abs=1e-6)


@pytest.fixture(scope="module")
def sky():
    return satcov.load_constellation("globalstar", instants=48, ring_users=32).sky(40)


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
def test_every_built_in_model_is_made_again_from_public_names(sky, name):
    assert_is_made_again(sky.model(name), analytic=name != "lattice")


def test_the_spacing_of_an_old_fit_is_made_again():
    fit = satcov.load_fit(Path(__file__).parents[1] / "data" / "format-1" / "fit.json")
    assert_is_made_again(fit.model("rhm-spacing", 0))


def test_stated_models_are_made_again():
    shell = {"altitude_km": 1400, "inclination_deg": 52, "satellites": 20.5, "planes": 4}
    assert_is_made_again(satcov.shells([shell], 40, 10), analytic=False)
    assert_is_made_again(satcov.bpp(300, HEIGHTS, 25))
    assert_is_made_again(satcov.point_process(lambda rng: [[0, 0, 9000]], 90, 25), analytic=False)


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (lambda: satcov.cox(600, 12, HEIGHTS, 10), "altitude_km"),
        (lambda: satcov.ppp(600, "low", 10), "altitude_km"),
        (lambda: satcov.bpp(600, {"low": 550}, 10), "altitude_km"),
        (lambda: satcov.UniformHeights("550", None), "low_km"),
        (lambda: satcov.EmpiricalHeights(HEIGHTS), "altitudes_km"),
        (lambda: satcov.EmpiricalHeights([550], "equal"), "weights"),
        (lambda: satcov.EmpiricalHeights.from_quantiles([550, 600]), "quantile_km"),
        (lambda: satcov.MixtureHeights([1], [550], None), "stds_km"),
        (lambda: satcov.nearest_distance_pdf(satcov.ppp(9, 550, 25), "far"), "distance_km"),
        (lambda: satcov.interference_laplace(satcov.ppp(9, 550, 25), LINK, 1, [1, 2]), "distance"),
        (lambda: satcov.rhm_latitude([550, 48, 100], 50, 25), "rings has no column"),
        (lambda: satcov.rhm_latitude(RINGS | {"latitude_deg": [48, 99]}, 50, 25), "rings.lat"),
        (lambda: satcov.rhm_latitude(RINGS | {"satellites": [1]}, 50, 25), "the length"),
        (lambda: satcov.rhm_latitude(RINGS | {"layer": [0, 0]}, 50, 25, [{}]), "spacing"),
        (lambda: satcov.simulate_coverage(satcov.ppp(9, 550, 25), LINK, 0, 10**12), "skies"),
        (lambda: satcov.ppp(1584, 550, 25).visible(skies=10**9), "The table of visible"),
    ],
)
def test_a_slip_is_refused_by_name(make, name):
    with pytest.raises(satcov.SatcovError, match=f"^{name}"):
        make()
