"""Laws of the fading power X."""

import math
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy  # which loads its slow modules only when they are first used
from numpy.typing import ArrayLike

from satcov.errors import SatcovWarning, hold_numbers, require, require_number
from satcov.geometry.arrays import Complex, Float32, Float64
from satcov.radio.own_parts import called
from satcov.schema.public import public

_NEGLIGIBLE = 1e-11
_MAX_TERMS = 3000
_SURE_TERMS = 2400  # a Poisson count of this mean stays far below _MAX_TERMS
_POWERS_AT_ONCE = 400


class Fading(ABC):
    """A law of the power X. Analysis and simulation both work from its `cdf` alone."""

    @abstractmethod
    def cdf(self, power: ArrayLike) -> Float64:
        """P[X ≤ power]."""


def _positive(power: ArrayLike) -> Float64:
    return np.asarray(np.maximum(np.asarray(power, dtype=float), 0))


class GammaMixture(NamedTuple):
    """Gamma(k + 1, scale) with probability weights[k]."""

    weights: Float64
    scale: float

    def cdf(self, power: ArrayLike) -> Float64:
        """Gamma(k + 1) is below x just when a Poisson(x) count is above k."""
        x = np.minimum(_positive(power) / self.scale, 1e9)
        counts = np.arange(1, len(self.weights))
        not_below, log_factorial = 1 - np.cumsum(self.weights)[:-1], np.cumsum(np.log(counts))
        parts = []
        for part in np.array_split(x.ravel(), 1 + x.size // _POWERS_AT_ONCE):
            most = np.fmax.reduce(part, initial=0)
            k = counts[: int(most + 10 * math.sqrt(most)) + 20]
            with np.errstate(divide="ignore"):
                log_chance = np.outer(np.log(part), k) - part[:, None] - log_factorial[: len(k)]
            parts.append(-np.expm1(-part) - np.exp(log_chance) @ not_below[: len(k)])
        return np.asarray(np.concatenate(parts).reshape(x.shape).clip(0, 1))


@public("shape scale cdf laplace with_integer_shape alzer_ccdf")
@dataclass(frozen=True)
class Gamma(Fading):
    """Gamma power with the paper's shape α and scale η. Nakagami-m is Gamma(m, 1 / m).

    >>> satcov.Gamma(1, 1).cdf([1]).round(4)  # Rayleigh fading: 1 - 1 / e
    array([0.6321])
    """

    shape: float
    scale: float

    def __post_init__(self) -> None:
        hold_numbers(self, "shape", "scale")
        require(0 < self.shape < math.inf, "shape", self.shape, "above 0")
        require(0 < self.scale < math.inf, "scale", self.scale, "above 0")

    @property
    def mean(self) -> float:
        return self.shape * self.scale

    def gamma_fit(self) -> "Gamma":
        return self

    def with_integer_shape(self) -> "Gamma":
        """Round α, as Theorem 1 needs, and refit η so that the mean power is kept."""
        shape = max(1, round(self.shape))
        return Gamma(shape, self.mean / shape)

    def laplace(self, s: Complex) -> Complex:
        """E[exp(-s X)]."""
        return np.asarray(np.exp(-self.shape * scipy.special.log1p(self.scale * s)))

    def mixture(self) -> GammaMixture:
        require(self.shape == round(self.shape), "shape", self.shape, "a whole number")
        return GammaMixture(np.eye(round(self.shape))[-1], self.scale)

    def cdf(self, power: ArrayLike) -> Float64:
        with np.errstate(over="ignore"):
            return np.asarray(scipy.special.gammainc(self.shape, _positive(power) / self.scale))

    @property
    def alzer_rate(self) -> float:
        """μ / η, with μ = (α!)^(-1/α)."""
        return math.exp(-math.lgamma(self.shape + 1) / self.shape) / self.scale

    def alzer_ccdf(self, power: ArrayLike) -> Float64:
        """Proposition 2: a bound on P[X > power], from above if α ≥ 1 and from below if α ≤ 1."""
        return 1 - AlzerBound(self).cdf(power)


@dataclass(frozen=True)
class AlzerBound(Fading):
    """What Corollary 1 takes for the serving link's law."""

    gamma: Gamma

    def cdf(self, power: ArrayLike) -> Float64:
        one = -np.expm1(-self.gamma.alzer_rate * _positive(power))
        return np.asarray(one**self.gamma.shape)


@public("m b omega cdf laplace gamma_fit")
@dataclass(frozen=True)
class ShadowedRician(Fading):
    """A line of sight of Gamma power (shape m, mean omega), plus scatter of mean power 2b.

    >>> satcov.ShadowedRician(m=10, b=0.126, omega=0.835).cdf([0.1, 1]).round(3)
    array([0.029, 0.531])
    """

    m: float
    b: float
    omega: float

    def __post_init__(self) -> None:
        hold_numbers(self, "m", "b", "omega")
        require(0 < self.m < math.inf, "m", self.m, "above 0")
        require(0 < self.b < math.inf, "b", self.b, "above 0")
        require(0 <= self.omega < math.inf, "omega", self.omega, "0 or more")
        if self.m < 0.5 <= self.b:  # no measured channel has either
            warnings.warn(
                f"ShadowedRician takes (m, b, omega), and got m={self.m:g} and b={self.b:g}. "
                f"Published tables list (b, m, Ω): did you mean m={self.b:g}, b={self.m:g}?",
                SatcovWarning,
                stacklevel=3,
            )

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
        return np.asarray(
            np.exp(-self.m * scipy.special.log1p(self.omega / self.m * s / scatter)) / scatter
        )

    @cached_property
    def _series(self) -> GammaMixture:
        """Binomial weights for a whole m, else negative binomial; as many as matter or fit."""
        odds = self.omega / (2 * self.b) / self.m  # the paper's (1 - K) / K
        k = np.arange(1, _MAX_TERMS)
        if self.m == round(self.m) and (self.m < _SURE_TERMS or odds < 1e-3):
            ratios = np.maximum(float(self.m) - k, 0) * odds / k
            first, scale = self.m - 1, 2 * self.b + self.omega / self.m
        else:
            ratios = (self.m + k - 1) / k / (1 + 1 / odds) if odds else 0 * k
            first, scale = self.m, 2 * self.b
        # In logarithms, since a large m or a strong line of sight takes the powers out of range.
        with np.errstate(divide="ignore", invalid="ignore"):
            weights = np.exp(np.cumsum([-first * math.log1p(odds), *np.log(ratios)]))
        return GammaMixture(
            weights[: 1 + np.searchsorted(np.cumsum(weights), 1 - _NEGLIGIBLE)], scale
        )

    def mixture(self) -> GammaMixture:
        """The exact law, as a mixture of Gamma laws of whole shape."""
        weights, scale = self._series
        wanted = "larger beside omega for the exact series to converge"
        require(weights.sum() >= 1 - 2 * _NEGLIGIBLE, "b", self.b, wanted)
        return GammaMixture(weights / weights.sum(), scale)

    def cdf(self, power: ArrayLike) -> Float64:
        series, x = self._series, _positive(power)
        if len(series.weights) < _MAX_TERMS:
            return self.mixture().cdf(x)
        below, is_weak = np.empty(x.shape), x < _SURE_TERMS * series.scale
        below[is_weak], below[~is_weak] = series.cdf(x[is_weak]), self._strong_cdf(x[~is_weak])
        return below

    def _strong_cdf(self, power: Float64) -> Float64:
        """Far above the scatter, the amplitude is √(sight² + b) plus a normal of variance b.

        The sum is over whichever of the two is narrower.
        """
        z, weights = np.polynomial.hermite_e.hermegauss(24)
        amplitude, each = np.sqrt(power)[:, None], self.omega / self.m
        if each > 4 * self.b:
            with np.errstate(over="ignore"):
                below = scipy.special.gammainc(
                    self.m, ((amplitude + z * math.sqrt(self.b)) ** 2 - self.b) / each
                )
        else:
            sight = each * scipy.special.gammaincinv(
                self.m, scipy.special.ndtr(z).clip(max=1 - 1e-16)
            )
            below = scipy.special.ndtr((amplitude - np.sqrt(sight + self.b)) / math.sqrt(self.b))
        return np.asarray(below @ weights / weights.sum())

    def draw(self, rng: np.random.Generator, count: int) -> Float32:
        """Draws from the definition, |line of sight + complex Gaussian|², with no series."""
        sight = np.sqrt(rng.standard_gamma(self.m, count, np.float32) * (self.omega / self.m))
        # The scatter in polar form, which is twice as fast as two normal draws.
        scatter = np.sqrt(np.log1p(-rng.random(count, np.float32)) * (-2 * self.b))
        cosine = np.cos(rng.random(count, np.float32) * math.pi)
        power = (sight - scatter) ** 2 + 2 * sight * scatter * (1 + cosine)
        return np.asarray(power, np.float32)


@dataclass(frozen=True)
class Rician(Fading):
    """A steady line of sight, `k_db` above the scatter. The mean is 1."""

    k_db: float

    def __post_init__(self) -> None:
        require_number("rician_k_db", self.k_db, -100, 60)

    def cdf(self, power: ArrayLike) -> Float64:
        k = 10 ** (self.k_db / 10)
        # Ten deviations above the line of sight the answer is 1, and the series would be slow.
        scaled = np.minimum((k + 1) * _positive(power), (math.sqrt(k) + 10) ** 2)
        return np.asarray(scipy.special.chndtr(2 * scaled, 2, 2 * k))


@dataclass(frozen=True)
class NoFading(Fading):
    def cdf(self, power: ArrayLike) -> Float64:
        return np.asarray(_positive(power) >= 1, float)


@dataclass(frozen=True)
class Lognormal(Fading):
    """Normal in dB, with a median of 1."""

    sigma_db: float

    def __post_init__(self) -> None:
        require_number("lognormal_db", self.sigma_db, 0, 25)

    def cdf(self, power: ArrayLike) -> Float64:
        return SightOrClutter(1, max(self.sigma_db, 1e-9), 1, 0).cdf(power)


@dataclass(frozen=True)
class SightOrClutter(Fading):
    """Normal in dB, about 0 with a line of sight and about minus the clutter loss without."""

    sight_share: float
    sight_sigma_db: float
    clutter_sigma_db: float
    clutter_loss_db: float

    def cdf(self, power: ArrayLike) -> Float64:
        with np.errstate(divide="ignore"):
            power_db = 10 * np.log10(_positive(power))
        seen = scipy.special.ndtr(power_db / self.sight_sigma_db)
        hidden = scipy.special.ndtr((power_db + self.clutter_loss_db) / self.clutter_sigma_db)
        return np.asarray(self.sight_share * seen + (1 - self.sight_share) * hidden)


@dataclass(frozen=True, repr=False)
class ByElevation:
    """One law for each band of elevation. `edges_deg` are the whole degrees between the bands."""

    name: str
    edges_deg: tuple[int, ...]
    laws: tuple[Fading, ...]

    def __repr__(self) -> str:
        return self.name


@dataclass(frozen=True)
class OfElevation:
    """The user's function from an elevation to anything that `read` takes for a law."""

    function: Callable[[float], object]
    read: Callable[[object], "AnyLaw"] = field(repr=False, compare=False)

    def law_in_degree(self, field: str, degree: int) -> "AnyLaw":
        """The law that stands for a whole degree of elevation is that at its middle."""
        return self.read(called(field, self.function, degree + 0.5))


@dataclass(frozen=True)
class Product:
    """Of independent laws, the fastest last."""

    laws: tuple["AnyLaw", ...]


AnyLaw = Any  # one of this file's, or any object with a `cdf` of the power
_UNCHANGING = Gamma, AlzerBound, ShadowedRician, Rician, NoFading, Lognormal, SightOrClutter


def factors(law: AnyLaw) -> tuple[AnyLaw, ...]:
    """The laws of which it is the product, or else itself alone."""
    return law.laws if isinstance(law, Product) else (law,)


def product_of(laws: Sequence[AnyLaw]) -> AnyLaw:
    """The inverse of `factors`. The product of no laws is no fading."""
    if not laws:
        return NoFading()
    if len(laws) == 1:
        return laws[0]
    return Product(tuple(laws))


def is_shadowing(law: AnyLaw) -> bool:
    """Whether it is a built-in law with no fast fading in it."""
    laws = law.laws if isinstance(law, ByElevation) else (law,)
    return all(isinstance(each, Lognormal | SightOrClutter) for each in laws)


def is_built_in(law: AnyLaw) -> bool:
    """Only such a law cannot change, and so may key a cache. A subclass of one is the user's."""
    if type(law) in (Product, ByElevation):
        return all(map(is_built_in, law.laws))
    return type(law) in _UNCHANGING


# The paper's Table II: frequent heavy, average, and infrequent light shadowing.
SHADOWING = {
    "FHS": ShadowedRician(m=1, b=0.063, omega=8.97e-4),
    "AS": ShadowedRician(m=10, b=0.126, omega=0.835),
    "ILS": ShadowedRician(m=19, b=0.158, omega=1.29),
}
