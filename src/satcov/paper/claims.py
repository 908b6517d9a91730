"""Each number and comparison that the paper states, beside ours, and its main results in words."""

from collections.abc import Sequence

import pandas as pd

from satcov.paper.analysis_claims import analysis_claims
from satcov.paper.coverage_claims import coverage_claims, nearest_claim
from satcov.paper.evidence import Evidence
from satcov.paper.fleet_claims import fleet_claims
from satcov.paper.quoted import NAMES
from satcov.paper.verdict import FAILS, HOLDS, NOT_TESTED, RULE

__all__ = ["RULE", "claim_table", "main_results"]


def claim_table(e: Evidence) -> pd.DataFrame:
    claims = [*coverage_claims(e), nearest_claim(e), *fleet_claims(e), *analysis_claims(e)]
    return pd.DataFrame([claim.row() for claim in claims])


def _listed(names: Sequence[str]) -> str:
    *others, last = (NAMES[name] for name in names)
    return f"{', '.join(others)} and {last}" if others else last


def main_results(claims: pd.DataFrame) -> list[str]:
    """At most four sentences, or none if the run has none of the paper's constellations."""
    rows = {row["key"]: row for row in claims.to_dict("records")}
    present = [name for name in NAMES if pd.notna(rows[f"{name}.count"]["ours"])]

    def having(key: str, verdict: str) -> list[str]:
        return [name for name in present if rows[f"{name}.{key}"]["verdict"] == verdict]

    lines = []
    if led := having("lead", HOLDS):
        lines.append(
            f"The paper's main result, that RHM beats one shell, holds for {_listed(led)}."
        )
    for name in present:
        ppp, rhm = rows[f"{name}.ppp"], rows[f"{name}.rhm"]
        # Two numbers from different readings would not be a comparison.
        if rhm["verdict"] != NOT_TESTED and ppp["reading"] == rhm["reading"]:
            lines.append(
                f"For {NAMES[name]}, the paper has PPP off by {ppp['paper']} pp and RHM by "
                f"{rhm['paper']}; we find {ppp['ours']:.1f} and {rhm['ours']:.1f}, in sample."
            )
            break
    failed = {"lead": having("lead", FAILS), "small error": having("rhm", FAILS)}
    if failed["lead"] == failed["small error"]:
        failed = {"lead and small error": failed["lead"]}
    if parts := [f"{what} for {_listed(names)}" for what, names in failed.items() if names]:
        lines.append(f"Not reproduced under our reading: RHM's {'; its '.join(parts)}.")
    if untested := having("rhm", NOT_TESTED):
        lines.append(f"The paper is not tested for {_listed(untested)}; claims.csv says why.")
    return lines
