"""The headline error table, and its forms for pasting into a paper."""

from satcov.fitting.registry import MODELS
from satcov.report.text import pasting, words
from satcov.report.text.words import db_text, pp_text
from satcov.report.view import View

_ABSENT = "n/a"


def _scored(view: View) -> list[str]:
    scored = set(view.tables["errors"].model)
    return [model for model in MODELS if model in scored]


def _error_cell(view: View, name: str, model: str) -> str:
    """As in "*0.43 (0.64) +0.0 dB": simulated, the error, the next day's, the median's shift."""
    rows = view.at_site("errors", name).set_index("model")
    if model not in rows.index:
        return _ABSENT
    text = "*" if model in view.simulated(name) else ""
    text += pp_text(rows.max_error_pp[model])
    if "holdout" in view.tables:
        next_day_pp = view.at_site("holdout", name).set_index("model").max_error_pp
        text += f" ({pp_text(next_day_pp[model]) if model in next_day_pp else _ABSENT})"
    return f"{text} {db_text(rows.median_shift_db[model])}".rstrip()


def _noise_cell(view: View, name: str) -> str:
    noise_pp = view.at_site("errors", name).noise_pp
    if noise_pp.empty:
        return _ABSENT
    text = pp_text(noise_pp.max())
    if "holdout" in view.tables:
        next_day_pp = view.at_site("holdout", name).noise_pp
        text += f" ({pp_text(next_day_pp.max()) if len(next_day_pp) else _ABSENT})"
    return text


def cells(view: View) -> list[list[str]]:
    """A header, a row for each model that was scored, and the noise."""
    rows = [["model", "density", *view.labels.values(), "told"]]
    for model in _scored(view):
        errors = [_error_cell(view, name, model) for name in view.labels]
        rows.append([model, MODELS[model].densities[0], *errors, MODELS[model].needs])
    noise = [_noise_cell(view, name) for name in view.labels]
    return [*rows, ["sampling noise", "", *noise, ""]]


def title(view: View, day: str) -> str:
    return (
        "Largest error of each model's coverage probability against the real satellites, in "
        f"percentage points, at {view.site} on {day}"
    )


def notes(view: View) -> list[str]:
    said = ["Each model was fitted to that same day, so its error is in sample."]
    if "holdout" in view.tables:
        said.append("In brackets is the error of the same fit on the next day.")
    said.append("The value in dB is the model's median SINR less the real one.")
    if any(view.simulated(name) for name in view.labels):
        said.append("A star (*) marks a model that was simulated; the others are analytic.")
    said += [
        "A matched density gives the real mean number of satellites in view, and a census density "
        "the real total.",
        "The last column says what each model is told about the constellation.",
        words.PAPERS_MODELS_IN_WORDS,
        f"These four are compared by {words.SHORT_CITATION}.",
        words.scenario_note(view),
    ]
    if len(view.surveyed_deg) == 1:
        said.append("Only this one latitude was tested.")
    said.append("The errors depend on the date and on the latitude.")
    return [sentence for sentence in said if sentence]


def as_markdown(view: View, day: str) -> str:
    sides = "ll" + "r" * len(view.labels) + "l"
    return pasting.markdown(cells(view), sides, [f"{title(view, day)}.", *notes(view)])


def as_latex(view: View, day: str) -> str:
    header, *body = cells(view)
    # The last column wraps, and takes what the constellations leave of an IEEE page's width.
    wrapped = "p{17em}" if len(view.labels) <= 4 else "p{8em}"
    columns = "ll" + "r" * len(view.labels) + wrapped
    return pasting.latex([header], body, columns, title(view, day), notes(view), is_wide=True)
