"""Calls the parts of a link that are the user's own, and refuses what they should not return."""

from collections.abc import Callable
from typing import Any

import numpy as np

from satcov.errors import SatcovError
from satcov.geometry.arrays import AnyFloat, Float32, Float64
from satcov.geometry.place import Place
from satcov.geometry.sightings import Sightings
from satcov.radio.histogram import NEPERS_PER_DB

# A gain of -inf dB, such as that of a blocked path, counts as this. Nothing weaker is ever heard.
WEAKEST_DB = -200.0
_FEW = 8  # satellites, for which a function is called again to see how it behaves


def called(field: str, function: Callable[[Any], Any], argument: Any) -> Any:
    """An exception keeps its traceback, and gains a line that names the field."""
    try:
        with np.errstate(all="ignore"):  # what that leads to is checked
            return function(argument)
    except Exception as error:
        given = "a number" if isinstance(argument, float) else "arrays, with many values at once"
        error.add_note(f"This is from the link's {field}, which satcov called with {given}.")
        raise


def values_of(
    field: str,
    function: Callable[[Any], Any],
    argument: Any,
    describe: Callable[[int], str],
    may_be_one: bool = False,
) -> Float64:
    """One number for each of the argument's entries. `describe` says where an entry is."""
    count = len(argument)
    returned = called(field, function, argument) if count else np.zeros(0)
    wanted = f"an array of {count} real numbers, one for each that it was given"
    try:
        values = np.asarray(returned)
    except ValueError:  # of ragged lists
        values = np.asarray(None)
    if values.dtype.kind not in "biuf":
        raise SatcovError(f"{field} returned {returned!r:.60}, but must return {wanted}.")
    if values.shape != (count,) and not (may_be_one and values.shape == ()):
        raise SatcovError(f"{field} returned the shape {values.shape}, but must return {wanted}.")
    values = np.broadcast_to(values.astype(float, copy=False), count)
    if count and np.isnan(values.max()):
        place = describe(int(np.isnan(values).argmax()))
        raise SatcovError(f"{field} returned NaN {place}. It must have a value there.")
    return values


def gains_of(
    field: str, function: Callable[[Any], Any], argument: Any, describe: Callable[[int], str]
) -> Float32:
    """As ratios, from a function that gives dB."""
    gains_db: AnyFloat = values_of(field, function, argument, describe, may_be_one=True)
    if gains_db.max(initial=0) > -WEAKEST_DB:
        raise SatcovError(
            f"{field} returned {gains_db.max():g} {describe(int(gains_db.argmax()))}, but must "
            f"return dB, and at most {-WEAKEST_DB:g}."
        )
    return np.asarray(np.exp(np.maximum(gains_db, WEAKEST_DB) * NEPERS_PER_DB, dtype=np.float32))


def _a_few(sightings: Sightings) -> Place:
    return Place(sightings.take(np.arange(min(_FEW, len(sightings.viewpoint)))))


def draws_at_random(field: str, function: Callable[[Place], Any], sightings: Sightings) -> bool:
    """Whether a function of place gives the same satellites other values the second time."""
    few = _a_few(sightings)
    first, second = (values_of(field, function, few, few.describe, True) for _ in range(2))
    return not np.array_equal(first, second)


def gains_by_place(function: Callable[[Place], Any], sightings: Sightings) -> Float32:
    """A gain that depends on the others in its call would depend on how the work is batched."""
    place, few = Place(sightings), _a_few(sightings)
    gains, alone = (gains_of("gain_db", function, each, each.describe) for each in (place, few))
    differs = not np.allclose(gains[: len(few)], alone, rtol=1e-3, atol=0)
    if differs and not draws_at_random("gain_db", function, sightings):
        raise SatcovError(
            "gain_db gave a satellite another value when called with fewer others. It gets many "
            "skies at once, so each value must follow from that satellite's own place."
        )
    return gains
