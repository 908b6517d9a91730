"""Each number and comparison that the paper states, beside ours."""

import pandas as pd

from satcov.paper.analysis_claims import analysis_claims
from satcov.paper.coverage_claims import coverage_claims, nearest_claim
from satcov.paper.evidence import Evidence
from satcov.paper.fleet_claims import fleet_claims


def claim_table(evidence: Evidence) -> pd.DataFrame:
    claims = [
        *coverage_claims(evidence),
        nearest_claim(evidence),
        *fleet_claims(evidence),
        *analysis_claims(evidence),
    ]
    return pd.DataFrame([claim.row() for claim in claims])
