"""One claim of the paper, and the rule that judges it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

RULE = (
    "A number holds if ours is within 10% of the paper's, or within 1 pp if that is more. "
    "An error that the paper offers as small also holds if ours is smaller. "
    "A comparison is taken as a difference, and holds if that is above 0 km or 1 pp. "
    "Where the paper leaves a reading open, a claim holds if it does under one; "
    "it fails if none of our readings reproduces it."
)
RELATIVE_TOLERANCE = 0.10
FLOOR_PP = 1.0
HOLDS = "holds"
FAILS = "fails"
NOT_TESTED = "not tested"


class Value(NamedTuple):
    ours: float
    note: str = ""


def margin(larger: float, smaller: float) -> Value:
    """The value of a comparison, from what the paper says is larger and what smaller."""
    return Value(larger - smaller, f"{larger:.1f} against {smaller:.1f}")


@dataclass(frozen=True, kw_only=True)
class Claim:
    """A number that the paper states, or a comparison, with what we find under each reading."""

    key: str
    claim: str
    unit: str
    # By each reading that the paper leaves open, the run's own first.
    values: Mapping[str, Value] = field(default_factory=dict)
    paper: float | None = None  # a comparison quotes no number: its values should be positive
    is_small: bool = False  # the paper offers it as a small error, so a smaller one agrees
    untested: str = ""  # why, if so
    asides: Mapping[str, Value] = field(default_factory=dict)  # readings that decide nothing

    @property
    def floor(self) -> float:
        """The least difference that counts."""
        return FLOOR_PP if self.unit == "pp" else 0

    def agrees(self, value: Value) -> bool:
        if self.paper is None:
            return value.ours > self.floor
        excess = value.ours - self.paper
        allowed = max(RELATIVE_TOLERANCE * abs(self.paper), self.floor)
        if self.is_small:
            return excess <= allowed
        return abs(excess) <= allowed

    @property
    def verdict(self) -> str:
        if self.untested or not self.values:
            return NOT_TESTED
        return HOLDS if any(map(self.agrees, self.values.values())) else FAILS

    @property
    def shown_reading(self) -> str:
        """The first reading under which it holds, or else the run's own."""
        for reading, value in self.values.items():
            if self.agrees(value):
                return reading
        return next(iter(self.values), "")

    @property
    def detail(self) -> str:
        if self.verdict == NOT_TESTED:
            return self.untested
        reading = self.shown_reading
        value = self.values[reading]
        own_reading = next(iter(self.values))
        parts = [value.note]
        if self.verdict == FAILS:
            count = len(self.values)
            tried = f"any of our {count} readings" if count > 1 else "our reading"
            parts.append(f"not reproduced under {tried}")
            agreeing = [name for name, aside in self.asides.items() if self.agrees(aside)]
            if agreeing:
                parts.append(f"would hold with {', '.join(agreeing)}, which we do not count")
        elif reading != own_reading:
            own = self.values[own_reading].ours
            parts.append(f"holds under {reading}, but is {own:.1f} under {own_reading}")
        elif self.is_small and self.paper and value.ours < self.paper:
            parts.append("smaller than claimed")
        return "; ".join(part for part in parts if part)

    def row(self) -> dict[str, object]:
        """Of claims.csv."""
        reading = self.shown_reading
        return {
            "claim": self.claim,
            "paper": f"> {self.floor:g}" if self.paper is None else f"{self.paper:g}",
            "ours": self.values[reading].ours if self.values else math.nan,
            "verdict": self.verdict,
            "unit": self.unit,
            "detail": self.detail,
            "reading": reading,
            "key": self.key,
        }
