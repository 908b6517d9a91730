"""Analytic coverage of any process, from its generating functional.

The functional gives the Laplace transform of the interference, for each cell that may serve.
Inverting it gives the margin over interference and noise, and the serving link's fading is then
one convolution. docs/models.md gives the steps.
"""

import math
from dataclasses import replace

import numpy as np

from satcov.analysis.inversion import OCTAVE_DB, POWER_STEP_DB, Interference, Inversion, faintest
from satcov.analysis.ranking import Cells, cut, why_not_analytic
from satcov.errors import SatcovError, require, require_number
from satcov.geometry.arrays import Complex, Float64, sums_by
from satcov.models.process import Process
from satcov.radio.fading import AlzerBound, AnyLaw, Gamma, ShadowedRician
from satcov.radio.fading_table import COARSEST_DB, tabulated
from satcov.radio.histogram import Histogram
from satcov.radio.link import Link
from satcov.radio.sinr_law import SinrLaw

METHODS = ("exact", "gamma", "alzer")
CELLS = 100
_MOST_CELLS = 1500  # more change nothing
_SILENT = 1e-5  # a floor under h, which we divide by: as if so many interferers were off
_DROWNING = 1e30  # noise, over interference, beyond which more of it changes nothing
_MAX_BINS = 16_384  # of the interference's law, above which its grid is made coarser
_FAINT_SHARE = 1 / 32  # of the faintest interference that matters, for one interferer's floor
_TOLERANCE = 1e-5  # of the inversion, on the coarsest grid
_NEPERS_PER_DB = math.log(10) / 10


def interferer_law(link: Link, method: str) -> AnyLaw:
    require(method in METHODS, "method", method, "exact, gamma or alzer")
    if method == "exact":
        return link.fading
    if not isinstance(link.fading, ShadowedRician | Gamma):
        raise SatcovError(f"method is {method!r}, which needs Shadowed-Rician or Gamma fading.")
    return link.fading.gamma_fit().with_integer_shape()


def _band_shares(cells: Cells, shares: Float64, bands: int) -> Float64:
    """[group, band]."""
    index = cells.group * bands + cells.atoms.band
    return sums_by(index, shares, cells.groups * bands).reshape(-1, bands)


def _without_faint(fading: Histogram, floor_db: float) -> Histogram:
    """The same mean, with all below the floor either at it or silent. That saves much work."""
    cut_at = int(np.clip(floor_db / fading.step_db - fading.first, 0, fading.mass.shape[1] - 1))
    mass = fading.mass[:, cut_at:].copy()
    mass[:, 0] += fading.mass[:, :cut_at] @ 10 ** (np.arange(-cut_at, 0) * fading.step_db / 10)
    return Histogram(fading.first + cut_at, fading.step_db, mass)


def _unit_db(cells: Cells, link: Link, mean_power_db: Float64) -> float:
    """The power at which the inversion starts: the mean interference, given that there is some.

    `mean_power_db` is by [lobe, atom]. A dense sky's interference hardly varies, and is best kept
    clear of an octave's ends, so the unit is half an octave less.
    """
    chances, most_db = np.array(link.lobes)[:, 0], mean_power_db.max()
    mean_total = chances @ 10 ** ((mean_power_db - most_db) / 10) @ cells.atoms.mass
    chance_of_some = min(1, link.activity * cells.t[:, -1].sum())
    return float(most_db + 10 * math.log10(mean_total / chance_of_some) - OCTAVE_DB / 2)


def _interferer_power(cells: Cells, link: Link, path_db: Float64) -> tuple[Histogram, float]:
    """Each group's law of one interferer's power, a G X r^-β, and the unit that it is in."""
    table = tabulated(link.fading)
    fading = table.histogram(POWER_STEP_DB)
    chances, lobe_gains = np.array(link.lobes).T[:, :, None]
    gain_db = path_db + 10 * np.log10(lobe_gains)  # [lobe, atom]
    mean_fading_db = 10 * np.log10(fading.mass @ 10 ** (fading.values_db / 10))
    unit_db = _unit_db(cells, link, gain_db + mean_fading_db[cells.atoms.band])

    if floor := _FAINT_SHARE * faintest(link.noise, table.step_db):
        fading = _without_faint(fading, 10 * math.log10(floor) - gain_db.max())
    if table.follows_elevation:
        fading = fading.mixed(_band_shares(cells, cells.share, len(fading.mass)))

    # The mean power must be kept. The floor under h lowers it, and sharing a value between two
    # grid points raises it, once here and once in the fading.
    silenced_db, shared_db = _SILENT / _NEPERS_PER_DB, _NEPERS_PER_DB * POWER_STEP_DB**2 / 12
    gain_db += silenced_db - 2 * shared_db - unit_db
    weights = (1 - _SILENT) * chances * cells.share
    gain = Histogram.of(gain_db, weights, cells.group, cells.groups, POWER_STEP_DB)
    return gain.times(fading), unit_db


def _interference(model: Process, cells: Cells, link: Link, path_db: Float64) -> Interference:
    """Steps 2 and 3: the law of the interference, jointly with the group that serves."""

    def served(loss: Complex) -> Complex:
        if cells.mixing is not None:
            loss = loss @ cells.mixing.T
        # Skies whose first satellite is in the cell, less that satellite's own factor.
        return np.asarray(-np.diff(model.functional(cells.t, loss)) / (1 - loss))

    if link.lobes:
        power, unit_db = _interferer_power(cells, link, path_db)
        step_db, unit = tabulated(link.fading).step_db, max(10 ** (unit_db / 10), 1e-300)
        tolerance = _TOLERANCE * (COARSEST_DB / step_db) ** 1.5
        found = Inversion(served, power, min(link.noise / unit, _DROWNING), step_db).law(tolerance)
        found = found._replace(power=found.power * unit)
    else:
        found = Interference(np.zeros(1), served(np.zeros((1, cells.groups))).T)
    return found if cells.mixing is None else found._replace(mass=cells.mixing.T @ found.mass)


def _sinr(cells: Cells, link: Link, path_db: Float64, found: Interference, law: AnyLaw) -> SinrLaw:
    """Step 4: in dB, SINR is the path gain, less interference and noise, plus the fading `law`."""
    is_bounded = found.power + link.noise > 0
    against_db = -10 * np.log10(found.power[is_bounded] + link.noise)
    fading, groups = tabulated(law), cells.groups
    step_db = fading.step_db
    while step_db < COARSEST_DB and against_db.size and np.ptp(against_db) > _MAX_BINS * step_db:
        step_db *= 2
    group = np.arange(groups)[:, None]
    against = Histogram.of(against_db, found.mass[:, is_bounded], group, groups, step_db)
    path = Histogram.of(path_db, cells.serving_share, cells.group, groups, step_db)
    bands = _band_shares(cells, cells.serving_share, len(fading.laws))
    margins = path.times(against, summed=bands.T)  # by band
    sinr = margins.times(fading.histogram(step_db), summed=np.ones((1, len(fading.laws))))
    return SinrLaw(sinr, np.array([found.mass[:, ~is_bounded].sum()]), link.beam_reuse)


def analytic_law(model: Process, link: Link, method: str = "exact", cells: int = CELLS) -> SinrLaw:
    """The whole law of SINR. `method` and `cells` are as for `coverage`."""
    link = replace(link, fading=interferer_law(link, method))
    require_number("cells", cells, 2, math.inf)
    if reason := why_not_analytic(model, link):
        raise SatcovError(
            f"link: with {reason}, a {model.kind} has no analytic coverage. "
            "Use simulate_coverage, or compare."
        )
    model.require_in_reach()
    count = model.cells_for(int(min(cells, _MOST_CELLS)), tabulated(link.fading).spread_db)
    ranked = cut(model, link, count)
    if ranked is None:
        return SinrLaw.never_served()
    path_db = -10 * link.path_loss_exponent * np.log10(ranked.atoms.distance_km.astype(float))
    serving = link.fading
    if method == "alzer" and isinstance(serving, Gamma):
        serving = AlzerBound(serving)
    return _sinr(ranked, link, path_db, _interference(model, ranked, link, path_db), serving)
