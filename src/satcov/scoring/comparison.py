"""How far models are from a real sky: built-in ones, and the user's own in any form."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from satcov.analysis.sampling import best_law
from satcov.analysis.sinr_law import SinrLaw, checked_thresholds
from satcov.errors import SatcovError, SatcovWarning, require
from satcov.fitting.registry import HEADLINE_DENSITY, MODELS
from satcov.geometry.arrays import Float64
from satcov.models.process import Model
from satcov.progress import tracked
from satcov.radio.link import Link, require_link
from satcov.real.sky import Sky
from satcov.schema.public import public
from satcov.scoring import scores
from satcov.scoring.curve_file import read_curve
from satcov.scoring.curves import Curve
from satcov.scoring.formula import Formula
from satcov.scoring.outage import tail_db

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMS = "a built-in name, a model, a function of the threshold in dB, a DataFrame or a CSV path"


@public("title errors curves plot")
@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """What `compare` found, under a `title`. `errors` has the columns of `errors.csv`, and
    `curves` those of `coverage.csv`. Both add `method`: `analytic`, `simulated` or `given`.

    >>> globalstar = satcov.load_constellation("globalstar", instants=120)
    >>> satcov.compare(globalstar.sky(50), globalstar.link(), ["ppp"]).title
    'Globalstar at 50° N, mask 10°'
    """

    title: str
    errors: pd.DataFrame
    curves: pd.DataFrame
    _tails: Callable[[], pd.DataFrame]

    def plot(self, log: bool = False) -> "Figure":
        """Coverage with each model's error below, or with `log`, outage on a log axis."""
        from satcov.report.coverage_figure import result_figure

        return result_figure(self._tails() if log else self.curves, self.title, log)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Result, (self.title, self.errors, self.curves, self._tails().copy)

    @property
    def _shown(self) -> pd.DataFrame:
        return self.errors[["model", "method", *scores.ERRORS]].round(2)

    def __repr__(self) -> str:
        table = self._shown.to_string(index=False) if len(self.errors) else "No models."
        return f"{self.title}\n{table}"

    def _repr_html_(self) -> str:
        return f"<p>{escape(self.title)}</p>{self._shown.to_html(index=False)}"


def _labelled(models: object) -> dict[str, Any]:
    if isinstance(models, Mapping):
        labelled = {str(label): model for label, model in models.items()}
    else:
        names = MODELS if models is None else [models] if isinstance(models, str) else models
        is_list = isinstance(names, Iterable) and not isinstance(names, pd.DataFrame)
        listed = list(names) if is_list else [names]  # type: ignore[call-overload]
        wanted = f'built-in names ({", ".join(MODELS)}), or labelled, as in {{"mine": my_model}}'
        require(all(isinstance(x, str) and x in MODELS for x in listed), "models", models, wanted)
        labelled = {str(name): name for name in listed}
    require("real" not in labelled, "a label", "real", "another word, since the real sky has it")
    return labelled


def _random_sky(sky: Sky, label: str, given: object) -> Model | None:
    """The model that `given` is or names, if it is not a formula or a curve."""
    if isinstance(given, str) and given in MODELS:
        return sky.model(given)
    if isinstance(given, Model):
        latitude_deg, mask_deg = given.view
        if mask_deg != sky.mask_deg or latitude_deg not in (None, sky.latitude_deg):
            at = "" if latitude_deg is None else f" at latitude {latitude_deg:g}°"
            warnings.warn(
                f"{label} is for a mask of {mask_deg:g}°{at}, but the sky has {sky.mask_deg:g}° at "
                f"latitude {sky.latitude_deg:g}°.",
                SatcovWarning,
                stacklevel=3,
            )
        return given
    if isinstance(given, str) and not Path(given).exists():
        raise SatcovError(f"{label}: {given!r} is no file, nor one of {', '.join(MODELS)}.")
    is_usable = callable(given) or isinstance(given, str | os.PathLike | pd.DataFrame)
    require(is_usable, label, given, _FORMS)
    return None


def _given_points(
    given: Formula | tuple[Float64, Float64], label: str, grid_db: Float64, is_chosen: bool
) -> tuple[Float64, Float64]:
    """A formula is taken on the grid, and a curve where it has values."""
    if isinstance(given, Formula):
        at_db, values = grid_db, given.at(grid_db)
        return at_db[~np.isnan(values)], values[~np.isnan(values)]
    at_db, values = given
    wanted = np.isin(at_db.round(6), grid_db.round(6)) | (not is_chosen)
    if not wanted.any():
        raise SatcovError(
            f"{label}: the curve has no value at any of thresholds_db. Leave those out."
        )
    return at_db[wanted], values[wanted]


def _curve_table(name: str, curves: Iterable[Curve]) -> pd.DataFrame:
    rows = [
        [name, c.latitude_deg, c.model, c.density, *point, c.method]
        for c in curves
        for point in scores.points(c, c.thresholds)
    ]
    return pd.DataFrame(rows, columns=[*scores.KEY, *scores.POINT, "method"])


def compare(
    sky: Sky,
    link: Link,
    models: Iterable[str] | Mapping[str, Any] | None = None,
    thresholds_db: ArrayLike | None = None,
) -> Result:
    """Score models against a real sky under one link.

    `models` is a list of built-in names, all by default, or a mapping of labels. A value is a
    built-in name; a model; a function from thresholds in dB to coverage; or a curve, as a
    DataFrame or CSV path, which is scored only where it has values. A model is analysed if it can
    be, and else simulated. By default the thresholds cover the whole fall of the curves.

    >>> globalstar = satcov.load_constellation("globalstar", instants=120)
    >>> result = satcov.compare(globalstar.sky(50), globalstar.link(), ["ppp", "rhm"])
    >>> result.errors.max_error_pp.round().tolist()
    [1.0, 12.0]
    """
    require(isinstance(sky, Sky), "sky", sky, "a Sky, such as constellation.sky(latitude_deg=50)")
    require_link(link)
    given, case, observation = _labelled(models), (sky.latitude_deg, ""), sky._observation
    chosen_db = None if thresholds_db is None else np.unique(checked_thresholds(thresholds_db))
    require(chosen_db is None or chosen_db.size > 0, "thresholds_db", thresholds_db, "one or more")
    laws: dict[tuple[str, str], SinrLaw] = {("real", ""): observation.sinr_law(link)}
    if sky.mean_visible == 0:
        raise SatcovError(
            f"{observation.title}: no satellite is ever visible, so nothing can be compared."
        )
    own: dict[str, Formula | tuple[Float64, Float64]] = {}
    with tracked("Comparing the models", list(given.items())) as each:
        for label, value in each:
            if model := _random_sky(sky, label, value):
                density = HEADLINE_DENSITY[value] if isinstance(value, str) else ""
                laws[label, density] = best_law(model, link, observation.sampling.seed)
            else:
                own[label] = Formula(value, label) if callable(value) else read_curve(value, label)

    whole, *others = (Curve.of((*case, *key), law) for key, law in laws.items())
    comparison = scores.Comparison(observation.name, whole, None, others)

    def curves_on(grid_db: Float64) -> list[Curve]:
        """The real curve, also at the thresholds of any given one, then the models in order."""
        curves = {key[0]: Curve.of((*case, *key), law, grid_db) for key, law in laws.items()}
        for label, value in own.items():
            at_db, values = _given_points(value, label, grid_db, chosen_db is not None)
            curves[label] = Curve(*case, label, "", at_db, values, 0 * values, 0 * values, "given")
        every_db = np.unique(np.concatenate([curve.thresholds for curve in curves.values()]))
        return [Curve.of(whole[:4], laws["real", ""], every_db), *map(curves.__getitem__, given)]

    grid_db = comparison.thresholds_db if chosen_db is None else chosen_db
    for formula in own.values() if chosen_db is None else ():
        grid_db = formula.with_its_fall(grid_db) if isinstance(formula, Formula) else grid_db

    def tails() -> pd.DataFrame:
        at_db = tail_db(whole, grid_db[-1]) if chosen_db is None else chosen_db
        return _curve_table(observation.name, curves_on(at_db))

    def errors_of(curve: Curve) -> list[float]:
        if chosen_db is None and curve.model not in own:  # just as the workflow scores it
            return comparison.errors(next(x for x in others if x.model == curve.model), whole)
        is_ours = chosen_db is None and isinstance(own[curve.model], Formula)
        return scores.gaps(curve, real, curve.thresholds, whole.top, by_width=is_ours)

    real, *scored = curves_on(grid_db)
    rows = [[*comparison.key(curve), *errors_of(curve), curve.method] for curve in scored]
    errors = pd.DataFrame(rows, columns=[*scores.KEY, *scores.ERRORS, "method"])
    return Result(observation.title, errors, _curve_table(observation.name, [real, *scored]), tails)
