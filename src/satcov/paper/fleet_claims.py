"""The paper's claims on the constellations themselves: their counts and altitudes."""

from collections.abc import Iterator

from satcov.paper import quoted
from satcov.paper.evidence import Evidence, where
from satcov.paper.quoted import NAMES, QuotedAltitude
from satcov.paper.verdict import Claim, Value, margin

_MAJORITY_PERCENT = 50


def _count_claim(evidence: Evidence, name: str) -> Claim:
    """Shown beside the paper's count, and never judged."""
    values = {}
    untested = evidence.obstacle([name])
    if evidence.has(name):
        values[""] = Value(evidence.described(name, "selected"))
        untested = "a count of another date: the paper gives none"
    return Claim(
        key=f"{name}.count",
        claim=f"{NAMES[name]}: number of satellites",
        paper=quoted.COUNTS[name],
        unit="",
        values=values,
        untested=untested,
    )


def _altitude_claim(evidence: Evidence, stated: QuotedAltitude) -> Claim:
    name = stated.constellation
    values = {}
    untested = evidence.obstacle([name])
    if not untested:
        values[""] = Value(evidence.described(name, f"{stated.statistic}_altitude_km"))
    return Claim(
        key=f"{name}.{stated.statistic}-altitude",
        claim=f"{NAMES[name]}: {stated.words}",
        paper=stated.altitude_km,
        unit="km",
        values=values,
        untested=untested,
    )


def _band_claim(evidence: Evidence) -> Claim:
    low_km, high_km = quoted.STRELA_BAND_KM
    values = {}
    untested = evidence.obstacle(["strela"])
    if not untested:
        bins = where(evidence.tables["altitudes"], constellation="strela", form="empirical")
        inside_km = bins.high_km.clip(low_km, high_km) - bins.low_km.clip(low_km, high_km)
        share = float((inside_km * bins.density_per_km).sum())
        values[""] = margin(100 * share, _MAJORITY_PERCENT)
    return Claim(
        key="strela.band",
        claim=f"Strela: most satellites are within {low_km} to {high_km} km",
        unit="pp",
        values=values,
        untested=untested,
    )


def _spread_claim(evidence: Evidence, wide: str, narrow: str) -> Claim:
    values = {}
    untested = evidence.obstacle([wide, narrow])
    if not untested:
        wide_km = evidence.described(wide, "std_altitude_km")
        narrow_km = evidence.described(narrow, "std_altitude_km")
        values[""] = margin(wide_km, narrow_km)
    return Claim(
        key=f"{wide}.spreads-more",
        claim=f"{NAMES[wide]}'s altitudes spread more than {NAMES[narrow]}'s (standard deviation)",
        unit="km",
        values=values,
        untested=untested,
    )


def fleet_claims(evidence: Evidence) -> Iterator[Claim]:
    for name in quoted.COUNTS:
        yield _count_claim(evidence, name)
    for stated in quoted.ALTITUDES:
        yield _altitude_claim(evidence, stated)
    yield _band_claim(evidence)
    for wide, narrow in quoted.WIDE_AND_NARROW:
        yield _spread_claim(evidence, wide, narrow)
