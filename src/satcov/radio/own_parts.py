"""Calls the parts of a link that are the user's own, and refuses what they should not return."""

from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import Any

import numpy as np

from satcov.errors import SatcovError, warn
from satcov.geometry.arrays import Float32, Float64
from satcov.geometry.place import QUANTITIES, Place
from satcov.radio.histogram import NEPERS_PER_DB

# A gain of -inf dB, such as that of a blocked path, counts as this. Nothing weaker is ever heard.
WEAKEST_DB = -200.0
_STRONGEST_DB = 200.0  # a gain above this is a ratio, or a mistake
_SLOW_ONE_BY_ONE = 50_000  # values in one batch; a day of such batches takes seconds or minutes

OwnFunction = Callable[[Any], Any]
Argument = Place | Float64  # many entries at once: satellites, angles or powers
Describe = Callable[[int], str]  # says where an entry is, for a message


class _OnePlace(SimpleNamespace):
    """As a `Place`, with one satellite's numbers where that has arrays."""

    def __getitem__(self, name: str) -> Any:
        return getattr(self, name)


def called(field: str, function: OwnFunction, argument: Any) -> Any:
    """What the function returns. An exception keeps its traceback, and gains the field's name."""
    try:
        with np.errstate(all="ignore"):  # a NaN that comes of it is refused by `values_of`
            return function(argument)
    except Exception as error:
        is_one = isinstance(argument, float | _OnePlace)
        given = "one value" if is_one else "arrays, with many values at once"
        error.add_note(f"This is from the link's {field}, which satcov called with {given}.")
        raise


def _entries(argument: Argument) -> Iterator[Any]:
    if not isinstance(argument, Place):
        yield from argument
        return
    columns = [getattr(argument, name) for name in QUANTITIES]
    for row in zip(*columns, strict=True):
        yield _OnePlace(**dict(zip(QUANTITIES, row, strict=True)))


def _takes_one_entry(field: str, function: OwnFunction, argument: Argument) -> bool:
    try:
        called(field, function, next(_entries(argument)))
    except Exception:
        return False
    return True


def returned_by(field: str, function: OwnFunction, argument: Argument) -> Any:
    """What the function gives for all the entries: at once, or else one entry at a time.

    A function that is written with `if` or `math.sin` fails on arrays with one of two errors.
    """
    try:
        return called(field, function, argument)
    except (TypeError, ValueError):
        if not _takes_one_entry(field, function, argument):
            raise
    if len(argument) > _SLOW_ONE_BY_ONE:
        warn(
            f"{field} does not take arrays, so it is called for one value at a time, which is "
            "slow. For speed, write it with numpy: np.where for if, and np.sin for math.sin."
        )
    return [called(field, function, entry) for entry in _entries(argument)]


def values_of(
    field: str,
    function: OwnFunction,
    argument: Argument,
    describe: Describe,
    may_be_one: bool = False,
) -> np.ndarray:
    """One number for each entry, of the type that the function gave.

    With `may_be_one`, a single number stands for all the entries.
    """
    count = len(argument)
    if count == 0:
        return np.zeros(0)
    returned = returned_by(field, function, argument)
    wanted = f"an array of {count} real numbers, one for each that it was given"
    try:
        values = np.asarray(returned)
        is_real = values.dtype.kind in "biuf"
    except ValueError:  # from lists of unequal lengths
        is_real = False
    if not is_real:
        raise SatcovError(f"{field} returned {returned!r:.60}, but must return {wanted}.")
    if may_be_one and values.shape == ():
        values = np.broadcast_to(values, count)
    if values.shape != (count,):
        raise SatcovError(f"{field} returned the shape {values.shape}, but must return {wanted}.")
    if np.isnan(values.max()):
        where = describe(int(np.isnan(values).argmax()))
        raise SatcovError(f"{field} returned NaN {where}. It must have a value there.")
    return values


def gains_of(field: str, function: OwnFunction, argument: Argument, describe: Describe) -> Float32:
    """As ratios, from a function that gives dB."""
    gains_db = values_of(field, function, argument, describe, may_be_one=True)
    gains_db = gains_db.astype(float, copy=False)
    if gains_db.max(initial=0) > _STRONGEST_DB:
        where = describe(int(gains_db.argmax()))
        raise SatcovError(
            f"{field} returned {gains_db.max():g} {where}, but must return dB, and at most "
            f"{_STRONGEST_DB:g}."
        )
    nepers = np.maximum(gains_db, WEAKEST_DB) * NEPERS_PER_DB
    return np.asarray(np.exp(nepers, dtype=np.float32))
