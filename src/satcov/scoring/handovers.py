"""Handovers, stays and gaps at one latitude, real beside each model that a run flies."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from satcov.fitting.fit import Fit
from satcov.fitting.registry import FLOWN_MODELS, HEADLINE_DENSITY
from satcov.motion.handover import Policy
from satcov.radio.link import Link
from satcov.real.sky import Sky
from satcov.scoring.metric import time_laws

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = [
    *("constellation", "latitude_deg", "model", "density", "handover", "hours"),
    *("handovers_per_hour", "mean_stay_s", "stay_standard_error_s"),
    *("gaps_per_hour", "mean_gap_s", "gap_standard_error_s"),
]
_SIGHTINGS = 1.5e6  # a tenth of what `distribution` takes, for about 2% in the mean stay
_SLOT = {"slot_s": 15}  # Starlink's, for a rule that draws at random


def handover_rows(sky: Sky, fit: Fit, link: Link, seed: int) -> Iterator[list[object]]:
    """No rows where it is never visible. A mean is NaN if there is nothing to time."""
    if fit.sites[sky.latitude_deg].mean_visible == 0:
        return
    policy = Policy.of(_SLOT if link.chooses_at_random else "best", link)
    for name in ("real", *FLOWN_MODELS):
        source = sky if name == "real" else fit.model(name, sky.latitude_deg)
        found = time_laws(source, link, policy, ("stay_s", "gap_s"), seed, _SIGHTINGS)
        stays, gaps = (found.per_hour(metric) for metric in found.laws)
        key = fit.constellation, sky.latitude_deg, name, HEADLINE_DENSITY.get(name, "")
        yield [
            *(*key, policy.name, found.hours),
            max(stays - gaps, 0),  # a stay that ends a gap takes over from no other
            *found.laws["stay_s"].mean(),
            gaps,
            *found.laws["gap_s"].mean(),
        ]


def handover_table(rows: Sequence[Sequence[object]]) -> "pd.DataFrame":
    import pandas as pd

    numbers = dict.fromkeys(["latitude_deg", *COLUMNS[5:]], float)
    return pd.DataFrame(rows, columns=COLUMNS).astype(numbers)
