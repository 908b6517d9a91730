"""Numbers and phrases that the figures, the page and the summary share."""

import math
from collections.abc import Iterable, Mapping

from satcov.report.view import PAPER, View

# Each model in a few plain words, for where a reader first meets it.
PLAIN = {
    "ppp": "random points on one shell",
    "bpp": "a fixed number on one shell",
    "ppp-mean": "one shell at the mean altitude",
    "cox": "random orbits on one shell",
    "rhm-uniform": "random heights, spread evenly",
    "rhm-mixture": "random heights, in a few humps",
    "rhm": "the paper's random heights",
    "rhm-latitude": "random heights and the real latitudes",
    "rhm-spacing": "a fit to one site's own distances",
    "rhm-shells": "a table of shells, with satellites at random",
    "lattice": "a table of shells, with planes and slots",
}
LINKS = {
    "interference": "every other satellite interferes at full gain",
    "reuse": "the same, but a quarter of them are on the channel",
    "no-fading": "no fading",
    "highest": "the highest satellite serves, not the nearest",
    "urban": "3GPP's shadowing and clutter in a city",
    "dish": "full gain, but the user has a 5° dish",
    "measured": "served as two real Starlink dishes were",
}


def listed(words: Iterable[str]) -> str:
    *most, last = words
    return f"{', '.join(most)} and {last}" if most else last


def pp_text(error_pp: float) -> str:
    if error_pp < 0.005:
        return "<0.01"
    return f"{error_pp:.2f}" if error_pp < 1.05 else f"{error_pp:.1f}"


def signed_text(value: float, places: int = 1) -> str:
    return f"{round(value, places) + 0.0:+.{places}f}".replace("-", "\N{MINUS SIGN}")


def db_text(shift_db: float | None) -> str:
    """Of the median, which there is only if over half of the users are served."""
    return "" if shift_db is None or math.isnan(shift_db) else f"{signed_text(shift_db)} dB"


def sharing(view: View, values: Mapping[str, str]) -> dict[str, list[str]]:
    """The labels of the constellations that have each value."""
    return {
        value: [view.labels[name] for name in values if values[name] == value]
        for value in values.values()
    }


def for_each(view: View, values: Mapping[str, str]) -> str:
    """As in "rhm for Starlink and Strela; none for OneWeb"."""
    return "; ".join(f"{value} for {listed(who)}" for value, who in sharing(view, values).items())


def scenario_note(view: View) -> str:
    others = {name: view.scenario(name) for name in view.labels if view.scenario(name) != PAPER}
    return f"Scenario: {for_each(view, others)}." if others else ""


def simulated_note(view: View, shown: Iterable[str] = ()) -> str:
    """Which models were sampled, of those `shown` or else of all."""
    sampled, wanted = {}, set(shown)
    for name in view.labels:
        if models := [model for model in view.simulated(name) if model in wanted or not wanted]:
            is_all = len(models) == view.rows("methods", name).model.nunique()
            sampled[name] = "every model" if is_all else listed(models)
    return f"Simulated: {for_each(view, sampled)}." if sampled else ""
