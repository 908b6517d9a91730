"""One colour and dash for each model, from Paul Tol's colour-blind-safe schemes."""

from collections.abc import Iterable
from itertools import count
from typing import NamedTuple


class LineStyle(NamedTuple):
    colour: str
    dash: str  # solid, dash, dot or dashdot


LINE_STYLES = {
    "real": LineStyle("#000000", "solid"),
    "ppp": LineStyle("#CC6677", "solid"),
    "bpp": LineStyle("#882255", "dot"),
    "ppp-mean": LineStyle("#DDCC77", "dash"),
    "cox": LineStyle("#EE7733", "dashdot"),
    "rhm-uniform": LineStyle("#88CCEE", "dash"),
    "rhm-mixture": LineStyle("#999933", "dot"),
    "rhm": LineStyle("#332288", "solid"),
    "rhm-latitude": LineStyle("#44AA99", "dashdot"),
    "rhm-spacing": LineStyle("#117733", "solid"),
    "rhm-shells": LineStyle("#AA4499", "dash"),
    "lattice": LineStyle("#0099DD", "solid"),
}
# From the single shell to the full model, one idea at a time.
STEPS = ("ppp", "ppp-mean", "rhm", "rhm-shells", "lattice")
PAPERS_MODELS = ("ppp", "bpp", "cox", "rhm")
# Where a line for every model would hide the others. The tables have them all.
MAIN_MODELS = ("real", "ppp", "cox", "rhm", "rhm-shells", "lattice")
# Okabe and Ito's colours, for things that are not models.
OTHER_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#666666")


def line_style(model: str) -> LineStyle:
    return LINE_STYLES.get(model, LineStyle("#888888", "solid"))


def other_colour(index: int) -> str:
    return OTHER_COLOURS[index % len(OTHER_COLOURS)]


def line_styles(labels: Iterable[str]) -> dict[str, LineStyle]:
    """Built-in models keep their looks. A user's take the other colours, and then other dashes."""
    turns, dashes = count(), ("solid", "dash", "dashdot", "dot")

    def fresh(turn: int) -> LineStyle:
        return LineStyle(other_colour(turn), dashes[turn // len(OTHER_COLOURS) % len(dashes)])

    return {label: LINE_STYLES.get(label) or fresh(next(turns)) for label in dict.fromkeys(labels)}
