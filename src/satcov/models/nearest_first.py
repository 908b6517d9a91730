"""A spacing that gives the nearest satellite a law of its own, and keeps the mean density."""

from dataclasses import dataclass

import numpy as np
import scipy

from satcov.errors import require, require_number
from satcov.geometry.arrays import Complex, Float64
from satcov.models.spacing import Points, Spacing

MAX_QUANTILES = 6
_GRID = np.linspace(0, 1, 2049) ** 3


def quantile_levels(count: int) -> Float64:
    """Shares of the skies that are not empty. They crowd at the top, where a lattice ends."""
    return np.asarray(np.sin(np.pi / 2 * np.arange(1, count + 1) / (count + 0.5)) ** 1.3)


def _monotone_cubic(x: Float64, knots_x: Float64, knots_y: Float64) -> Float64:
    """Hermite's, with the harmonic mean of the neighbouring slopes (Fritsch and Butland)."""
    widths = np.maximum(np.diff(knots_x), 1e-12)
    chords = np.maximum(np.diff(knots_y), 1e-300) / widths
    inner = 2 / (1 / chords[:-1] + 1 / chords[1:])
    ends = [(3 * chords[k] - inner[k]) / 2 if len(inner) else chords[k] for k in (0, -1)]
    slopes = np.concatenate([ends[:1], inner, ends[1:]])
    k = np.clip(np.searchsorted(knots_x, x) - 1, 0, len(widths) - 1)
    u = np.clip((x - knots_x[k]) / widths[k], 0, 1)
    bend = (slopes[k] - chords[k]) * (1 - u) - (slopes[k + 1] - chords[k]) * u
    return np.asarray(knots_y[k] + widths[k] * u * (chords[k] + (1 - u) * bend))


@dataclass(frozen=True)
class NearestFirst(Spacing):
    """The nearest satellite's t has the given `quantiles`, and the others lie beyond it.

    A share `empty` of skies has none. With no `empty`, the nearest is as in a Poisson sky. The
    others are independent, at the rate that makes up the mean density. The variance of their
    number is 1 + `dispersion` times its mean: binomial below 0, negative binomial above.
    """

    form = "nearest-first"
    empty: float | None
    quantiles: tuple[float, ...]
    dispersion: float

    def __post_init__(self) -> None:
        require_number("empty", self.empty or 0, 0, 1)
        require_number("dispersion", self.dispersion, -1, 1e6)
        is_rising = bool(np.all(np.diff([0, *self.quantiles]) >= 0))
        require(is_rising, "quantiles", self.quantiles, "rising from 0")

    def within(self, t: Float64) -> Float64:
        """The chance that the nearest is within each t. The last t is the horizon."""
        if self.empty is None or t[-1] <= 0:
            return np.asarray(-np.expm1(-t))
        levels, grid = quantile_levels(len(self.quantiles)), t[-1] * _GRID
        knots = np.array([0, *np.minimum(self.quantiles, t[-1]), t[-1]])
        # Against an exponential CDF, the curve is straight for Poisson and has a fitting tail.
        scale = max(1, knots[-2] / -np.log1p(-levels[-1])) if len(levels) else 1
        shares = (1 - self.empty) * np.array([0, *levels, 1])
        cdf = _monotone_cubic(-np.expm1(-grid / scale), -np.expm1(-knots / scale), shares)
        # The nearest cannot come faster than satellites do.
        cdf = np.minimum(grid + np.maximum.accumulate((cdf - grid)[::-1])[::-1], grid)
        return np.asarray(np.interp(t, grid, cdf))

    def others(self, t: Float64) -> tuple[Float64, Float64]:
        """By cell: the chance that it has the nearest, and its others if the nearest is earlier."""
        cdf = self.within(t)
        first = np.diff(cdf)
        return first, np.maximum(np.diff(t) - first, 0) / np.maximum(cdf[1:] - first / 2, 1e-300)

    def variance(self, total: float) -> float:
        """Of the number visible, when its mean is `total`."""
        first, rate = self.others(total * _GRID[::8])
        mean = _beyond(rate)
        spread = mean * (1 + self.dispersion)
        if self.dispersion < 0:
            last = -mean / self.dispersion % 1
            spread += self.dispersion**2 * last * (1 - last)
        return float(first @ (spread + (1 + mean) ** 2) - total**2)

    def _count_transform(self, mean: Float64, lost: Complex) -> Complex:
        """E[(1 - lost / mean)^number]."""
        if abs(self.dispersion) < 1e-9:
            return np.exp(-lost)
        each = self.dispersion * lost / np.maximum(mean, 1e-300)
        if self.dispersion > 0:
            return np.asarray(np.exp(-mean / self.dispersion * scipy.special.log1p(each)))
        trials, last = np.divmod(-mean / self.dispersion, 1)
        return np.asarray(
            np.exp(trials * scipy.special.log1p(each * (1 - 1e-12))) * (1 + last * each)
        )

    def functional(self, t: Float64, loss: Complex) -> Complex:
        first, rate = self.others(t)
        served = first * (1 - loss) * self._count_transform(_beyond(rate), _beyond(rate * loss))
        empty = np.full((len(loss), 1), np.exp(-t[-1]) if self.empty is None else 1 - first.sum())
        return np.cumsum(np.hstack([empty, served[:, ::-1]]), axis=1)[:, ::-1]

    def draw(self, rng: np.random.Generator, count: int, total: float) -> Points:
        t = total * _GRID
        first, rate = self.others(t)
        cdf, passed = (np.append(0, np.cumsum(x)) for x in (first, rate))
        luck = rng.random(count)
        viewpoint = np.flatnonzero(luck < cdf[-1])
        nearest = np.interp(luck[viewpoint], cdf, t)
        mean = passed[-1] - np.interp(nearest, t, passed)
        if self.dispersion <= -1e-9:
            trials, last = np.divmod(-mean / self.dispersion, 1)
            number = rng.binomial(
                trials.astype(int) + (rng.random(len(viewpoint)) < last), -self.dispersion
            )
        elif self.dispersion >= 1e-9:
            number = rng.poisson(rng.gamma(mean / self.dispersion, self.dispersion))
        else:
            number = rng.poisson(mean)
        rest = np.interp(passed[-1] - np.repeat(mean, number) * rng.random(number.sum()), passed, t)
        return np.concatenate([viewpoint, np.repeat(viewpoint, number)]), np.concatenate(
            [nearest, rest]
        )


POISSON = NearestFirst(None, (), 0)


def _beyond(by_cell: Complex) -> Complex:
    """The sum over all later cells, and half of a cell's own."""
    return np.asarray(np.cumsum(by_cell[..., ::-1], axis=-1)[..., ::-1] - by_cell / 2)
