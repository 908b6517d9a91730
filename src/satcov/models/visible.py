"""The table of visible satellites that users get, for real skies and models alike."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from satcov.errors import SatcovError
from satcov.geometry.batch import Batch
from satcov.radio.channel import Channel
from satcov.radio.link import Link, require_link

if TYPE_CHECKING:
    import pandas as pd

MOST_ROWS = 1e8  # ten times what a ring of users sees of Starlink in a day
_FARTHER_KM = 1e7  # than any satellite, so that one key sorts by viewpoint and then by distance


def require_table_fits(rows: float, advice: str) -> None:
    """Refuse a table of visible satellites that would not fit in memory, before it is made."""
    if rows > MOST_ROWS:
        raise SatcovError(
            f"The table of visible satellites would have about {rows:.2g} rows, but the limit is "
            f"{MOST_ROWS:.0g}, which take some 5 GB. {advice}"
        )


def channel_for(link: Link | None, mask_deg: float) -> Channel | None:
    if link is None:
        return None
    require_link(link)
    return Channel(link, mask_deg)


def _columns(batch: Batch, channel: Channel | None) -> dict[str, np.ndarray]:
    sightings = batch.sightings
    columns = {
        "viewpoint": batch.first_viewpoint + sightings.viewpoint,
        **batch.identity(),
        "distance_km": sightings.distance_km.astype(float),
        "elevation_deg": sightings.sight.elevation_deg.astype(float),
        "azimuth_deg": sightings.sight.azimuth_deg.astype(float),
    }
    rows = np.arange(len(sightings.viewpoint))
    if channel:
        columns["serving"] = np.zeros(len(rows), bool)
        columns["serving"][channel.serving(sightings, batch.rng)] = True
        rows = channel.link.allowed(sightings)
    columns["altitude_km"] = sightings.sight.altitude_km.astype(float)
    rows = rows[np.argsort((_FARTHER_KM * sightings.viewpoint + columns["distance_km"])[rows])]
    return {key: values[rows] for key, values in columns.items()}


def visible_table(batches: Iterable[Batch], channel: Channel | None) -> "pd.DataFrame":
    """As `Sky.visible` describes it."""
    import pandas as pd

    parts = [_columns(batch, channel) for batch in batches]
    # A column at a time, so that the table is never held twice.
    columns = {key: np.concatenate([part.pop(key) for part in parts]) for key in [*parts[0]]}
    return pd.DataFrame(columns, copy=False)
