"""The paper's claims on its own formulas, against simulation of its own model."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from satcov.models.poisson import rhm
from satcov.paper import quoted
from satcov.paper.evidence import Evidence, where
from satcov.paper.theory import HEIGHTS, PAPER_THRESHOLD_DB, SATELLITES, SKIES
from satcov.paper.verdict import Claim, Value, margin
from satcov.radio.fading import SHADOWING, Gamma
from satcov.radio.link import Link
from satcov.scoring.evaluate import simulate_coverage

# The paper does not say which fading its simulation draws.
_TRUE, _GAMMA = "simulated Shadowed-Rician fading", "simulated Gamma fading"
_LIMIT_IS_OURS = "the paper gives no number, so the limit is ours"


def _gamma(shadowing: str) -> Gamma:
    return SHADOWING[shadowing].gamma_fit().with_integer_shape()


def _curves(accuracy: pd.DataFrame, shadowing: str) -> pd.DataFrame:
    return where(accuracy, shadowing=shadowing).pivot_table("coverage", "threshold_db", "method")


def with_gamma_simulation(
    accuracy: pd.DataFrame, link: Link, mask_deg: float, seed: int
) -> pd.DataFrame:
    """The accuracy table, and a simulation under the fading that Theorem 1 assumes."""
    model, parts = rhm(SATELLITES, HEIGHTS, mask_deg), [accuracy]
    for name in SHADOWING:
        gamma, rows = _gamma(name), where(accuracy, shadowing=name, method="gamma")
        drawn = simulate_coverage(
            model, replace(link, fading=gamma), rows.threshold_db, SKIES, seed
        )
        parts.append(rows.assign(method="gamma simulation", coverage=drawn))
    return pd.concat(parts)


def _largest_pp(gap: ArrayLike) -> float:
    return 100 * float(np.abs(gap).max())


def _worst(gaps: Mapping[str, ArrayLike], *notes: str) -> Value:
    gaps_pp = {name: _largest_pp(gap) for name, gap in gaps.items()}
    each = ", ".join(f"{name} {gap_pp:.1f}" for name, gap_pp in gaps_pp.items())
    return Value(max(gaps_pp.values()), "; ".join([each, *notes]))


def _gamma_fit_claim(fading: pd.DataFrame) -> Claim:
    refitted, kept = {}, {}
    for name, law in SHADOWING.items():
        rows = where(fading, shadowing=name)
        unscaled = Gamma(_gamma(name).shape, law.gamma_fit().scale)
        refitted[name] = rows.gamma_cdf - rows.shadowed_rician_cdf
        kept[name] = unscaled.cdf(rows.power) - rows.shadowed_rician_cdf
    values = {
        "η refitted": _worst(refitted, _LIMIT_IS_OURS),
        "η kept": _worst(kept, _LIMIT_IS_OURS),
    }
    text = "The Gamma CDF with a whole α tracks Shadowed-Rician (largest gap)"
    return Claim("gamma-fit", text, 0, "pp", values, is_small=True)


def _coverage_formula_claims(accuracy: pd.DataFrame) -> Iterator[Claim]:
    curves = {name: _curves(accuracy, name) for name in SHADOWING}
    theorem = {
        reading: _worst({name: c["gamma"] - c[simulation] for name, c in curves.items()})
        for reading, simulation in ((_TRUE, "simulation"), (_GAMMA, "gamma simulation"))
    }
    text = "Theorem 1 matches simulation (largest gap)"
    yield Claim("theorem-1", text, 0, "pp", theorem, is_small=True)

    def corollary(name: str, baseline: str) -> Value:
        gap = curves[name]["alzer"] - curves[name][baseline]
        note = f"at most {_largest_pp(gap):.1f} over all thresholds"
        return Value(_largest_pp(gap[PAPER_THRESHOLD_DB]), note)

    # Each analytic baseline is what a simulation of that fading converges to.
    baselines, error = {_TRUE: "exact", _GAMMA: "gamma"}, "error of Corollary 1 at 3 dB"
    for name, paper in quoted.COROLLARY_ERRORS_PP.items():
        values = {reading: corollary(name, baseline) for reading, baseline in baselines.items()}
        text = f"{name} (α = {_gamma(name).shape:g}): {error}"
        yield Claim(f"corollary-1.{name}", text, paper, "pp", values, is_small=True)
    growth = {
        reading: margin(corollary("ILS", baseline).ours, corollary("FHS", baseline).ours)
        for reading, baseline in baselines.items()
    }
    yield Claim("corollary-1.grows", f"The {error} grows from α = 1 to α = 3", None, "pp", growth)


def analysis_claims(e: Evidence) -> Iterator[Claim]:
    def unless(claim: Claim, *aspects: str) -> Claim:
        # The formulas are checked on Starlink's link and mask, whatever the run's constellations.
        departure = e.departure("starlink", aspects)
        return replace(claim, values={}, untested=departure) if departure else claim

    lemma = e.tables["lemma2"]
    values = {"": Value(_largest_pp(lemma.cdf - lemma.simulated_cdf))}
    text = "Lemma 2, as corrected, matches simulation (largest CDF gap)"
    yield unless(Claim("lemma-2", text, 0, "pp", values, is_small=True), "mask")
    yield _gamma_fit_claim(e.tables["fading"])
    for claim in _coverage_formula_claims(e.tables["accuracy"]):
        yield unless(claim, "mask", "link", "scenario")
