"""Each number and comparison that the paper states, beside ours, with a verdict by one rule."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from satcov.paper.theory import PAPER_THRESHOLD_DB

RULE = (
    "A number holds if ours is within 10% of the paper's, or within 1 pp if that is more. "
    "A comparison is taken as a difference, and holds if that is above 0 km or 1 pp."
)
RELATIVE_TOLERANCE = 0.10
FLOOR_PP = 1.0

NAMES = {"starlink": "Starlink", "oneweb": "OneWeb", "globalstar": "Globalstar", "strela": "Strela"}
MODEL_NAMES = {"ppp": "PPP", "bpp": "BPP", "cox": "Cox", "rhm": "RHM"}
# The paper's Section IV-B: a threshold in dB, then the errors of PPP, BPP, Cox and RHM there.
PAPER_ERRORS = {
    "starlink": (11.0, (24.0, 23.6, 26.0, 0.9)),
    "oneweb": (-8.6, (10.7, 10.5, 16.8, 0.6)),
    "globalstar": (-3.5, (17.0, 16.5, 11.4, 0.9)),
    "strela": (-3.5, (5.8, 5.2, 3.1, 0.9)),
}
PAPER_COUNTS = {"starlink": 8245, "oneweb": 648, "globalstar": 85, "strela": 565}  # Table I
PAPER_ALZER_PP = {"FHS": 1.9, "AS": 3.7, "ILS": 2.5}  # Section IV-C
PAPER_ALTITUDES_KM = (  # Section IV-A
    ("starlink", "p01", "lowest altitude (1st percentile)", 350),
    ("starlink", "p99", "highest altitude (99th percentile)", 580),
    ("oneweb", "p50", "typical altitude (median)", 1200),
    ("globalstar", "p01", "lowest altitude (1st percentile)", 1400),
    ("globalstar", "p99", "highest altitude (99th percentile)", 2200),
    ("globalstar", "mean", "mean altitude", 1400),
    ("strela", "mean", "mean altitude", 1400),
)
SINGLE_SHELL = ("ppp", "bpp", "cox")
WIDE_AND_NARROW = (("starlink", "oneweb"), ("globalstar", "strela"))


class Claim(NamedTuple):
    """`paper` is None for a comparison, whose `ours` is the difference that should be positive."""

    claim: str
    paper: float | None
    ours: float
    unit: str
    detail: str = ""

    @property
    def floor(self) -> float:
        return FLOOR_PP if self.unit == "pp" else 0

    @property
    def verdict(self) -> str:
        if math.isnan(self.ours):
            return "not tested"
        if self.paper is None:
            return "holds" if self.ours > self.floor else "fails"
        allowed = max(RELATIVE_TOLERANCE * abs(self.paper), self.floor)
        return "holds" if abs(self.ours - self.paper) <= allowed else "fails"


def _where(table: pd.DataFrame, **wanted: object) -> pd.DataFrame:
    return table[(table[list(wanted)] == pd.Series(wanted)).all(axis=1)]


def _one(table: pd.DataFrame, column: str, **wanted: object) -> float:
    values = _where(table, **wanted)[column]
    return float(values.iloc[0]) if len(values) else math.nan


@dataclass(frozen=True)
class Evidence:
    """Look-ups in a run's tables. Each gives NaN where the run lacks the constellation."""

    tables: Mapping[str, pd.DataFrame]
    latitude_deg: float

    def error_pp(self, name: str, model: str) -> float:
        """At the paper's threshold for that constellation, with a matched density."""
        site = _where(self.tables["coverage"], constellation=name, latitude_deg=self.latitude_deg)
        if site.empty:
            return math.nan
        curves = _where(site, model="real"), _where(site, model=model, density="matched")
        real, ours = (np.interp(PAPER_ERRORS[name][0], c.threshold_db, c.coverage) for c in curves)
        return float(100 * abs(ours - real))

    def largest(self, name: str, model: str, column: str = "max_error_pp") -> float:
        site = _where(self.tables["errors"], constellation=name, latitude_deg=self.latitude_deg)
        return _one(site, column, model=model, density="matched")

    def described(self, name: str, column: str) -> float:
        return _one(self.tables["constellations"], column, constellation=name, status="ok")

    def nearest_gap_km(self, model: str, density: str) -> float:
        """The area between the CDFs; their largest gap is below the shell, and so tells nothing."""
        table = _where(self.tables["nearest"], constellation="starlink")
        if table.empty:
            return math.nan
        ours, real = _where(table, model=model, density=density), _where(table, model="real")
        gap = np.abs(ours.cdf.to_numpy() - real.cdf.to_numpy())
        return float(np.trapezoid(gap, real.distance_km))

    def method_gap_pp(self, shadowing: str, method: str, baseline: str) -> "pd.Series[float]":
        """By threshold. An analytic baseline is what a simulation of that fading converges to."""
        table = _where(self.tables["accuracy"], shadowing=shadowing)
        curves = table.pivot_table("coverage", "threshold_db", "method")
        return 100 * (curves[method] - curves[baseline]).abs()


def _more(claim: str, larger: float, smaller: float, unit: str) -> Claim:
    return Claim(claim, None, larger - smaller, unit, f"{larger:.1f} against {smaller:.1f}")


def _coverage_claims(e: Evidence) -> Iterator[Claim]:
    for name, (threshold_db, quoted) in PAPER_ERRORS.items():
        ours = {model: e.error_pp(name, model) for model in MODEL_NAMES}
        at = f"at {threshold_db:g} dB"
        for (model, label), paper in zip(MODEL_NAMES.items(), quoted, strict=True):
            yield Claim(f"{NAMES[name]}: error of {label} {at}", paper, ours[model], "pp")
        best = min(ours[model] for model in SINGLE_SHELL)
        yield _more(f"{NAMES[name]}: RHM beats PPP, BPP and Cox {at}", best, ours["rhm"], "pp")
    where_db = e.largest("starlink", "ppp", "at_threshold_db")
    yield Claim("Starlink: threshold of PPP's largest error", 11, where_db, "dB")
    for wide, narrow in WIDE_AND_NARROW:
        for model in SINGLE_SHELL:
            text = f"{MODEL_NAMES[model]} misses {NAMES[wide]} by more than {NAMES[narrow]}"
            yield _more(text, e.error_pp(wide, model), e.error_pp(narrow, model), "pp")
        text = "the spread of altitude, not only its mean, drives the error (ppp-mean against rhm)"
        yield _more(
            f"{NAMES[wide]}: {text}", e.largest(wide, "ppp-mean"), e.largest(wide, "rhm"), "pp"
        )


def _nearest_claims(e: Evidence) -> Iterator[Claim]:
    ppp_km = e.nearest_gap_km("ppp", "matched")
    for model in ("bpp", "cox"):
        text = "at the deployed count misses the nearest-distance CDF by more than PPP"
        yield _more(
            f"Starlink: {MODEL_NAMES[model]} {text}",
            e.nearest_gap_km(model, "census"),
            ppp_km,
            "km",
        )
    text = "Starlink: PPP misses the nearest-distance CDF by more than RHM"
    yield _more(text, ppp_km, e.nearest_gap_km("rhm", "matched"), "km")


def _constellation_claims(e: Evidence) -> Iterator[Claim]:
    for name, count in PAPER_COUNTS.items():
        yield Claim(
            f"{NAMES[name]}: number of satellites", count, e.described(name, "selected"), ""
        )
    for name, statistic, text, paper in PAPER_ALTITUDES_KM:
        ours = e.described(name, f"{statistic}_altitude_km")
        yield Claim(f"{NAMES[name]}: {text}", paper, ours, "km")
    ratio = e.described("globalstar", "mean_altitude_km") / e.described(
        "strela", "mean_altitude_km"
    )
    yield Claim("Globalstar and Strela have a similar mean altitude (ratio)", 100, 100 * ratio, "%")
    bins = _where(e.tables["altitudes"], constellation="strela", form="empirical")
    inside_km = bins.high_km.clip(1300, 1500) - bins.low_km.clip(1300, 1500)
    inside_pp = 100 * float((inside_km * bins.density_per_km).sum()) if len(bins) else math.nan
    yield _more("Strela: most satellites are within 1300 to 1500 km", inside_pp, 50, "pp")
    for pair in WIDE_AND_NARROW:
        wide_km, narrow_km = (e.described(name, "std_altitude_km") for name in pair)
        text = f"{NAMES[pair[0]]}'s altitudes spread more than {NAMES[pair[1]]}'s"
        yield _more(f"{text} (standard deviation)", wide_km, narrow_km, "km")


def _analysis_claims(e: Evidence) -> Iterator[Claim]:
    lemma = e.tables["lemma2"]
    gap_pp = 100 * float((lemma.cdf - lemma.simulated_cdf).abs().max())
    yield Claim("Lemma 2, as corrected, matches simulation (largest CDF gap)", 0, gap_pp, "pp")
    cases = {}
    for shadowing, rows in e.tables["fading"].groupby("shadowing", sort=False):
        case = cases[str(shadowing)] = f"{shadowing} (α = {rows.alpha.iloc[0]:g})"
        gap_pp = 100 * float((rows.gamma_cdf - rows.shadowed_rician_cdf).abs().max())
        yield Claim(f"{case}: the Gamma CDF tracks Shadowed-Rician (largest gap)", 0, gap_pp, "pp")
        gap_pp = float(e.method_gap_pp(str(shadowing), "gamma", "exact").max())
        yield Claim(f"{case}: Theorem 1's error under true fading is negligible", 0, gap_pp, "pp")
    # The paper does not say which fading its simulation draws, so both are tried.
    for baseline, fading in (("exact", "under true fading"), ("gamma", "under Gamma fading")):
        ours = {s: float(e.method_gap_pp(s, "alzer", baseline)[PAPER_THRESHOLD_DB]) for s in cases}
        text = f"error of Corollary 1 at 3 dB {fading}"
        for shadowing, paper in PAPER_ALZER_PP.items():
            yield Claim(f"{cases[shadowing]}: {text}", paper, ours[shadowing], "pp")
        yield _more(f"The {text} grows from α = 1 to α = 3", ours["ILS"], ours["FHS"], "pp")


def claim_table(tables: Mapping[str, pd.DataFrame], latitude_deg: float) -> pd.DataFrame:
    evidence = Evidence(tables, latitude_deg)
    groups = _coverage_claims, _nearest_claims, _constellation_claims, _analysis_claims
    rows = [
        [
            c.claim,
            f"> {c.floor:g}" if c.paper is None else f"{c.paper:g}",
            *(c.ours, c.verdict, c.unit),
            "" if math.isnan(c.ours) else c.detail,
        ]
        for group in groups
        for c in group(evidence)
    ]
    return pd.DataFrame(rows, columns=["claim", "paper", "ours", "verdict", "unit", "detail"])
