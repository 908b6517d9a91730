"""Handover policies. Each says when a user keeps their satellite; if not, the rule chooses."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from satcov.errors import SatcovError, require, require_number
from satcov.geometry.arrays import Indices
from satcov.motion.watch import Steps
from satcov.radio.association import OwnRule
from satcov.radio.channel import Offer, first_choice
from satcov.radio.link import Link
from satcov.radio.own_parts import draws_at_random

_POLICIES = '"best", "setting", {"slot_s": 15} or {"margin_db": 1}'


class Policy(NamedTuple):
    name: str
    slot_s: float = math.inf
    margin_db: float = math.inf

    @classmethod
    def of(cls, handover: object, link: Link) -> "Policy":
        if isinstance(handover, Mapping) and [*handover] in (["slot_s"], ["margin_db"]):
            ((key, value),) = handover.items()
            require_number(key, value, *((0.1, 86_400) if key == "slot_s" else (0, 100)))
            policy = cls(f"{key}={value:g}", **{key: float(value)})
        else:
            is_named = isinstance(handover, str) and handover in ("best", "setting")
            require(is_named, "handover", handover, _POLICIES)
            policy = cls(str(handover))
        if link.chooses_at_random:
            policy.require_slots()
        return policy

    def require_slots(self) -> None:
        if self.slot_s == math.inf:
            raise SatcovError(
                f"handover is {self.name!r}, but the link's association draws at random, or sees "
                'the fading, and must be told how often to choose. Give handover={"slot_s": 15}.'
            )

    def keeps(self, offer: Offer, best: Indices, steps: Steps, step_s: float) -> np.ndarray:
        """For each row: whether a user who had that satellite a step ago still has it."""
        step, keeps = offer.sightings.viewpoint, offer.rank < np.inf
        if self.slot_s < math.inf:
            slot = (steps.first + np.arange(-1, len(best))) * step_s / self.slot_s
            keeps &= (np.diff(np.floor(slot + 1e-9)) == 0)[step]
        if self.margin_db < math.inf:
            keeps &= offer.path_gain[best[step]] <= offer.path_gain * 10 ** (self.margin_db / 10)
        return np.asarray(keeps)


class Follower:
    """One user, who carries their satellite from one run of steps to the next."""

    def __init__(self, link: Link, policy: Policy, step_s: float) -> None:
        self._rule, self._policy, self._step_s, self._held = link.association, policy, step_s, -1

    def choose(self, steps: Steps, offer: Offer) -> Indices:
        """Each step's serving row of the offer, or -1."""
        rule, best = self._rule, first_choice(offer)
        if isinstance(rule, OwnRule) and draws_at_random(
            "association", rule.function, offer.sightings
        ):
            self._policy.require_slots()
        if self._policy.name == "best":
            return best
        step = offer.sightings.viewpoint
        satellite = steps.satellite[offer.given_rows(np.arange(len(step)))]
        keeps = self._policy.keeps(offer, best, steps, self._step_s)
        taken = best.copy()  # at a step where the user is free to choose
        if len(held := np.flatnonzero((satellite == self._held) & (step == 0) & keeps)):
            taken[0] = held[0]

        # A satellite's rows are consecutive, so a stay runs on until the next row is not kept.
        runs_on = (np.diff(satellite) == 0) & (np.diff(step) == 1) & keeps[1:]
        lasts = np.flatnonzero(np.append(~runs_on, True))
        lengths = (lasts[np.searchsorted(lasts, taken)] - taken + 1).tolist()
        chosen, free_from = np.full(len(best), -1), 0
        for at in np.flatnonzero(taken >= 0).tolist():
            if at >= free_from:
                free_from = at + lengths[at]
                chosen[at:free_from] = taken[at] + np.arange(lengths[at])
        self._held = satellite[chosen[-1]] if chosen[-1] >= 0 else -1
        return chosen
