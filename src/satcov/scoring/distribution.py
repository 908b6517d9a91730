"""The law of any metric, as users get it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from satcov.analysis.law import Law
from satcov.errors import require, require_number, warn
from satcov.geometry.arrays import Float64
from satcov.models.checks import as_numbers
from satcov.models.process import Model
from satcov.radio.link import Link
from satcov.real.sky import Sky
from satcov.schema.public import public
from satcov.scoring.given.names import SINR
from satcov.scoring.metric import TIME_METRICS, Metric, warn_of_unstated_empty
from satcov.scoring.source import DEFAULT_SEED, View, source_of

_WORTH_A_WARNING = 1e-4  # the share of viewpoints with no value that could move a quoted mean


@public("method sf cdf ppf mean standard_error")
@dataclass(frozen=True, eq=False, repr=False)
class Distribution:
    """The probability distribution of a metric, with methods as in ``scipy.stats``.

    Get one from `distribution`. A viewpoint with no value, such as an unserved one under
    ``sinr_db``, is below every threshold.

    Examples
    --------
    >>> law = satcov.distribution(satcov.ppp(1584, 550, 25), satcov.Link(4e-7, 0.01), "rate")
    >>> law.method, round(law.mean(), 2), law.sf([1, 2]).round(2)
    ('analytic', 2.42, array([0.93, 0.69]))
    """

    law: Law
    title: str
    metric_name: str
    metric_title: str  # which also tells apart the policies, and the functions of a user
    view: View
    unstated_share: float = 0.0  # of the viewpoints whose value the user has yet to state

    @property
    def method(self) -> str:
        """Either ``"analytic"`` or ``"simulated"``."""
        return self.law.method

    def sf(self, thresholds: ArrayLike) -> Float64:
        """Give the survival function, P[metric > threshold].

        Parameters
        ----------
        thresholds : array_like
            Values of the metric.

        Returns
        -------
        numpy.ndarray
            The probability at each threshold.
        """
        warn_of_unstated_empty(self.title, self.unstated_share)
        return self.law.sf(as_numbers("thresholds", thresholds, "numbers"))[()]

    def cdf(self, thresholds: ArrayLike) -> Float64:
        """Give the cumulative distribution function, P[metric ≤ threshold].

        Parameters
        ----------
        thresholds : array_like
            Values of the metric.

        Returns
        -------
        numpy.ndarray
            The probability at each threshold.
        """
        warn_of_unstated_empty(self.title, self.unstated_share)
        return 1 - self.law.sf(as_numbers("thresholds", thresholds, "numbers"))[()]

    def ppf(self, shares: ArrayLike) -> Float64:
        """Give the quantiles.

        Parameters
        ----------
        shares : array_like
            Probabilities from 0 to 1.

        Returns
        -------
        numpy.ndarray
            The quantile of each. One that falls among the viewpoints with no value is ``-inf``.
        """
        levels = as_numbers("shares", shares, "numbers")
        require(bool(np.all((levels >= 0) & (levels <= 1))), "shares", shares, "from 0 to 1")
        warn_of_unstated_empty(self.title, self.unstated_share)
        return np.asarray(self.law.ppf(levels))[()]

    def mean(self) -> float:
        """Give the mean over the viewpoints that have a value, with a warning if some have none.

        Returns
        -------
        float
            The mean of the metric.
        """
        lacking = 1 - self.law.top
        if self.unstated_share or lacking > _WORTH_A_WARNING:
            advice = "give empty=0" if self.unstated_share else "multiply it by .sf(-np.inf)"
            warn(
                f"{self.title}: {100 * lacking:.3g}% of viewpoints have no value, and this mean "
                f"is of the others. To count them as 0, {advice}."
            )
        mean, _ = self.law.mean()
        return mean

    def standard_error(self, thresholds: ArrayLike | None = None) -> Float64 | float:
        """Give the standard error of `sf` and `cdf`, or that of `mean`.

        Parameters
        ----------
        thresholds : array_like, optional
            Values of the metric. With none, the error is that of the mean.

        Returns
        -------
        numpy.ndarray or float
            The standard error, which is 0 for an analytic law.
        """
        if thresholds is None:
            _, error = self.law.mean()
            return error
        errors, _ = self.law.errors(as_numbers("thresholds", thresholds, "numbers"))
        return errors[()]

    def __repr__(self) -> str:
        low, median, high = self.law.ppf(np.array([0.05, 0.5, 0.95]))
        spread = f"median {median:.4g}, 5% to 95% from {low:.4g} to {high:.4g}"
        if math.isnan(median):
            spread = "no values"
        elif self.unstated_share:
            spread += f"; {100 * self.unstated_share:.3g}% have no value, for want of empty="
        return f"<{self.title}, {self.method}: {spread}>"


def _warn_of_an_unused_seed(sky: Sky, seed: object) -> None:
    own = sky.observation.sampling.seed
    if not (isinstance(seed, int | np.integer) and seed in (DEFAULT_SEED, own)):
        warn(
            f"seed is not used for a real sky, which has its constellation's seed of {own}. Give "
            "seed= to load_constellation."
        )


def distribution(
    sky: Sky | Model,
    link: Link | None = None,
    metric: str | Callable[[Any], Any] = SINR,
    *,
    handover: str | Mapping[str, float] | None = None,
    skies: int | None = None,
    seed: int = DEFAULT_SEED,
    empty: float | Callable[[int], Any] | None = None,
) -> Distribution:
    """Find the probability distribution of a metric, for a real sky or a model.

    Parameters
    ----------
    sky : Sky or Model
        A real sky, or any model.
    link : Link, optional
        Only ``sinr_db``, ``rate`` and ``doppler_khz`` need one. With none, the nearest satellite
        serves and no satellite is barred.
    metric : str or callable, default "sinr_db"
        The metrics of a snapshot are ``sinr_db``; ``rate``, which is log₂(1 + SINR), or 0 for an
        unserved user; the number ``visible`` that the link allows; and the serving satellite's
        ``distance_km`` and ``elevation_deg``, given that there is one. The metrics of time are the
        serving time ``stay_s``, the service gap ``gap_s``, ``pass_s`` and ``doppler_khz``.

        Your own metric is a function from the table of `Sky.visible`, for some whole viewpoints,
        to a Series by viewpoint. Each value must depend on that viewpoint's rows alone.
    handover : str or mapping, optional
        The policy for a metric of time, as for `Sky.timeline`.
    skies : int, optional
        How many skies of a model to simulate. By default there are enough for a standard error
        under 0.15 percentage points. That of the serving satellite's distance or elevation is
        larger if few skies have one.
    seed : int, default 1
        The seed of a model's simulation. A real sky takes its seed from `load_constellation`.
    empty : float or callable, optional
        The value of your own metric at a viewpoint that it leaves out, such as an empty sky: a
        number, ``np.inf`` for a delay, or a function from a count to that many values. Without
        it, such viewpoints are below every threshold, and each figure comes with a warning.

    Returns
    -------
    Distribution
        A model's SINR and rate are analytic where they can be. All else is simulated, and a mean
        serving time has a standard error of about 1%.

    Examples
    --------
    >>> def delay_ms(visible):
    ...     return visible.groupby("viewpoint").distance_km.min() / 299.792
    >>> law = satcov.distribution(satcov.ppp(100, 550, 25), metric=delay_ms, empty=np.inf)
    >>> law.cdf([1, 4]).round(1)
    array([0. , 0.4])
    """
    if skies is not None:
        require_number("skies", skies, 1, 1e12)
        skies = int(skies)
    source = source_of(sky, "sky", seed, skies)
    wanted = Metric.of(metric, link, handover, empty)
    if isinstance(sky, Sky) or wanted.name in TIME_METRICS:
        require(skies is None, "skies", skies, "left out for a real sky, and for a metric of time")
    if isinstance(sky, Sky):
        _warn_of_an_unused_seed(sky, seed)
    law = wanted.law(source)
    title = f"{wanted.title} of {source.title}"
    return Distribution(
        law, title, wanted.name, wanted.title, source.view, wanted.unstated_share(law)
    )
