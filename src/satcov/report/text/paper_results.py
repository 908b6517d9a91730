"""The verdicts on the paper's main results, in words."""

import pandas as pd

from satcov.paper.quoted import NAMES, THRESHOLDS_DB
from satcov.paper.verdict import FAILS, HOLDS, NOT_TESTED
from satcov.report.text.words import listed


def main_results(claims: pd.DataFrame) -> list[str]:
    """A few sentences, or none if the run has none of the paper's constellations."""
    by_key = claims.set_index("key")
    present = [name for name in NAMES if pd.notna(by_key.ours[f"{name}.count"])]

    def having(claim: str, verdict: str) -> list[str]:
        return [NAMES[name] for name in present if by_key.verdict[f"{name}.{claim}"] == verdict]

    lead_holds = having("lead", HOLDS)
    lead_fails = having("lead", FAILS)
    error_fails = having("rhm", FAILS)
    untested = having("rhm", NOT_TESTED)

    lines = []
    if lead_holds:
        lines.append(
            "The paper's main result, that RHM is more accurate than the models with one altitude, "
            f"holds for {listed(lead_holds)}."
        )
    lines += _one_example(by_key, present)
    failures = []
    if lead_fails:
        failures.append(f"RHM's advantage for {listed(lead_fails)}")
    if error_fails:
        failures.append(f"RHM's small error for {listed(error_fails)}")
    if failures:
        lines.append(f"As we read the paper, we do not reproduce {', nor '.join(failures)}.")
    if untested:
        lines.append(f"The paper is not tested for {listed(untested)}; claims.csv says why.")
    return lines


def _one_example(by_key: pd.DataFrame, present: list[str]) -> list[str]:
    """The paper's numbers beside ours, for the first constellation that has both."""
    for name in present:
        ppp = by_key.loc[f"{name}.ppp"].to_dict()
        rhm = by_key.loc[f"{name}.rhm"].to_dict()
        # Two numbers from different readings would not be a comparison.
        if rhm["verdict"] != NOT_TESTED and ppp["reading"] == rhm["reading"]:
            return [
                f"For {NAMES[name]}, the paper quotes errors at the one threshold of "
                f"{THRESHOLDS_DB[name]:g} dB: {ppp['paper']} pp for PPP and {rhm['paper']} pp for "
                f"RHM. At that threshold we find {ppp['ours']:.1f} and {rhm['ours']:.1f} pp, while "
                "the errors above are the largest over all thresholds."
            ]
    return []
