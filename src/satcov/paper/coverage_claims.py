"""The paper's claims on how well each model follows a real constellation."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from satcov.paper import quoted
from satcov.paper.evidence import Evidence, Gaps, where
from satcov.paper.quoted import NAMES
from satcov.paper.verdict import Claim, Value, margin

_ABBREVIATIONS = {"ppp": "PPP", "bpp": "BPP", "cox": "Cox", "rhm": "RHM"}
_SINGLE_SHELL = ("ppp", "bpp", "cox")
# The settings that must be the paper's for a claim on distances, and for one on coverage.
_GEOMETRY = ("mask", "nominal altitude", "scenario")
_GEOMETRY_AND_LINK = (*_GEOMETRY, "link", "shadowing")

# A measure takes the Gaps of each constellation that its claim names, all under one reading.
Measure = Callable[..., Value]


def _error(model: str, gaps: Gaps) -> Value:
    return Value(gaps.error_pp(model))


def _lead_of_rhm(gaps: Gaps) -> Value:
    best_single_shell_pp = min(gaps.error_pp(model) for model in _SINGLE_SHELL)
    return margin(best_single_shell_pp, gaps.error_pp("rhm"))


def _worst_threshold_of_ppp(gaps: Gaps) -> Value:
    return Value(gaps.largest("ppp").threshold_db)


def _least_excess(wide: Gaps, narrow: Gaps) -> Value:
    """By how much more a single shell misses the wide constellation, for the closest model."""
    excess = {x: margin(wide.error_pp(x), narrow.error_pp(x)) for x in _SINGLE_SHELL}
    closest = min(excess, key=lambda model: excess[model].ours)
    note = f"least for {_ABBREVIATIONS[closest]}, {excess[closest].note}"
    return Value(excess[closest].ours, note)


def _gain_from_spread(gaps: Gaps) -> Value:
    return margin(gaps.largest("ppp-mean").error_pp, gaps.largest("rhm").error_pp)


def _measured(measure: Measure, by_fleet: Sequence[Mapping[str, Gaps]]) -> dict[str, Value]:
    """Under each reading that every one of the constellations has."""
    values = {}
    for reading in by_fleet[0]:
        if all(reading in readings for readings in by_fleet):
            values[reading] = measure(*(readings[reading] for readings in by_fleet))
    return values


def _tested(claim: Claim, evidence: Evidence, names: Sequence[str], measure: Measure) -> Claim:
    """The claim with our values, or with the reason why this run cannot test it."""
    obstacle = evidence.obstacle(names, _GEOMETRY_AND_LINK) or evidence.too_noisy(names)
    if obstacle:
        return replace(claim, untested=obstacle)
    values = _measured(measure, [evidence.readings(name) for name in names])
    if not values:
        reason = "too little coverage at this latitude for the paper's errors"
        return replace(claim, untested=reason)
    asides = _measured(measure, [evidence.asides(name) for name in names])
    return replace(claim, values=values, asides=asides)


def _error_claims(evidence: Evidence, name: str) -> Iterator[Claim]:
    at = f"at {quoted.THRESHOLDS_DB[name]:g} dB"
    for model, paper_pp in quoted.ERRORS_PP[name].items():
        claim = Claim(
            key=f"{name}.{model}",
            claim=f"{NAMES[name]}: error of {_ABBREVIATIONS[model]} {at}",
            paper=paper_pp,
            unit="pp",
            # The other errors are offered as large, but Strela's as small beside Globalstar's.
            is_small=model == "rhm" or name == "strela",
        )
        yield _tested(claim, evidence, [name], partial(_error, model))
    text = f"{NAMES[name]}: RHM beats PPP, BPP and Cox {at}"
    yield _tested(Claim(key=f"{name}.lead", claim=text, unit="pp"), evidence, [name], _lead_of_rhm)


def _spread_claims(evidence: Evidence, wide: str, narrow: str) -> Iterator[Claim]:
    text = f"PPP, BPP and Cox miss {NAMES[wide]} by more than {NAMES[narrow]}"
    claim = Claim(key=f"{wide}.missed-more", claim=text, unit="pp")
    yield _tested(claim, evidence, [wide, narrow], _least_excess)

    text = "the spread of altitude, not only its mean, drives the error (ppp-mean against rhm)"
    claim = Claim(key=f"{wide}.spread-matters", claim=f"{NAMES[wide]}: {text}", unit="pp")
    yield _tested(claim, evidence, [wide], _gain_from_spread)


def coverage_claims(evidence: Evidence) -> Iterator[Claim]:
    for name in quoted.ERRORS_PP:
        yield from _error_claims(evidence, name)
    claim = Claim(
        key="starlink.worst",
        claim="Starlink: threshold of PPP's largest error",
        paper=quoted.THRESHOLDS_DB["starlink"],
        unit="dB",
    )
    yield _tested(claim, evidence, ["starlink"], _worst_threshold_of_ppp)
    for wide, narrow in quoted.WIDE_AND_NARROW:
        yield from _spread_claims(evidence, wide, narrow)


def nearest_claim(evidence: Evidence) -> Claim:
    text = "BPP and Cox at the deployed count miss the nearest-distance CDF by more than PPP"
    claim = Claim(key="starlink.nearest", claim=f"Starlink: {text}", unit="km")
    obstacle = evidence.obstacle(["starlink"], _GEOMETRY)
    if obstacle:
        return replace(claim, untested=obstacle)
    table = where(evidence.tables["nearest"], constellation="starlink")
    if table.empty:
        return replace(claim, untested="Starlink is never visible from this latitude")

    def gap_km(model: str, density: str) -> float:
        """The area between the CDFs; their largest gap is below the shell, and so tells nothing."""
        real = where(table, model="real")
        modelled = where(table, model=model, density=density)
        gap = np.abs(modelled.cdf.to_numpy() - real.cdf.to_numpy())
        return float(np.trapezoid(gap, real.distance_km))

    smaller_gap_km = min(gap_km("bpp", "census"), gap_km("cox", "census"))
    excess = margin(smaller_gap_km, gap_km("ppp", "matched"))
    note = f"{excess.note}; only the direction is tested, and the paper says by much more"
    reading = f"latitude={evidence.settings['latitude_deg']:g}"
    return replace(claim, values={reading: Value(excess.ours, note)})
