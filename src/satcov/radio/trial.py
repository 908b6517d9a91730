"""The trial of a user's function before a piece of work, which decides if it draws at random.

The function is asked the same question many times, and each question holds every entry twice.

- If it always gives an entry the same value, it does not draw at random.
- If the two copies of an entry differ within a call, it draws for each entry.
- If they agree within every call, and yet the calls differ, it makes one draw for all the entries.
  That is refused, because one call covers many skies, which would all share the draw.

The entries are real ones from the work in hand, since a function need have no value elsewhere.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from satcov.errors import SatcovError, warn
from satcov.geometry.arrays import Float64, Indices
from satcov.geometry.place import Place
from satcov.geometry.sightings import Sightings
from satcov.radio.own_parts import WEAKEST_DB, OwnFunction, values_of

# Two long calls make 4 × 8192 draws. They miss an event of chance 0.001 once in 1e14 trials, and an
# event that they are likely to miss is too rare to move a coverage by 0.01 pp.
_MANY_ENTRIES = 8192
# A draw that all the entries share is made once a call, so it takes many calls to see it. These
# miss an event of chance 0.1 once in 1e9 trials.
_SHORT_CALLS = 200
_SHORT_ENTRIES = 128  # spread over the sky, since the draw may touch only a small part of it
_FEW_ENTRIES = 8  # so few that their mean or median is far from that of the many
_ROUNDING = 1e-9  # relative: vector instructions may round two copies of an entry differently
_SAME_GAIN_DB = 0.004  # a thousandth of the power

_IF_BOOLEAN = {
    "association": (
        "The least value serves, so the satellites that are False serve first. To let only those "
        "that are True serve, return np.where(condition, place.distance_km, np.inf)."
    ),
    "gain_db": (
        "They are taken as 1 dB and 0 dB. To block the satellites that are False, return "
        "np.where(condition, 0, -np.inf)."
    ),
    "terminal_pattern": (
        "They are taken as 1 dB and 0 dB. For a main lobe and a side lobe, return "
        "np.where(condition, 0, -20) or the like."
    ),
}

Ask = Callable[[Indices], np.ndarray]  # the function's values for the entries of these numbers


class _Answers(NamedTuple):
    """The values of repeated calls, each array by [call, copy, entry]."""

    long: Float64
    short: Float64
    few: Float64  # one call, for the first few entries of the long ones

    @property
    def copies_differ(self) -> bool:
        return any(_differ(values[:, 0], values[:, 1]) for values in self)

    @property
    def calls_differ(self) -> bool:
        return any(_differ(values, values[0]) for values in self)

    @property
    def gain_depends_on_the_others(self) -> bool:
        """Whether a gain changes with the company in which its entry is asked about."""
        among_many_db = np.maximum(self.long[0, 0, :_FEW_ENTRIES], WEAKEST_DB)
        among_few_db = np.maximum(self.few[0, 0], WEAKEST_DB)
        return not np.allclose(among_many_db, among_few_db, rtol=0, atol=_SAME_GAIN_DB)

    @property
    def order_depends_on_the_others(self) -> bool:
        """Only the order of a rule's values counts, so a rule may scale them by the others."""
        order = np.argsort(self.few[0, 0], kind="stable")
        among_many = self.long[0, 0, order]
        return _differ(among_many, np.sort(among_many))


def _differ(one: Float64, other: Float64) -> bool:
    return not np.allclose(one, other, rtol=_ROUNDING, atol=_ROUNDING)


def _answers(field: str, ask: Ask, count: int) -> _Answers:
    """The entries are spread evenly over all `count`, and are repeated if there are too few."""
    spread = np.linspace(0, count - 1, min(count, _MANY_ENTRIES)).astype(np.intp)
    many = np.resize(spread, _MANY_ENTRIES)
    many_twice = np.tile(many, 2)
    some = np.linspace(0, count - 1, _SHORT_ENTRIES).astype(np.intp)
    some_twice = np.tile(some, 2)
    few_twice = np.tile(many[:_FEW_ENTRIES], 2)
    # Each answer is copied, since a function may write every answer into the same array.
    long = np.array([ask(many_twice).copy() for _ in range(2)])
    short = np.array([ask(some_twice).copy() for _ in range(_SHORT_CALLS)])
    few = ask(few_twice)
    if long.dtype == bool:
        warn(f"{field} returned True and False, and not numbers. {_IF_BOOLEAN[field]}")
    return _Answers(
        long.astype(float).reshape(-1, 2, _MANY_ENTRIES),
        short.astype(float).reshape(-1, 2, _SHORT_ENTRIES),
        few.astype(float).reshape(-1, 2, _FEW_ENTRIES),
    )


def draws_at_random(field: str, ask: Ask, count: int) -> bool:
    """Try a function on some of `count` entries, and refuse it if its values cannot be right."""
    answers = _answers(field, ask, count)
    if answers.calls_differ:
        if not answers.copies_differ:
            raise SatcovError(
                f"{field} makes one random draw for all the satellites of a call, but a call "
                "covers many skies. Draw once for each satellite, as in "
                "rng.normal(0, 6, size=len(place))."
            )
        return True
    if field == "gain_db" and answers.gain_depends_on_the_others:
        raise SatcovError(
            "gain_db gave a satellite another value when called with fewer others. It gets many "
            "skies at once, so each value must follow from that satellite's own place."
        )
    if answers.copies_differ:
        warn(
            f"{field} seems to draw at random, but with the same draws at every call, so its "
            "standard error is too small. Make the random generator once, outside the function."
        )
        return True
    if field == "association" and answers.order_depends_on_the_others:
        warn(
            "association ranked some satellites in another order when called with fewer others. It "
            "gets many skies at once, so a mean or median inside it is not that of one user's sky."
        )
    return False


def draws_at_random_by_place(field: str, function: OwnFunction, sightings: Sightings) -> bool:
    """As `draws_at_random`, for a function of place and a table of one satellite or more."""

    def ask(rows: Indices) -> np.ndarray:
        place = Place(sightings.take(rows))
        return values_of(field, function, place, place.describe, may_be_one=field == "gain_db")

    return draws_at_random(field, ask, len(sightings.viewpoint))
