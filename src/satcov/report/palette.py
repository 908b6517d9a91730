"""One colour and dash for each model, from Paul Tol's colour-blind-safe muted scheme."""

from collections.abc import Iterable
from itertools import count
from typing import NamedTuple


class Look(NamedTuple):
    colour: str
    dash: str  # solid, dash, dot or dashdot


LOOKS = {
    "real": Look("#000000", "solid"),
    "ppp": Look("#CC6677", "solid"),
    "bpp": Look("#882255", "dot"),
    "ppp-mean": Look("#DDCC77", "dash"),
    "cox": Look("#AA4499", "dashdot"),
    "rhm-uniform": Look("#88CCEE", "dash"),
    "rhm-mixture": Look("#999933", "dot"),
    "rhm": Look("#332288", "solid"),
    "rhm-latitude": Look("#44AA99", "dashdot"),
    "rhm-spacing": Look("#117733", "solid"),
}
# From the single shell to the full model, one idea at a time.
STEPS = ("ppp", "ppp-mean", "rhm", "rhm-latitude", "rhm-spacing")
# Okabe and Ito's colours, for things that are not models.
OTHER_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#666666")


def look(model: str) -> Look:
    return LOOKS.get(model, Look("#888888", "solid"))


def other_colour(index: int) -> str:
    return OTHER_COLOURS[index % len(OTHER_COLOURS)]


def looks(labels: Iterable[str]) -> dict[str, Look]:
    """Built-in models keep their looks. A user's take the other colours, and then other dashes."""
    turns, dashes = count(), ("solid", "dash", "dashdot", "dot")

    def fresh(turn: int) -> Look:
        return Look(other_colour(turn), dashes[turn // len(OTHER_COLOURS) % len(dashes)])

    return {label: LOOKS.get(label) or fresh(next(turns)) for label in dict.fromkeys(labels)}
