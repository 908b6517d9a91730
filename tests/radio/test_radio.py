import numpy as np
import pytest
from scipy import integrate, special, stats

from satcov import SHADOWING, Gamma, Link, SatcovError, ShadowedRician
from satcov.geometry.sightings import Sightings
from satcov.geometry.site import User
from satcov.radio.channel import Channel
from satcov.radio.fading import NoFading
from satcov.radio.fading_table import tabulated

LAWS = [*SHADOWING.values(), ShadowedRician(0.739, 0.063, 0.5), ShadowedRician(19.4, 0.158, 1.29)]


def paper_pdf(law, x):
    k = 2 * law.b * law.m / (2 * law.b * law.m + law.omega)
    delta = (1 - k) / (2 * law.b)
    return k**law.m / (2 * law.b) * np.exp(-x / (2 * law.b)) * special.hyp1f1(law.m, 1, delta * x)


@pytest.mark.parametrize("law", LAWS)
def test_series_transform_and_draws_all_follow_the_papers_density(law):
    def mean_of(f, top=30 * law.mean):
        return integrate.quad(lambda x: f(x) * paper_pdf(law, x), 0, top, limit=200)[0]

    assert law.cdf(law.mean) == pytest.approx(mean_of(np.ones_like, law.mean), abs=1e-8)
    assert law.laplace(np.array(2.0)) == pytest.approx(mean_of(lambda x: np.exp(-2 * x)))
    gamma = law.gamma_fit()
    assert gamma.mean == pytest.approx(mean_of(lambda x: x))
    assert gamma.shape * gamma.scale**2 == pytest.approx(mean_of(lambda x: (x - law.mean) ** 2))
    rng = np.random.default_rng(0)
    for drawn in (law.draw(rng, 50_000), tabulated(law).draw(rng, np.zeros(50_000, int))):
        assert stats.kstest(drawn, law.cdf).pvalue > 1e-5


def test_rounding_gives_the_papers_shapes_and_keeps_the_mean_power():
    fits = [law.gamma_fit().with_integer_shape() for law in SHADOWING.values()]
    assert [fit.shape for fit in fits] == [1, 2, 3]
    assert [fit.mean for fit in fits] == pytest.approx([0.126897, 1.087, 1.606])


@pytest.mark.parametrize(("shape", "side"), [(0.5, -1), (3, 1), (7.5, 1)])
def test_alzers_bound_lies_on_the_side_that_proposition_2_says(shape, side):
    x = np.linspace(0.1, 10, 50)
    assert np.all(side * (Gamma(shape, 2).alzer_ccdf(x) - stats.gamma.sf(x, shape, scale=2)) > 0)


@pytest.mark.parametrize(
    ("name", "noise", "gain"),
    [
        ("starlink", 4.1712101e-07, 1e-4),
        ("oneweb", 6.6109225e-06, 0.00039810717),
        ("globalstar", 9.4912526e-07, 1e-4),
    ],
)
def test_table_1_gives_the_reference_links(config, name, noise, gain):
    link = config.constellations[name].link.link()
    assert (link.noise, link.interferer_gain) == pytest.approx((noise, gain), rel=1e-7)


def test_the_nearest_serves_and_every_other_interferes_even_at_the_same_distance():
    viewpoint, distance_km = np.array([0, 0, 0, 2, 2]), np.array([20.0, 10, 40, 10, 10])
    sightings = Sightings(3, viewpoint, distance_km, None, User())
    service = Channel(Link(0.001, 0.5, NoFading(), 3), 0).serve(sightings, np.random.default_rng(0))
    expected = [1e-3 / (0.5 * (20**-3 + 40**-3) + 0.001), 1e-3 / (0.5e-3 + 0.001)]
    assert list(service.viewpoint) == [0, 2]
    assert 10 ** (service.margin_db / 10) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (lambda: Link(-1, 0.1), "noise"),
        (lambda: Link(1, -20), "interferer_gain"),
        (lambda: Link(1, 0.1, "ricean"), "fading"),
        (lambda: ShadowedRician(0, 1, 1), "m"),
    ],
)
def test_a_bad_argument_is_refused_by_name(make, name):
    with pytest.raises(SatcovError, match=f"^{name} is"):
        make()
