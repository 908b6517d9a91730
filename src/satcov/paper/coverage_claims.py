"""The paper's claims on how well each model follows a real constellation."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from satcov.paper import quoted
from satcov.paper.evidence import Evidence, Gaps, where
from satcov.paper.quoted import NAMES
from satcov.paper.verdict import Claim, Value, margin

_MODELS = {"ppp": "PPP", "bpp": "BPP", "cox": "Cox", "rhm": "RHM"}
_SINGLE_SHELL = ("ppp", "bpp", "cox")
_GEOMETRY = ("mask", "nominal altitude", "scenario")


def _error(model: str, gaps: Gaps) -> Value:
    return Value(gaps.error_pp(model))


def _lead(gaps: Gaps) -> Value:
    return margin(min(map(gaps.error_pp, _SINGLE_SHELL)), gaps.error_pp("rhm"))


def _least_excess(wide: Gaps, narrow: Gaps) -> Value:
    excess, model = min((margin(wide.error_pp(m), narrow.error_pp(m)), m) for m in _SINGLE_SHELL)
    return Value(excess.ours, f"least for {_MODELS[model]}, {excess.note}")


def _spread_matters(gaps: Gaps) -> Value:
    return margin(gaps.largest("ppp-mean")[0], gaps.largest("rhm")[0])


def _claim(
    e: Evidence,
    names: Sequence[str],
    key: str,
    text: str,
    measure: Callable[..., Value],
    paper: float | None = None,
    unit: str = "pp",
    is_small: bool = False,
) -> Claim:
    """`measure` takes the Gaps of each named constellation, all under the same reading."""
    key = f"{names[0]}.{key}"
    if obstacle := e.obstacle(names, [*_GEOMETRY, "link", "shadowing"]) or e.too_noisy(names):
        return Claim(key, text, paper, unit, {}, untested=obstacle)

    def under(readings: Callable[[str], Mapping[str, Gaps]]) -> dict[str, Value]:
        each = [readings(name) for name in names]
        shared = [reading for reading in each[0] if all(reading in gaps for gaps in each)]
        return {reading: measure(*(gaps[reading] for gaps in each)) for reading in shared}

    values = under(e.readings)
    untested = "" if values else "too little coverage at this latitude for the paper's errors"
    return Claim(key, text, paper, unit, values, is_small, untested, under(e.asides))


def coverage_claims(e: Evidence) -> Iterator[Claim]:
    for name, errors_pp in quoted.ERRORS_PP.items():
        at = f"at {quoted.THRESHOLDS_DB[name]:g} dB"
        for model, paper in errors_pp.items():
            text = f"{NAMES[name]}: error of {_MODELS[model]} {at}"
            # The other errors are offered as large, but Strela's as small beside Globalstar's.
            is_small = model == "rhm" or name == "strela"
            yield _claim(e, [name], model, text, partial(_error, model), paper, is_small=is_small)
        yield _claim(e, [name], "lead", f"{NAMES[name]}: RHM beats PPP, BPP and Cox {at}", _lead)
    text, paper_db = "Starlink: threshold of PPP's largest error", quoted.THRESHOLDS_DB["starlink"]
    yield _claim(
        e, ["starlink"], "worst", text, lambda g: Value(g.largest("ppp")[1]), paper_db, "dB"
    )
    for wide, narrow in quoted.WIDE_AND_NARROW:
        text = f"PPP, BPP and Cox miss {NAMES[wide]} by more than {NAMES[narrow]}"
        yield _claim(e, [wide, narrow], "missed-more", text, _least_excess)
        text = "the spread of altitude, not only its mean, drives the error (ppp-mean against rhm)"
        yield _claim(e, [wide], "spread-matters", f"{NAMES[wide]}: {text}", _spread_matters)


def nearest_claim(e: Evidence) -> Claim:
    table = where(e.tables["nearest"], constellation="starlink")

    def gap_km(model: str, density: str) -> float:
        """The area between the CDFs; their largest gap is below the shell, and so tells nothing."""
        ours, real = where(table, model=model, density=density), where(table, model="real")
        gap = np.abs(ours.cdf.to_numpy() - real.cdf.to_numpy())
        return float(np.trapezoid(gap, real.distance_km))

    unseen = "Starlink is never visible from this latitude" if table.empty else ""
    values = {}
    if not (untested := e.obstacle(["starlink"], _GEOMETRY) or unseen):
        less_km = min(gap_km(model, "census") for model in ("bpp", "cox"))
        ours, note = margin(less_km, gap_km("ppp", "matched"))
        note += "; only the direction is tested, and the paper says by much more"
        values[f"latitude={e.settings['latitude_deg']:g}"] = Value(ours, note)
    text = "BPP and Cox at the deployed count miss the nearest-distance CDF by more than PPP"
    return Claim("starlink.nearest", f"Starlink: {text}", None, "km", values, untested=untested)
