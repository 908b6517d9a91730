import math
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from satcov.validation.real import Sampling, simulate_real
from scipy import special

from satcov import Link
from satcov.orbits.propagate import AgeLimits, propagate
from satcov.validation import scores
from satcov.validation.curves import Case, Curve, threshold_grid_db

GRID_DB = threshold_grid_db(-50, 30)


def rayleigh(model, mean_db, visible=1.0, density="census"):
    values = visible * np.exp(-(10 ** ((GRID_DB - mean_db) / 10)))
    return Curve(0.0, "", model, density, GRID_DB, values, values * 0 + 0.001, values * 0)


def test_rates_of_a_rayleigh_link_have_their_closed_forms():
    curve = rayleigh("real", 10)
    expected = math.exp(0.1) * special.exp1(0.1) / math.log(2)
    assert scores.spectral_efficiency_bps_hz(curve) == pytest.approx(expected, rel=1e-3)
    assert scores.sinr_exceeded_db(curve, 0.95) == pytest.approx(
        10 + 10 * math.log10(-math.log(0.95)), abs=0.01
    )
    assert math.isnan(scores.sinr_exceeded_db(rayleigh("real", 10, visible=0.9), 0.95))


def test_errors_drift_and_the_simplest_model_on_curves_with_known_gaps():
    models = [
        rayleigh(name, 0, share) for name, share in (("rhm", 0.9), ("ppp", 0.8), ("cox", 0.895))
    ]
    real, later = rayleigh("real", 0, 0.9, ""), rayleigh("real", 0, 0.92, "")
    comparisons = list(scores.compare("c", [real], [later], models))
    errors, holdout = scores.error_table(comparisons), scores.holdout_table(comparisons)
    assert list(errors.max_error_pp) == pytest.approx([0, 10, 0.5], abs=0.01)
    assert list(holdout.max_error_pp) == pytest.approx([2, 12, 2.5], abs=0.01)
    assert list(holdout.drift_pp) == pytest.approx([2, 2, 2], abs=0.01)
    assert list(errors.noise_pp) == pytest.approx([0.1] * 3)
    picks = pd.concat(scores.simplest_table(errors, holdout, limit) for limit in (20, 1, 0.1, -1))
    assert list(picks.model) == ["ppp", "cox", "rhm", "none"]


def test_the_standard_error_covers_the_scatter_between_samplings_of_one_day(members, tmp_path):
    curves, case = [], Case(37.57, "", Link(1e-6, 0.01))
    for seed in range(16):
        start = datetime(2025, 4, 19) + timedelta(seconds=7 * seed)
        flown = propagate(
            members["globalstar"], start, 720, AgeLimits(30, 7), tmp_path / "s", days=1
        )
        curves += simulate_real("g", flown.snapshots, 0, 10, [case], Sampling(seed, 24 + seed, 2))
    scatter = np.std([curve.at(-6) for curve in curves], ddof=1)
    stated = np.mean([curve.errors_at(np.array(-6))[0] for curve in curves])
    assert 0.7 * scatter < stated < 3 * scatter


def test_a_site_gets_the_same_curve_whatever_else_is_surveyed(members, tmp_path):
    flown = propagate(
        members["oneweb"], datetime(2025, 4, 19), 24, AgeLimits(30, 7), tmp_path / "s"
    )
    cases = [Case(latitude, "", Link(6e-6, 0.01)) for latitude in (80, 10)]
    alone, together, reseeded = (
        simulate_real("o", flown.snapshots, 0, 15, chosen, Sampling(seed, 64, 2))[-1].at(-10)
        for chosen, seed in ((cases[1:], 1), (cases, 1), (cases, 2))
    )
    assert alone == together != reseeded
