"""Tables that describe the constellations: their satellites, altitudes and sites."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from satcov.fitting.fit import Fit
from satcov.fitting.heights import goodness
from satcov.fitting.kinds.tables import walker_table
from satcov.fitting.shells.short import SHORT_COLUMNS
from satcov.models.shell_row import COLUMNS, ShellRow
from satcov.models.shell_table import as_frame
from satcov.orbits.propagate import NOT_YET_TRACKED
from satcov.real.orbit_rows import ORBIT_COLUMNS

_HISTOGRAM_BINS = 100


def satellite_table(
    accounts: Mapping[str, Sequence[Sequence[object]]], orbit_rows: Sequence[Sequence[object]]
) -> pd.DataFrame:
    key, number = ["constellation", "norad_id"], {"norad_id": "Int64"}
    rows = [[name, *row] for name, satellites in accounts.items() for row in satellites]
    table = pd.DataFrame(rows, columns=[*key, "name", "status", "reason"]).astype(number)
    orbits = pd.DataFrame(orbit_rows, columns=[*key, *ORBIT_COLUMNS]).astype(number)
    table = table.merge(orbits.assign(status="used"), "left", on=[*key, "status"])
    return table.astype({"row": "Int64"})


def _stacked(tables: Mapping[str, Sequence[ShellRow]], columns: Sequence[str]) -> pd.DataFrame:
    """The tables of shells of several constellations, one below the other."""
    parts = [
        as_frame(rows).reset_index().assign(constellation=name) for name, rows in tables.items()
    ]
    columns = ["constellation", "row", *columns]
    return pd.concat(parts)[columns] if parts else pd.DataFrame(columns=columns)


def shell_table(fits: Sequence[Fit]) -> pd.DataFrame:
    """The rows of the model `lattice`."""
    return _stacked({fit.constellation: fit.shells for fit in fits}, COLUMNS)


def short_shell_table(fits: Sequence[Fit]) -> pd.DataFrame:
    """The rows of the model `walker`."""
    return _stacked({fit.constellation: walker_table(fit) for fit in fits}, SHORT_COLUMNS)


def skipped_table(records: Sequence[Sequence[object]]) -> pd.DataFrame:
    columns = ["place", "reason", "name", "norad_id"]
    return pd.DataFrame(records, columns=columns).astype({"norad_id": "Int64"})


def altitude_table(fits: Sequence[Fit]) -> pd.DataFrame:
    """Histograms of the three forms of f_H on common bins."""
    rows = []
    for fit in fits:
        low_km = min(fit.empirical.span_km[0], fit.uniform.low_km)
        high_km = max(fit.empirical.span_km[1], fit.uniform.high_km)
        width_km = max(1, math.ceil((high_km - low_km) / _HISTOGRAM_BINS))
        edges_km = np.arange(low_km // width_km - 1, high_km // width_km + 3) * width_km
        for form, law in fit.height_laws.items():
            bins = zip(edges_km, edges_km[1:], np.diff(law.cdf(edges_km)) / width_km, strict=False)
            rows += [[fit.constellation, form, *each] for each in bins]
    return pd.DataFrame(
        rows, columns=["constellation", "form", "low_km", "high_km", "density_per_km"]
    )


def height_fit_table(fits: Sequence[Fit]) -> pd.DataFrame:
    """Each form's goodness of fit, with its parameters as one could quote them."""
    rows = []
    for fit in fits:
        parts = zip(fit.mixture.weights, fit.mixture.means_km, fit.mixture.stds_km, strict=True)
        laws = {
            "empirical": f"{len(fit.empirical.weights)} shells",
            "uniform": f"U({fit.uniform.low_km:.1f}, {fit.uniform.high_km:.1f})",
            "mixture": " + ".join(f"{w:.3f} N({mean:.1f}, {std:.1f}²)" for w, mean, std in parts),
        }
        for form, law in fit.height_laws.items():
            scores = goodness(law, fit.empirical)
            rows.append([fit.constellation, form, law.mean_km, law.std_km, *scores, laws[form]])
    columns = ["constellation", "form", "mean_km", "std_km", "ks", "wasserstein_km", "law_km"]
    return pd.DataFrame(rows, columns=columns)


def constellation_table(satellites: pd.DataFrame, fits: Mapping[str, Fit | None]) -> pd.DataFrame:
    rows: list[list[object]] = []
    for name, fit in fits.items():
        selected = int((satellites.constellation == name).sum())
        if fit is None:
            status = "no usable satellite" if selected else "not in the catalogue"
            rows.append([name, status, selected, 0, *[None] * 8])
            continue
        law = fit.empirical
        shape = [law.mean_km, law.std_km, *(law.quantile_km(q) for q in (0.01, 0.5, 0.99))]
        known = [fit.start_utc, fit.planes, fit.nominal_altitude_km]
        rows.append([name, "ok", selected, fit.satellites, *known, *shape])
    altitudes = [f"{kind}_altitude_km" for kind in ("nominal", "mean", "std", "p01", "p50", "p99")]
    columns = ["constellation", "status", "selected", "used", "start_utc", "planes", *altitudes]
    table = pd.DataFrame(rows, columns=columns).astype({"planes": "Int64"})
    later = satellites.constellation[[x.startswith(NOT_YET_TRACKED) for x in satellites.reason]]
    return table.assign(not_yet_launched=[int((later == name).sum()) for name in fits])


def site_table(fits: Sequence[Fit]) -> pd.DataFrame:
    rows = [
        [
            fit.constellation,
            latitude,
            "visible" if site.mean_visible else "never visible",
            site.mean_visible,
            site.spacing.form,
            *(vars(site.spacing).get(key) for key in ("regularity", "trains", "gaps", "batch")),
        ]
        for fit in fits
        for latitude, site in fit.sites.items()
    ]
    columns = ["constellation", "latitude_deg", "status", "mean_visible", "spacing"]
    table = pd.DataFrame(rows, columns=[*columns, "regularity", "trains", "gaps", "batch"])
    table.loc[table.status != "visible", "spacing":] = None
    return table


def _layer_rows(fit: Fit, latitude_deg: float) -> Iterator[dict[str, object]]:
    parts = fit.at(latitude_deg).spaced_layers
    spacings = fit.sites[latitude_deg].layers
    for layer, part, spacing in zip(fit.layers, parts, spacings, strict=True):
        if part.intensity.mean_visible > 0:
            yield {
                "constellation": fit.constellation,
                "latitude_deg": latitude_deg,
                "layer": layer.name,
                "low_km": layer.low_km,
                "high_km": layer.high_km,
                "satellites": layer.satellites,
                "mean_visible": part.intensity.mean_visible,
                "empty": spacing.empty,
                "quantiles": " ".join(f"{t:.4g}" for t in spacing.quantiles),
                "dispersion": spacing.dispersion,
            }


def layer_table(fits: Sequence[Fit]) -> pd.DataFrame:
    """The parameters of `rhm-spacing`, for each layer that is seen from each latitude."""
    rows = [row for fit in fits for latitude in fit.sites for row in _layer_rows(fit, latitude)]
    layer = ["layer", "low_km", "high_km", "satellites", "mean_visible"]
    columns = ["constellation", "latitude_deg", *layer, "empty", "quantiles", "dispersion"]
    return pd.DataFrame(rows, columns=columns)
