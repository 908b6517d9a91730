"""Each number and comparison that the paper states, beside ours, with a verdict by one rule."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from satcov.radio.fading import SHADOWING
from satcov.validation.theory import PAPER_THRESHOLD_DB

RULE = (
    "A number holds if ours is within 10% of the paper's, or within 1 pp if that is more. "
    "A comparison is taken as a difference, and holds if that is above 0, or above 1 pp."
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
WIDE_AND_NARROW = (("starlink", "oneweb"), ("globalstar", "strela"))


class Claim(NamedTuple):
    """`paper` is None for a comparison, whose `ours` is the difference that should be positive."""

    claim: str
    paper: float | None
    ours: float
    unit: str

    @property
    def verdict(self) -> str:
        if math.isnan(self.ours):
            return "not tested"
        floor = FLOOR_PP if self.unit == "pp" else 0
        if self.paper is None:
            return "holds" if self.ours > floor else "fails"
        allowed = max(RELATIVE_TOLERANCE * abs(self.paper), floor)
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

    def approximation_gap_pp(self, shadowing: str, method: str) -> "pd.Series[float]":
        """By threshold, against the exact curve, which is what a simulation converges to."""
        table = _where(self.tables["accuracy"], shadowing=shadowing)
        curves = table.pivot_table("coverage", "threshold_db", "method")
        return 100 * (curves[method] - curves["exact"]).abs()


def _coverage_claims(e: Evidence) -> Iterator[Claim]:
    for name, (threshold_db, quoted) in PAPER_ERRORS.items():
        ours = {model: e.error_pp(name, model) for model in MODEL_NAMES}
        at = f"at {threshold_db:g} dB"
        for (model, label), paper in zip(MODEL_NAMES.items(), quoted, strict=True):
            yield Claim(f"{NAMES[name]}: error of {label} {at}", paper, ours[model], "pp")
        lead = min(ours["ppp"], ours["bpp"], ours["cox"]) - ours["rhm"]
        yield Claim(f"{NAMES[name]}: RHM beats PPP, BPP and Cox {at}", None, lead, "pp")
    where_db = e.largest("starlink", "ppp", "at_threshold_db")
    yield Claim("Starlink: threshold of PPP's largest error", 11, where_db, "dB")
    for wide, narrow in WIDE_AND_NARROW:
        excess = e.error_pp(wide, "ppp") - e.error_pp(narrow, "ppp")
        yield Claim(f"PPP misses {NAMES[wide]} by more than {NAMES[narrow]}", None, excess, "pp")
        gain = e.largest(wide, "ppp-mean") - e.largest(wide, "rhm")
        text = "the spread of altitude, not only its mean, drives the error (ppp-mean less rhm)"
        yield Claim(f"{NAMES[wide]}: {text}", None, gain, "pp")
    for model in ("bpp", "cox"):
        excess = e.nearest_gap_km(model, "census") - e.nearest_gap_km("ppp", "matched")
        text = "at the deployed count misses the nearest-distance CDF by more than PPP"
        yield Claim(f"Starlink: {MODEL_NAMES[model]} {text}", None, excess, "km")


def _constellation_claims(e: Evidence) -> Iterator[Claim]:
    for name, count in PAPER_COUNTS.items():
        yield Claim(
            f"{NAMES[name]}: number of satellites", count, e.described(name, "selected"), ""
        )
    for name, statistic, text, paper in PAPER_ALTITUDES_KM:
        ours = e.described(name, f"{statistic}_altitude_km")
        yield Claim(f"{NAMES[name]}: {text}", paper, ours, "km")
    bins = _where(e.tables["altitudes"], constellation="strela", form="empirical")
    inside_km = bins.high_km.clip(1300, 1500) - bins.low_km.clip(1300, 1500)
    share = float((inside_km * bins.density_per_km).sum()) if len(bins) else math.nan
    text = "Strela: more satellites are within 1300 to 1500 km than outside"
    yield Claim(text, None, 100 * (2 * share - 1), "pp")
    for wide, narrow in WIDE_AND_NARROW:
        excess = e.described(wide, "std_altitude_km") - e.described(narrow, "std_altitude_km")
        text = f"{NAMES[wide]}'s altitudes spread more than {NAMES[narrow]}'s (standard deviation)"
        yield Claim(text, None, excess, "km")


def _analysis_claims(e: Evidence) -> Iterator[Claim]:
    lemma = e.tables["lemma2"]
    gap_pp = 100 * float((lemma.cdf - lemma.simulated_cdf).abs().max())
    yield Claim("Lemma 2, as corrected, matches simulation (largest CDF gap)", 0, gap_pp, "pp")
    alzer_pp = {}
    for shadowing, paper in PAPER_ALZER_PP.items():
        case = f"{shadowing} (α = {SHADOWING[shadowing].gamma_fit().with_integer_shape().shape})"
        largest = float(e.approximation_gap_pp(shadowing, "gamma").max())
        yield Claim(f"{case}: Theorem 1's largest error is negligible", 0, largest, "pp")
        alzer_pp[shadowing] = float(e.approximation_gap_pp(shadowing, "alzer")[PAPER_THRESHOLD_DB])
        yield Claim(f"{case}: error of Corollary 1 at 3 dB", paper, alzer_pp[shadowing], "pp")
    growth = alzer_pp["ILS"] - alzer_pp["FHS"]
    yield Claim("Corollary 1's error at 3 dB grows from α = 1 to α = 3", None, growth, "pp")


def claim_table(tables: Mapping[str, pd.DataFrame], latitude_deg: float) -> pd.DataFrame:
    e = Evidence(tables, latitude_deg)
    claims = [*_coverage_claims(e), *_constellation_claims(e), *_analysis_claims(e)]
    rows = [
        [c.claim, "> 0" if c.paper is None else f"{c.paper:g}", c.ours, c.verdict, c.unit]
        for c in claims
    ]
    return pd.DataFrame(rows, columns=["claim", "paper", "ours", "verdict", "unit"])
