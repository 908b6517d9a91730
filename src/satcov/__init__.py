"""Coverage of satellite downlinks under stochastic-geometry models.

The names in `__all__` are the public API. Everything else in the package is internal.
"""

from satcov.errors import SatcovError
from satcov.models.binomial import bpp
from satcov.models.engine import coverage, nearest_distance_cdf, visibility_probability
from satcov.models.fit import load_fit
from satcov.models.heights import EmpiricalHeights, MixtureHeights, UniformHeights
from satcov.models.orbital import cox
from satcov.models.poisson import interference_laplace, nearest_distance_pdf, ppp, rhm
from satcov.models.sampling import simulate_coverage
from satcov.radio.fading import SHADOWING, Gamma, ShadowedRician
from satcov.radio.link import Link, LinkBudget

__all__ = [
    "SHADOWING",
    "EmpiricalHeights",
    "Gamma",
    "Link",
    "LinkBudget",
    "MixtureHeights",
    "SatcovError",
    "ShadowedRician",
    "UniformHeights",
    "bpp",
    "coverage",
    "cox",
    "interference_laplace",
    "load_fit",
    "nearest_distance_cdf",
    "nearest_distance_pdf",
    "ppp",
    "rhm",
    "simulate_coverage",
    "visibility_probability",
]
