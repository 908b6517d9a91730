"""Metrics of one snapshot. Each gives a value for every viewpoint of a batch.

-inf is below every threshold, and NaN leaves the viewpoint out of the law.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from satcov.analysis.samples import SampleLaw, SampleTally
from satcov.errors import SatcovError
from satcov.geometry.arrays import AnyFloat, Float64
from satcov.geometry.batch import Batch
from satcov.models.visible import visible_table
from satcov.radio.channel import Channel

if TYPE_CHECKING:
    import pandas as pd

Measure = Callable[[Batch, Channel], Float64]


def _visible(batch: Batch, channel: Channel) -> Float64:
    return channel.link.number_allowed(batch.sightings).astype(float)


def _of_the_serving(column: AnyFloat, batch: Batch, channel: Channel) -> Float64:
    rows = channel.serving(batch.sightings, batch.rng)
    values = np.full(batch.sightings.count, np.nan)
    values[batch.sightings.viewpoint[rows]] = column[rows]
    return values


def _distance_km(batch: Batch, channel: Channel) -> Float64:
    return _of_the_serving(batch.sightings.distance_km, batch, channel)


def _elevation_deg(batch: Batch, channel: Channel) -> Float64:
    return _of_the_serving(batch.sightings.sight.elevation_deg, batch, channel)


SNAPSHOT_METRICS: dict[str, Measure] = {
    "visible": _visible,
    "distance_km": _distance_km,
    "elevation_deg": _elevation_deg,
}


def _refuse(fault: str) -> NoReturn:
    raise SatcovError(
        f"metric returned {fault}. It must return a Series with one number for each viewpoint, "
        'as visible.groupby("viewpoint").distance_km.min() does.'
    )


def _by_viewpoint(returned: object, batch: Batch) -> Float64:
    """The user's values, once checked, with -inf for the viewpoints that they left out."""
    import pandas as pd

    if not isinstance(returned, pd.Series):
        _refuse(f"a {type(returned).__name__}")
    values = np.full(batch.sightings.count, -np.inf)
    if returned.empty:
        return values
    if returned.index.name == "row" or returned.index.has_duplicates:
        _refuse("a value for each satellite")
    viewpoints = pd.RangeIndex(batch.first_viewpoint, batch.first_viewpoint + len(values))
    places = viewpoints.get_indexer(returned.index.to_flat_index())
    if returned.index.name not in (None, "viewpoint") or (places < 0).any():
        _refuse("a Series whose index is not of the viewpoints that it was given")
    if returned.dtype.kind not in "biuf":
        _refuse(f"values of the type {returned.dtype}")
    if returned.isna().any():
        raise SatcovError(
            f"metric returned NaN for viewpoint {returned.index[returned.isna()][0]}. Give it a "
            "number with .fillna(...), or put it below every threshold with .dropna()."
        )
    values[places] = returned.to_numpy(float)
    return values


def users_metric(function: Callable[["pd.DataFrame"], Any]) -> Measure:
    """From a function of the table of visible satellites."""

    def metric(batch: Batch, channel: Channel) -> Float64:
        # The name gives away a result that is still by row, and could pass for one by viewpoint.
        table = visible_table([batch], channel).rename_axis("row")
        if table.empty:
            return np.full(batch.sightings.count, -np.inf)
        return _by_viewpoint(function(table), batch)

    return metric


class MetricTally:
    """Gathers batches into the law of a metric."""

    def __init__(self, metric: Measure, channel: Channel) -> None:
        self._metric, self._channel, self._samples = metric, channel, SampleTally()

    def add(self, batch: Batch) -> None:
        self._samples.add(self._metric(batch, self._channel), 1.0, batch.spanning, batch.block)

    def law(self) -> SampleLaw:
        return self._samples.law()
