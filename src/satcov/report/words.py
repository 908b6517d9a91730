"""Numbers and phrases that the figures, the page and the summary share."""

from collections.abc import Iterable, Mapping

from satcov.report.view import PAPER, View


def listed(words: Iterable[str]) -> str:
    *most, last = words
    return f"{', '.join(most)} and {last}" if most else last


def pp_text(error_pp: float) -> str:
    if error_pp < 0.005:
        return "<0.01"
    return f"{error_pp:.2f}" if error_pp < 1.05 else f"{error_pp:.1f}"


def signed_text(value: float, places: int = 1) -> str:
    return f"{round(value, places) + 0.0:+.{places}f}".replace("-", "\N{MINUS SIGN}")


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
