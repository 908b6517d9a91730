"""What is scored against a real sky: a model, another sky, a formula or a curve."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from satcov.analysis.law import Law
from satcov.errors import SatcovError, SatcovWarning, require
from satcov.fitting.registry import HEADLINE_DENSITY, MODELS
from satcov.geometry.arrays import Float64
from satcov.models.process import Model
from satcov.real.sky import Sky
from satcov.scoring.curves import Curve
from satcov.scoring.given.file import GivenCurve, read_curves
from satcov.scoring.given.formula import Formula
from satcov.scoring.given.names import SINR
from satcov.scoring.metric import TIME_METRICS, Metric

_FORMS = "a built-in name, a model, a sky, a function of the threshold, a DataFrame or a CSV path"


class Contender(NamedTuple):
    label: str
    source: Law | Formula | GivenCurve
    parameters: str
    density: str = ""

    def curve(self, latitude_deg: float, grid: Float64, is_chosen: bool) -> Curve:
        """On the grid, where it has values. A given curve keeps its own, unless the user chose."""
        labels, source = (latitude_deg, "", self.label, self.density), self.source
        if isinstance(source, Law):
            return Curve.of(labels, source, grid)
        if isinstance(source, Formula):
            at, values = grid, source.at(grid)
            wanted = ~np.isnan(values)
        else:
            at, values = source.thresholds, source.coverage
            wanted = np.isin(at.round(6), grid.round(6)) | (not is_chosen)
        if not wanted.any():
            raise SatcovError(
                f"{self.label}: the curve has no value at any of the thresholds. Leave those out."
            )
        no_error = np.zeros(wanted.sum())
        return Curve(*labels, at[wanted], values[wanted], no_error, no_error, "given")


def labelled(models: object, sky: Sky, metric: Metric) -> dict[str, Any]:
    """By default every built-in model that has the metric."""
    if models is None:
        models = [x for x in MODELS if metric.name not in TIME_METRICS or sky.model(x).can_fly]
    if isinstance(models, Mapping):
        given = {str(label): model for label, model in models.items()}
    else:
        is_list = isinstance(models, Iterable) and not isinstance(models, str | pd.DataFrame)
        listed = list(models) if is_list else [models]  # type: ignore[call-overload]
        wanted = f'built-in names ({", ".join(MODELS)}), or labelled, as in {{"mine": my_model}}'
        require(all(isinstance(x, str) and x in MODELS for x in listed), "models", models, wanted)
        given = {str(name): name for name in listed}
    require("real" not in given, "a label", "real", "another word, since the real sky has it")
    return given


def _warn_of_another_view(label: str, view: tuple[float | None, float], sky: Sky) -> None:
    latitude_deg, mask_deg = view
    if mask_deg != sky.mask_deg or latitude_deg not in (None, sky.latitude_deg):
        at = "" if latitude_deg is None else f" at latitude {latitude_deg:g}°"
        warnings.warn(
            f"{label} is for a mask of {mask_deg:g}°{at}, but the sky has {sky.mask_deg:g}° at "
            f"latitude {sky.latitude_deg:g}°.",
            SatcovWarning,
            stacklevel=4,
        )


def contenders(
    label: str, given: Any, sky: Sky, metric: Metric, columns: Sequence[str] | None
) -> Iterator[Contender]:
    """One, unless it is a file of several curves."""
    seed, density = sky._observation.sampling.seed, ""
    if isinstance(given, str) and given in MODELS:
        given, density = sky.model(given), HEADLINE_DENSITY[given]
    if isinstance(given, Model):
        _warn_of_another_view(label, given.view, sky)
        yield Contender(label, metric.law(given, label, seed), given.parameters, density)
    elif isinstance(given, Sky):
        _warn_of_another_view(label, (given.latitude_deg, given.mask_deg), sky)
        own = given._observation
        told = f"{len(own.orbits.sets)} satellites of {own.label} on {own.orbits.start:%Y-%m-%d}"
        yield Contender(label, metric.law(given, label, seed), told)
    elif callable(given):
        yield Contender(label, Formula(given, label, " dB" * (metric.name == SINR)), "a formula")
    else:
        if isinstance(given, str) and not Path(given).exists():
            raise SatcovError(f"{label}: {given!r} is no file, nor one of {', '.join(MODELS)}.")
        require(isinstance(given, str | os.PathLike | pd.DataFrame), label, given, _FORMS)
        for curve in read_curves(given, label, columns, metric.name):
            yield Contender(
                f"{label}: {curve.name}" if curve.name else label, curve, curve.description
            )
