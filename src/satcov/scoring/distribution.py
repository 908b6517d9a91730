"""The law of any metric, as users get it."""

import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from satcov.analysis.law import Law
from satcov.errors import SatcovError, SatcovWarning, require, require_number
from satcov.geometry.arrays import Float64
from satcov.models.process import Model
from satcov.radio.link import Link
from satcov.real.sky import Sky
from satcov.schema.public import public
from satcov.scoring.given.names import SINR
from satcov.scoring.metric import TIME_METRICS, Metric, require_sky_or_model

_WORTH_A_WARNING = 1e-4  # the share of viewpoints with no value


def numbers(name: str, given: ArrayLike) -> Float64:
    try:
        values = np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        raise SatcovError(f"{name} is {given!r:.80}, but must be numbers.") from None
    require(not np.isnan(values).any(), name, given, "numbers")
    return values


@public("method sf cdf ppf mean standard_error")
@dataclass(frozen=True, eq=False, repr=False)
class Distribution:
    """The law of a metric, with methods as in scipy.stats. Get one from `distribution`.

    A viewpoint with no value, such as an unserved one under `sinr_db`, is below every threshold.

    >>> law = satcov.distribution(satcov.ppp(1584, 550, 25), satcov.Link(4e-7, 0.01), "rate")
    >>> law.method, round(law.mean(), 2), law.sf([1, 2]).round(2)
    ('analytic', 2.42, array([0.93, 0.69]))
    """

    _law: Law
    _title: str

    @property
    def method(self) -> str:
        """`analytic` or `simulated`."""
        return self._law.method

    def sf(self, thresholds: ArrayLike) -> Float64:
        """P[metric > threshold]."""
        return self._law.sf(numbers("thresholds", thresholds))[()]

    def cdf(self, thresholds: ArrayLike) -> Float64:
        """P[metric ≤ threshold]."""
        return 1 - self.sf(thresholds)

    def ppf(self, shares: ArrayLike) -> Float64:
        """The quantiles. One that falls among the viewpoints with no value is -inf."""
        levels = numbers("shares", shares)
        require(bool(np.all((levels >= 0) & (levels <= 1))), "shares", shares, "from 0 to 1")
        return np.asarray(self._law.ppf(levels))[()]

    def mean(self) -> float:
        """Over the viewpoints that have a value, with a warning if some have none."""
        if (lacking := 1 - self._law.top) > _WORTH_A_WARNING:
            warnings.warn(
                f"{self._title}: {100 * lacking:.3g}% of viewpoints have no value, and this mean "
                "is of the others. To count them as 0, multiply it by .sf(-np.inf).",
                SatcovWarning,
                stacklevel=2,
            )
        return self._law.mean()[0]

    def standard_error(self, thresholds: ArrayLike | None = None) -> Float64 | float:
        """Of `sf` and `cdf` at the thresholds, or with none given, of the mean. 0 if analytic."""
        if thresholds is None:
            return self._law.mean()[1]
        return self._law.errors(numbers("thresholds", thresholds))[0][()]

    def __repr__(self) -> str:
        low, median, high = self.ppf([0.05, 0.5, 0.95])
        spread = f"median {median:.4g}, 5% to 95% from {low:.4g} to {high:.4g}"
        return f"<{self._title}, {self.method}: {'no values' if math.isnan(median) else spread}>"


def distribution(
    sky: Sky | Model,
    link: Link,
    metric: str | Callable[[Any], Any] = SINR,
    *,
    handover: str | Mapping[str, float] | None = None,
    skies: int | None = None,
    seed: int = 1,
) -> Distribution:
    """The law of a metric under a link, for a real sky or a model.

    `metric` is `sinr_db`; `rate`, log₂(1 + SINR), which is 0 if unserved; the number `visible`
    that the link allows; or the serving satellite's `distance_km` or `elevation_deg`, given that
    there is one. In time it is `stay_s`, `gap_s`, `pass_s` or `doppler_khz`, with a `handover` as
    for `Sky.timeline`. Or it is your function from the table of `visible(link)`, for some whole
    viewpoints, to a Series by viewpoint; one that it leaves out is below every threshold.

    A model's SINR and rate are analytic where they can be. Its other snapshots are simulated from
    the `seed`, with so many `skies`, or else to a standard error under 0.15 pp; that of the serving
    satellite's place is larger if few skies have one. A mean stay is good to about 1%.

    >>> def highest(visible):
    ...     return visible.groupby("viewpoint").elevation_deg.max()
    >>> law = satcov.distribution(satcov.ppp(1584, 550, 25), satcov.Link(4e-7, 0.01), highest)
    >>> round(law.ppf(0.5))
    62
    """
    require_sky_or_model("sky", sky)
    wanted = Metric.of(metric, link, handover)
    if skies is not None:
        applies = isinstance(sky, Model) and wanted.name not in TIME_METRICS
        require(applies, "skies", skies, "left out for a real sky, and for a metric of time")
        require_number("skies", skies, 1, 1e12)
    label = sky._observation.title if isinstance(sky, Sky) else f"{sky.kind} ({sky.parameters})"
    law = wanted.law(sky, label, seed, skies and int(skies))
    return Distribution(law, f"{wanted.title} of {label}")
