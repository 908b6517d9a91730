"""The table of visible satellites that users get, for real skies and models alike."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from satcov.geometry.batch import Batch
from satcov.radio.link import Link, require_link
from satcov.radio.sinr import serve

if TYPE_CHECKING:
    import pandas as pd

_FARTHER_KM = 1e7  # than any satellite, so that one key sorts by viewpoint and then by distance


def _columns(batch: Batch, link: Link | None) -> dict[str, np.ndarray]:
    sightings = batch.sightings
    columns = {
        "viewpoint": batch.first_viewpoint + sightings.viewpoint,
        **batch.identity(),
        "distance_km": sightings.distance_km.astype(float),
        "elevation_deg": sightings.sight.elevation_deg.astype(float),
        "azimuth_deg": sightings.sight.azimuth_deg.astype(float),
    }
    rows = np.arange(len(sightings.viewpoint))
    if link:
        columns["serving"] = np.zeros(len(rows), bool)
        columns["serving"][serve(sightings, link, batch.rng).serving] = True
        rows = link.allowed(sightings)
    columns["altitude_km"] = sightings.sight.altitude_km.astype(float)
    rows = rows[np.argsort((_FARTHER_KM * sightings.viewpoint + columns["distance_km"])[rows])]
    return {key: values[rows] for key, values in columns.items()}


def visible_table(batches: Iterable[Batch], link: Link | None) -> "pd.DataFrame":
    """As `Sky.visible` describes it."""
    import pandas as pd

    if link is not None:
        require_link(link)
    parts = [_columns(batch, link) for batch in batches]
    # A column at a time, so that the table is never held twice.
    columns = {key: np.concatenate([part.pop(key) for part in parts]) for key in [*parts[0]]}
    return pd.DataFrame(columns, copy=False)
