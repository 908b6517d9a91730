"""A user's own metric: a function from the table of visible satellites to a value by viewpoint."""

import math
import numbers
import warnings
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from satcov.errors import SatcovError, require, warn
from satcov.geometry.arrays import Float64, Indices
from satcov.geometry.batch import Batch
from satcov.models.visible import visible_table
from satcov.radio.channel import Channel

if TYPE_CHECKING:
    import pandas as pd

# The value of a viewpoint that the metric leaves out, or a function that draws so many of them.
Empty = float | Callable[[int], Any]
ValuesOf = Callable[["pd.DataFrame", Batch], Float64]  # for every viewpoint of the batch

# A metric is tried alone on so many of a batch's first viewpoints. Several sizes are needed, since
# a statistic of the table, such as its median, may by chance give one of them the same value.
_TRIAL_VIEWPOINTS = 1, 2, 4, 8, 16
_REPEATS = 3  # of each trial, to tell a metric that draws at random from one that mixes
_COPIES = 16  # of one sky: enough that separate draws do not all agree, call after call


def checked_empty(empty: object) -> Empty | None:
    if empty is None or callable(empty):
        return empty
    wanted = "a number, np.inf, or a function from a count to that many values"
    is_number = isinstance(empty, numbers.Real | np.bool_)
    require(is_number and not math.isnan(empty), "empty", empty, wanted)  # type: ignore[arg-type]
    return float(empty)  # type: ignore[arg-type]


def _empty_values(empty: Empty | None, count: int) -> Float64:
    if empty is None:
        return np.full(count, -np.inf)
    if not callable(empty):
        return np.full(count, empty)
    wanted = f"Given a count, it must return that many numbers, here {count}."
    try:
        values = np.asarray(empty(count), dtype=float)
    except (TypeError, ValueError) as error:
        raise SatcovError(f"empty raised {error!r}. {wanted}") from error
    if values.shape != (count,):
        raise SatcovError(
            f"empty returned {values.size} value(s) of shape {values.shape}. {wanted}"
        )
    if np.isnan(values).any():
        raise SatcovError(f"empty returned NaN. {wanted}")
    return values


def _refuse(fault: str) -> NoReturn:
    raise SatcovError(
        f"metric returned {fault}. It must return a Series with one number for each viewpoint, "
        'as visible.groupby("viewpoint").distance_km.min() does.'
    )


def _by_viewpoint(returned: object, batch: Batch) -> Float64:
    """The user's values, once checked, with NaN for the viewpoints that they left out."""
    import pandas as pd

    if not isinstance(returned, pd.Series):
        _refuse(f"a {type(returned).__name__}")
    values = np.full(batch.sightings.count, np.nan)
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
            "number with .fillna(...), or leave it to empty= with .dropna()."
        )
    values[places] = returned.to_numpy(float)
    return values


def _agree(one: Float64, other: Float64) -> bool:
    return bool(np.allclose(one, other, rtol=1e-6, atol=0, equal_nan=True))


def _all_agree(values: Sequence[Float64]) -> bool:
    return all(_agree(each, values[0]) for each in values)


class _Trial:
    """Tries a metric on parts of one batch. No viewpoint's value may depend on the others."""

    def __init__(self, values_of: ValuesOf, table: "pd.DataFrame", batch: Batch) -> None:
        self._values_of = values_of
        self._table = table
        self._batch = batch
        self._viewpoints = table.viewpoint.unique()
        self._whole = self._values(table, self._viewpoints)

    def _values(self, table: "pd.DataFrame", viewpoints: Indices) -> Float64:
        """The metric gets a copy, since it may change its table."""
        fresh = table.reset_index(drop=True).rename_axis("row")
        return self._values_of(fresh, self._batch)[viewpoints - self._batch.first_viewpoint]

    def _repeated(self, table: "pd.DataFrame", viewpoints: Indices) -> list[Float64]:
        """The values of several calls. There are none if the metric needs a larger table."""
        try:
            return [self._values(table, viewpoints) for _ in range(_REPEATS)]
        except Exception:
            return []

    def _changes_when_alone(self, chosen: slice) -> bool:
        viewpoints = self._viewpoints[chosen]
        alone = self._repeated(self._table[self._table.viewpoint.isin(viewpoints)], viewpoints)
        if not alone or _agree(alone[0], self._whole[chosen]):
            return False
        # Only a difference that can be repeated is no random draw.
        wholes = self._repeated(self._table, self._viewpoints)
        return _all_agree(alone) and _all_agree([self._whole, *wholes])

    def mixes_viewpoints(self) -> bool:
        return any(self._changes_when_alone(slice(count)) for count in _TRIAL_VIEWPOINTS)

    def follows_the_order_of_rows(self) -> bool:
        return self._changes_when_alone(slice(-_TRIAL_VIEWPOINTS[-1], None))

    def shares_one_draw(self) -> bool:
        """Whether copies of one sky get one value within each call, but not from call to call."""
        viewpoints = self._viewpoints[:_COPIES]
        if len(viewpoints) < _COPIES:
            return False
        one_sky = self._table[self._table.viewpoint == viewpoints[0]]
        copies = one_sky.loc[np.tile(one_sky.index, _COPIES)]
        copies = copies.assign(viewpoint=np.repeat(viewpoints, len(one_sky)))
        calls = self._repeated(copies, viewpoints)
        return all(_all_agree(list(values)) for values in calls) and not _all_agree(calls)


def _require_viewpoints_apart(trial: _Trial) -> None:
    with warnings.catch_warnings(action="ignore"):  # the real call will give them
        shares_one_draw = trial.shares_one_draw()
        mixes_viewpoints = trial.mixes_viewpoints()
        follows_the_order = trial.follows_the_order_of_rows()
    if shares_one_draw:
        raise SatcovError(
            "metric makes one random draw for its whole table, but a table covers many viewpoints. "
            "Draw once for each of them, as in rng.normal(size=len(values))."
        )
    if mixes_viewpoints:
        raise SatcovError(
            "metric gives a viewpoint another value when other viewpoints share its table, so its "
            "law would depend on how satcov cuts the sky into batches. Take each minimum, mean or "
            'rank within visible.groupby("viewpoint"), and make any random generator outside the '
            "function."
        )
    if follows_the_order:
        warn(
            "metric gives a viewpoint a value that depends on the rows before it, so its law "
            "depends on how satcov cuts the sky into batches. Work within "
            'visible.groupby("viewpoint"), and make any random generator outside the function.'
        )


class UsersMetric:
    """The function as a `Measure`. Its first batch also checks that it keeps viewpoints apart."""

    def __init__(self, function: Callable[["pd.DataFrame"], Any], empty: Empty | None) -> None:
        self._function = function
        self._empty = empty
        self._is_checked = False

    def __call__(self, batch: Batch, channel: Channel) -> Float64:
        # The name gives away a result that is still by row, and could pass for one by viewpoint.
        table = visible_table([batch], channel).rename_axis("row")
        if not self._is_checked and table.viewpoint.nunique() > 1:
            _require_viewpoints_apart(_Trial(self._values, table, batch))
            self._is_checked = True
        values = self._values(table, batch)
        is_left_out = np.isnan(values)
        if is_left_out.any():
            values[is_left_out] = _empty_values(self._empty, int(is_left_out.sum()))
        return values

    def _values(self, table: "pd.DataFrame", batch: Batch) -> Float64:
        if table.empty:
            return np.full(batch.sightings.count, np.nan)
        return _by_viewpoint(self._function(table), batch)
