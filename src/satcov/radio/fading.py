"""Laws of the fading power X."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from satcov.errors import SatcovError, require
from satcov.geometry import Array

Complex = NDArray[Any]  # real or complex: real arguments keep the faster real arithmetic

_NEGLIGIBLE = 1e-9
_MAX_TERMS = 2000


class GammaMixture(NamedTuple):
    """Gamma(k + 1, scale) with probability weights[k]."""

    weights: Array
    scale: float

    def cdf(self, power: ArrayLike) -> Array:
        from scipy.special import gammainc  # slow to import, and simulations do not need it

        x = np.maximum(np.asarray(power, dtype=float), 0)[..., None] / self.scale
        return np.asarray(gammainc(np.arange(1, len(self.weights) + 1), x) @ self.weights)


@dataclass(frozen=True)
class Gamma:
    """Gamma power with the paper's shape α and scale η."""

    shape: float
    scale: float

    def __post_init__(self) -> None:
        require(0 < self.shape < math.inf, "shape", self.shape, "above 0")
        require(0 < self.scale < math.inf, "scale", self.scale, "above 0")

    @property
    def mean(self) -> float:
        return self.shape * self.scale

    def with_integer_shape(self) -> "Gamma":
        """Round α, as Theorem 1 needs, and refit η so that the mean power is kept."""
        shape = max(1, round(self.shape))
        return Gamma(shape, self.mean / shape)

    def laplace(self, s: Complex) -> Complex:
        """E[exp(-s X)]."""
        return np.asarray((1 + self.scale * s) ** -self.shape)

    def mixture(self) -> GammaMixture:
        require(self.shape == round(self.shape), "shape", self.shape, "a whole number")
        return GammaMixture(np.eye(round(self.shape))[-1], self.scale)

    def cdf(self, power: ArrayLike) -> Array:
        from scipy.special import gammainc

        return np.asarray(gammainc(self.shape, np.maximum(power, 0) / self.scale))

    @property
    def alzer_rate(self) -> float:
        """μ / η, with μ = (α!)^(-1/α)."""
        return math.exp(-math.lgamma(self.shape + 1) / self.shape) / self.scale

    def alzer_ccdf(self, power: ArrayLike) -> Array:
        """Proposition 2: a bound on P[X > power], from above if α ≥ 1 and from below if α ≤ 1."""
        x = np.maximum(np.asarray(power, dtype=float), 0)
        return np.asarray(1 - (-np.expm1(-self.alzer_rate * x)) ** self.shape)


@dataclass(frozen=True)
class ShadowedRician:
    """A line of sight of Gamma power (shape m, mean omega), plus scatter of mean power 2b."""

    m: float
    b: float
    omega: float

    def __post_init__(self) -> None:
        require(0 < self.m < math.inf, "m", self.m, "above 0")
        require(0 < self.b < math.inf, "b", self.b, "above 0")
        require(0 <= self.omega < math.inf, "omega", self.omega, "0 or more")

    @property
    def mean(self) -> float:
        return 2 * self.b + self.omega

    def gamma_fit(self) -> Gamma:
        """Proposition 1: the Gamma law with the same mean and variance."""
        variance = 4 * self.b**2 + 4 * self.b * self.omega + self.omega**2 / self.m
        return Gamma(self.mean**2 / variance, variance / self.mean)

    def laplace(self, s: Complex) -> Complex:
        """E[exp(-s X)], for Re s ≥ 0."""
        scatter = 1 + 2 * self.b * s
        return np.asarray((1 + self.omega / self.m * s / scatter) ** -self.m / scatter)

    def mixture(self) -> GammaMixture:
        """The exact law: binomial weights for a whole m, negative binomial ones for any other."""
        share = self.omega / (2 * self.b * self.m + self.omega)  # the paper's 1 - K
        k = np.arange(1, _MAX_TERMS)
        if self.m == round(self.m):
            ratios = np.maximum(self.m - k, 0) / k * share / (1 - share)
            first, scale = (1 - share) ** (self.m - 1), 2 * self.b + self.omega / self.m
        else:
            ratios = (self.m + k - 1) / k * share
            first, scale = (1 - share) ** self.m, 2 * self.b
        weights = np.cumprod([first, *ratios])
        enough = np.flatnonzero(np.cumsum(weights) >= 1 - _NEGLIGIBLE)
        if not len(enough):
            raise SatcovError(
                f"{self}: the scatter b is too weak beside omega for the exact series to converge."
            )
        return GammaMixture(weights[: enough[0] + 1], scale)

    def cdf(self, power: ArrayLike) -> Array:
        return self.mixture().cdf(power)

    def draw(self, rng: np.random.Generator, count: int) -> NDArray[np.float32]:
        """Draws from the definition, |line of sight + complex Gaussian|², with no series."""
        sight = np.sqrt(rng.standard_gamma(self.m, count, np.float32) * (self.omega / self.m))
        # The scatter in polar form, which is twice as fast as two normal draws.
        scatter = np.sqrt(np.log1p(-rng.random(count, np.float32)) * (-2 * self.b))
        cosine = np.cos(rng.random(count, np.float32) * math.pi)
        power = (sight - scatter) ** 2 + 2 * sight * scatter * (1 + cosine)
        return np.asarray(power, np.float32)


# The paper's Table II: frequent heavy, average, and infrequent light shadowing.
SHADOWING = {
    "FHS": ShadowedRician(m=1, b=0.063, omega=8.97e-4),
    "AS": ShadowedRician(m=10, b=0.126, omega=0.835),
    "ILS": ShadowedRician(m=19, b=0.158, omega=1.29),
}
