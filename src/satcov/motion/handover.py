"""Handover policies. Each says when a user keeps their satellite; if not, the rule chooses."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from satcov.errors import SatcovError, require, require_number
from satcov.geometry.arrays import Indices
from satcov.motion.watch import Steps
from satcov.radio.association import Strongest
from satcov.radio.channel import NOBODY, Channel, Offer, first_choice
from satcov.radio.link import Link

_POLICIES = '"best", "setting", {"slot_s": 15} or {"margin_db": 1}'
_ROUNDING_SLOTS = 1e-9  # which must not put the step that begins a slot into the slot before


class Policy(NamedTuple):
    """A user lets go of their satellite when a slot ends, or when another is a margin stronger.

    With neither, they keep it until it sets; but under the policy named "best" they never keep it.
    """

    name: str
    slot_s: float = math.inf
    margin_db: float = math.inf

    @classmethod
    def of(cls, handover: object, link: Link) -> "Policy":
        """From the user's `handover` argument."""
        fields = dict(handover) if isinstance(handover, Mapping) else {}
        if list(fields) == ["slot_s"]:
            slot_s = fields["slot_s"]
            require_number("slot_s", slot_s, 0.1, 86_400)
            policy = cls(f"slot_s={slot_s:g}", slot_s=float(slot_s))
        elif list(fields) == ["margin_db"]:
            margin_db = fields["margin_db"]
            require_number("margin_db", margin_db, 0, 100)
            policy = cls(f"margin_db={margin_db:g}", margin_db=float(margin_db))
        else:
            is_named = isinstance(handover, str) and handover in ("best", "setting")
            require(is_named, "handover", handover, _POLICIES)
            policy = cls(str(handover))
        policy.require_slots_if_random(link, random_parts=[])
        return policy

    @property
    def has_slots(self) -> bool:
        return self.slot_s < math.inf

    @property
    def has_margin(self) -> bool:
        return self.margin_db < math.inf

    def require_slots_if_random(self, link: Link, random_parts: list[str]) -> None:
        """A choice that is drawn anew at every step would make serving times as short as the step.

        `random_parts` names the user's own functions that draw at random.
        """
        if self.has_slots:
            return
        is_gain_compared = self.has_margin or isinstance(link.association, Strongest)
        if link.chooses_at_random or "association" in random_parts:
            cause = "the link's association draws at random, or sees the fading, and"
        elif "gain_db" in random_parts and is_gain_compared:
            cause = "the choice of satellite sees a gain_db that draws at random, and"
        else:
            return
        raise SatcovError(
            f"handover is {self.name!r}, but {cause} must be told how often to choose. "
            'Give handover={"slot_s": 15}.'
        )

    def keeps(self, offer: Offer, best: Indices, first_step: int, step_s: float) -> np.ndarray:
        """For each row of the offer: whether a user who had that satellite a step ago keeps it.

        `best` is the row of the rule's first choice at each step.
        """
        step = offer.sightings.viewpoint
        is_kept = offer.rank < np.inf
        if self.has_slots:
            from_the_step_before = first_step + np.arange(-1, len(best))
            slot = np.floor(from_the_step_before * step_s / self.slot_s + _ROUNDING_SLOTS)
            is_in_same_slot = slot[1:] == slot[:-1]
            is_kept &= is_in_same_slot[step]
        if self.has_margin:
            margin = 10 ** (self.margin_db / 10)
            is_kept &= offer.path_gain[best[step]] <= offer.path_gain * margin
        return np.asarray(is_kept)


class Follower:
    """One user, who carries their satellite from one piece of a watch to the next."""

    def __init__(self, channel: Channel, policy: Policy, step_s: float) -> None:
        self._channel = channel
        self._policy = policy
        self._step_s = step_s
        self._held_satellite = NOBODY

    def choose(self, steps: Steps, offer: Offer) -> Indices:
        """Each step's serving row of the offer, or NOBODY."""
        self._policy.require_slots_if_random(self._channel.link, self._channel.random_parts)
        best = first_choice(offer)
        if self._policy.name == "best":
            return best
        step = offer.sightings.viewpoint
        satellite = steps.satellite[offer.given_rows]
        is_kept = self._policy.keeps(offer, best, steps.first, self._step_s)

        # The row that the user takes at a step if they are free to choose then. At the first step,
        # that is the satellite which they bring with them, if they keep it.
        taken = best.copy()
        brought = np.flatnonzero((satellite == self._held_satellite) & (step == 0) & is_kept)
        if len(brought) > 0:
            taken[0] = brought[0]

        # Jump from one handover to the next. A satellite's rows are consecutive in time.
        steps_held = _steps_held(taken, satellite, step, is_kept).tolist()
        chosen = np.full(len(best), NOBODY)
        free_from = 0
        for start in np.flatnonzero(taken != NOBODY).tolist():
            if start >= free_from:
                free_from = start + steps_held[start]
                chosen[start:free_from] = taken[start] + np.arange(steps_held[start])

        self._held_satellite = NOBODY if chosen[-1] == NOBODY else satellite[chosen[-1]]
        return chosen


def _steps_held(taken: Indices, satellite: Indices, step: Indices, is_kept: np.ndarray) -> Indices:
    """For how many steps a user who takes each of these rows is then served by its satellite.

    That lasts until the satellite is out of view, or until the step before one that is not kept.
    """
    is_next_step = (np.diff(satellite) == 0) & (np.diff(step) == 1)
    is_carried_on = is_next_step & is_kept[1:]
    last_rows = np.flatnonzero(np.append(~is_carried_on, True))
    return np.asarray(last_rows[np.searchsorted(last_rows, taken)] - taken + 1)
