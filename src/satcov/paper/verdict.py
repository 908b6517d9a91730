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
HOLDS, FAILS, NOT_TESTED = "holds", "fails", "not tested"


class Value(NamedTuple):
    ours: float
    note: str = ""


def margin(larger: float, smaller: float) -> Value:
    return Value(larger - smaller, f"{larger:.1f} against {smaller:.1f}")


@dataclass(frozen=True)
class Claim:
    """`paper` is None for a comparison, whose values are differences that should be positive."""

    key: str
    claim: str
    paper: float | None
    unit: str
    values: Mapping[str, Value]  # by open reading, the run's own first
    is_small: bool = False
    untested: str = ""  # why, if so
    asides: Mapping[str, Value] = field(default_factory=dict)  # readings that decide nothing

    @property
    def floor(self) -> float:
        return FLOOR_PP if self.unit == "pp" else 0

    def agrees(self, value: Value) -> bool:
        if self.paper is None:
            return value.ours > self.floor
        excess = value.ours - self.paper
        allowed = max(RELATIVE_TOLERANCE * abs(self.paper), self.floor)
        return (excess if self.is_small else abs(excess)) <= allowed

    @property
    def verdict(self) -> str:
        if self.untested or not self.values:
            return NOT_TESTED
        return HOLDS if any(map(self.agrees, self.values.values())) else FAILS

    @property
    def shown(self) -> tuple[str, Value]:
        """The first reading under which it holds, or else the first of all."""
        ranked = sorted(self.values.items(), key=lambda item: not self.agrees(item[1]))
        return ranked[0] if ranked else ("", Value(math.nan))

    @property
    def detail(self) -> str:
        if self.verdict == NOT_TESTED:
            return self.untested
        reading, value = self.shown
        first_reading, first = next(iter(self.values.items()))
        parts = [value.note]
        if self.verdict == FAILS:
            count = len(self.values)
            ours = f"any of our {count} readings" if count > 1 else "our reading"
            parts.append(f"not reproduced under {ours}")
            if others := [name for name, aside in self.asides.items() if self.agrees(aside)]:
                parts.append(f"would hold with {', '.join(others)}, which we do not count")
        elif reading != first_reading:
            parts.append(f"holds under {reading}, but is {first.ours:.1f} under {first_reading}")
        elif self.is_small and self.paper and value.ours < self.paper:
            parts.append("smaller than claimed")
        return "; ".join(filter(None, parts))

    def row(self) -> dict[str, object]:
        reading, value = self.shown
        return {
            "claim": self.claim,
            "paper": f"> {self.floor:g}" if self.paper is None else f"{self.paper:g}",
            "ours": value.ours,
            "verdict": self.verdict,
            "unit": self.unit,
            "detail": self.detail,
            "reading": reading,
            "key": self.key,
        }
