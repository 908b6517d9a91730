"""How counts, altitudes and errors moved over several dates."""

from collections.abc import Mapping

import pandas as pd

from satcov.scoring.scores import headline_rows


def date_table(runs: Mapping[str, Mapping[str, pd.DataFrame]], latitude_deg: float) -> pd.DataFrame:
    """A row for each date, constellation and model, from each date's own tables."""
    facts = ["constellation", "status", "used", "mean_altitude_km", "std_altitude_km"]
    scores = ["constellation", "latitude_deg", "model", "density", "max_error_pp", "noise_pp"]
    scores += ["median_shift_db"]
    counts = ["constellation", "selected", "not_yet_launched"]
    parts = []
    for day, tables in sorted(runs.items()):
        errors = headline_rows(tables["errors"])
        errors = errors[errors.latitude_deg == latitude_deg]
        part = tables["constellations"][facts].merge(errors[scores], "left", on="constellation")
        part.insert(0, "date", day)
        parts.append(part.merge(tables["constellations"][counts], on="constellation"))
    return pd.concat(parts)
