"""The run's findings in plain words, computed from its tables."""

import pandas as pd

from satcov.geometry.site import latitude_text
from satcov.report.text.words import db_text, listed, pp_text
from satcov.report.view import PAPER, View

NOTHING = "No constellation was visible from any surveyed latitude, so no model was tested."
_TABLE_MODELS = ("rhm-shells", "lattice")


def limit_text(view: View) -> str:
    is_cut = (view.tables["simplest"].limit_pp < view.tolerance_pp).any()
    return f"{view.tolerance_pp:g} pp" + " (or a tenth of the coverage, if less)" * bool(is_cut)


def judged(view: View, table: str, *models: str) -> pd.DataFrame:
    """Every constellation's errors of these models, at their headline density."""
    rows = view.judged(pd.concat(view.rows(table, name) for name in view.labels))
    return rows[rows.model.isin(models)]


def _worst(rows: pd.DataFrame) -> pd.Series:
    return rows.sort_values("max_error_pp").iloc[-1]


def _miss(row: pd.Series, unit: str = " pp") -> str:
    shift = db_text(row.median_shift_db)
    return f"{pp_text(row.max_error_pp)}{unit}" + f" ({shift} in the median)" * bool(shift)


def _site(view: View, row: pd.Series) -> str:
    return f"{view.labels[row.constellation]} at {latitude_text(row.latitude_deg)}"


def recommended(view: View) -> str:
    """Of the two that carry to any latitude and mask, the analytic one unless it is worse."""
    analytic, lattice = (
        pd.concat([judged(view, "errors", model), judged(view, "scenarios", model)])
        for model in _TABLE_MODELS
    )
    is_enough = analytic.holds.all() or analytic.max_error_pp.max() <= lattice.max_error_pp.max()
    return _TABLE_MODELS[0 if is_enough else 1]


def opening(view: View) -> list[str]:
    """Three sentences: the paper's model, its rivals, and what does better."""
    everywhere = judged(view, "errors", "rhm")
    if everywhere.empty:
        return [NOTHING]
    rhm = everywhere[everywhere.latitude_deg == view.latitude_deg]
    best, latitudes = judged(view, "errors", recommended(view)), everywhere.latitude_deg.nunique()
    where = f"over {latitudes} latitudes" if latitudes > 1 else "at that one latitude"
    last = (
        f"A short table of the real shells misses by at most {pp_text(best.max_error_pp.max())} "
        f"points {where}, where RHM misses by up to {pp_text(everywhere.max_error_pp.max())}."
    )
    if rhm.empty:
        return [f"No constellation is ever visible from {view.site}.", last]
    misses = [
        f"{view.labels[x.constellation]} by {pp_text(x.max_error_pp)}"
        for _, x in rhm[~rhm.holds].iterrows()
    ]
    parts = []
    if rhm.holds.any():
        within = f"{view.tolerance_pp:g} percentage point" + "s" * (view.tolerance_pp != 1)
        fleets = listed(view.labels[name] for name in rhm.constellation[rhm.holds])
        parts += [f"is within {within} of the real coverage of {fleets}"]
    if misses:
        parts += [f"misses {listed(misses)}" + " percentage points of coverage" * (not parts)]
    rivals = judged(view, "errors", "ppp", "bpp", "cox")
    rival = _worst(rivals[rivals.latitude_deg == view.latitude_deg])
    return [
        f"At {view.site}, the paper's random height model (RHM) {', but '.join(parts)}.",
        "Its rivals PPP, BPP and Cox put every satellite at one altitude, and miss by up to "
        f"{_miss(rival, ' points')}, for {view.labels[rival.constellation]}.",
        last,
    ]


def record(view: View, model: str) -> str:
    """How a model did over the latitudes, on the next day, and under the other links."""
    rows, later, links = (judged(view, x, model) for x in ("errors", "holdout", "scenarios"))
    text = (
        f"It is within {limit_text(view)} at {rows.holds.sum()} of {len(rows)} sites on the day "
        f"that it was fitted to, and at {later.holds.sum()} on the next. Its worst miss is "
        f"{_miss(worst := _worst(rows))}, for {_site(view, worst)}."
    )
    if len(links):
        worst = _worst(links)
        text += (
            f" It holds in {links.holds.sum()} of {len(links)} trials under other links; the worst "
            f"is {_miss(worst)}, for {view.labels[worst.constellation]} under “{worst.scenario}”."
        )
    return text


def largest_shift(view: View) -> str:
    shifts = view.tables["scenario_shifts"]
    others = shifts[shifts.scenario != PAPER]
    if others.empty:
        return ""
    most = others.iloc[others.shift_pp.abs().to_numpy().argmax()]
    return (
        f"The link can matter more than the model: “{most.scenario}” moves the real coverage of "
        f"{_site(view, most)} by up to {abs(most.shift_pp):.0f} pp."
    )


def in_time(view: View) -> str:
    stays = view.tables["handovers"].pivot_table("mean_stay_s", "constellation", "model")
    if "real" not in stays or (stays := stays[stays.real < float("inf")]).empty:
        return f"No satellite both rises and sets at {view.site}, so there is nothing to time."
    stays = stays.loc[[name for name in view.labels if name in stays.index]]
    real = listed(
        f"{stay_s:.0f} s with {view.labels[str(name)]}" for name, stay_s in stays.real.items()
    )
    miss = (100 * (stays.div(stays.real, axis=0) - 1).abs().max()).reindex(["rhm", "lattice"])
    return (
        f"A user at {view.site} keeps one satellite for a mean of {real}. RHM misses these means "
        f"by up to {miss['rhm']:.0f}%, and the lattice by up to {miss['lattice']:.0f}%."
    )
