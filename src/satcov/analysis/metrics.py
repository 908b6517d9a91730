"""Metrics of one snapshot. Each gives a value for every viewpoint of a batch.

-inf is below every threshold, and NaN leaves the viewpoint out of the law.
"""

from collections.abc import Callable

import numpy as np

from satcov.analysis.samples import SampleLaw, SampleTally
from satcov.geometry.arrays import AnyFloat, Float64
from satcov.geometry.batch import Batch
from satcov.radio.channel import Channel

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


class MetricTally:
    """Gathers batches into the law of a metric."""

    def __init__(self, metric: Measure, channel: Channel) -> None:
        self._metric = metric
        self._channel = channel
        self._samples = SampleTally()

    def add(self, batch: Batch) -> None:
        self._samples.add(self._metric(batch, self._channel), 1.0, batch.spanning, batch.block)

    def law(self) -> SampleLaw:
        return self._samples.law()
