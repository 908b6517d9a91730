"""Analytic coverage of any process, from its generating functional.

The functional gives the Laplace transform of the interference, for each cell that may serve.
Inverting it gives the margin over interference and noise, and the serving link's fading is then
one convolution. docs/models.md gives the steps.
"""

import math
from dataclasses import replace

import numpy as np

from satcov.analysis.atoms import atoms_of
from satcov.analysis.inversion import OCTAVE_DB, POWER_STEP_DB, Interference, Inversion, faintest
from satcov.analysis.ranking import Cells, cut, why_not_analytic
from satcov.analysis.sinr_law import SinrLaw
from satcov.errors import SatcovError, require, require_number
from satcov.geometry.arrays import Complex, Float64, sums_by
from satcov.models.process import Process
from satcov.radio.channel import Channel
from satcov.radio.fading import AlzerBound, Gamma, ShadowedRician
from satcov.radio.fading_table import COARSEST_DB, FadingTable
from satcov.radio.histogram import NEPERS_PER_DB, Histogram
from satcov.radio.link import Link

METHODS = ("exact", "gamma", "alzer")
CELLS = 100
_MOST_CELLS = 1500  # more change nothing
_SILENT = 1e-5  # a floor under h, which we divide by: as if so many interferers were off
_DROWNING = 1e30  # noise, over interference, beyond which more of it changes nothing
_MAX_BINS = 16_384  # of the interference's law, above which its grid is made coarser
_FAINT_SHARE = 1 / 32  # of the faintest interference that matters, for one interferer's floor
_SMOOTH_SPREAD_DB = 4.0
_MOST_FOR_FADING = 8
_FOR_GAPS = 4
_TOLERANCE = 1e-5  # of the inversion, on the coarsest grid


def approximated(link: Link, method: str) -> Link:
    """The link with the fading that a method takes: under `alzer`, the serving link's differs."""
    require(method in METHODS, "method", method, "exact, gamma or alzer")
    if method == "exact":
        return link
    laws = link.fading, link.fading if link.interferer_fading is None else link.interferer_fading
    if not all(isinstance(law, ShadowedRician | Gamma) for law in laws):
        raise SatcovError(f"method is {method!r}, which needs Shadowed-Rician or Gamma fading.")
    serving, others = (law.gamma_fit().with_integer_shape() for law in laws)
    serving = AlzerBound(serving) if method == "alzer" else serving
    return replace(link, fading=serving, interferer_fading=others)


def _without_faint(fading: Histogram, floor_db: float) -> Histogram:
    """The same mean, with all below the floor either at it or silent. That saves much work."""
    cut_at = int(np.clip(floor_db / fading.step_db - fading.first, 0, fading.mass.shape[1] - 1))
    mass = fading.mass[:, cut_at:].copy()
    mass[:, 0] += fading.mass[:, :cut_at] @ 10 ** (np.arange(-cut_at, 0) * fading.step_db / 10)
    return Histogram(fading.first + cut_at, fading.step_db, mass)


def _unit_db(cells: Cells, link: Link, gain_db: Float64, mean_fading: Float64) -> float:
    """The power at which the inversion starts: the mean interference, given that there is some.

    `gain_db` is by [lobe, atom]. A dense sky's interference hardly varies, and is best kept clear
    of an octave's ends, so the unit is half an octave less.
    """
    chances, most_db = np.array(link.lobes)[:, 0], gain_db.max()
    mean_total = chances @ 10 ** ((gain_db - most_db) / 10) @ (mean_fading * cells.atoms.mass)
    chance_of_some = min(1, link.activity * cells.atoms.mass.sum())
    return float(most_db + 10 * math.log10(mean_total / chance_of_some) - OCTAVE_DB / 2)


def _interferer_power(
    cells: Cells, link: Link, table: FadingTable, step_db: float
) -> tuple[Histogram, float]:
    """Each group's law of one interferer's power, a G X r^-β, and the unit that it is in."""
    fading, band = table.histogram(POWER_STEP_DB), cells.atoms.interferer_band
    chances, lobe_gains = np.array(link.lobes).T[:, :, None]
    gain_db = cells.atoms.path_db + 10 * np.log10(lobe_gains)  # [lobe, atom]
    unit_db = _unit_db(cells, link, gain_db, (fading.mass @ 10 ** (fading.values_db / 10))[band])
    if floor := _FAINT_SHARE * faintest(link.noise, step_db):
        fading = _without_faint(fading, 10 * math.log10(floor) - gain_db.max())

    # The mean power must be kept. The floor under h lowers it, and sharing a value between two
    # grid points raises it, once here and once in the fading.
    silenced_db, shared_db = _SILENT / NEPERS_PER_DB, NEPERS_PER_DB * POWER_STEP_DB**2 / 12
    gain_db += silenced_db - 2 * shared_db - unit_db
    weights = (1 - _SILENT) * chances * cells.share
    parts = [
        (groups, gain.times(fading.take([each])))
        for each, groups, gain in cells.by_band(band, gain_db, weights, POWER_STEP_DB)
    ]
    return Histogram.summed(parts, cells.groups), unit_db


def _interference(cells: Cells, channel: Channel) -> Interference:
    """Steps 2 and 3: the law of the interference, jointly with the group that serves."""
    link, table, step_db = channel.link, channel.interferers, channel.unseen.step_db

    def served(loss: Complex) -> Complex:
        if cells.mixing is not None:
            loss = loss @ cells.mixing.T
        # Skies whose first satellite is in the cell, less that satellite's own factor.
        by_cell = np.asarray(-np.diff(cells.functional(loss)) / (1 - loss))
        by_cell[:, cells.serving_cells :] = 0
        return by_cell

    if link.lobes and table and table.heard[cells.atoms.interferer_band].any():
        power, unit_db = _interferer_power(cells, link, table, step_db)
        unit = max(10 ** (unit_db / 10), 1e-300)
        tolerance = _TOLERANCE * (COARSEST_DB / step_db) ** 1.5
        found = Inversion(served, power, min(link.noise / unit, _DROWNING), step_db).law(tolerance)
        found = found._replace(power=found.power * unit)
    else:
        found = Interference(np.zeros(1), served(np.zeros((1, cells.groups))).T)
    return found if cells.mixing is None else found._replace(mass=cells.mixing.T @ found.mass)


def _sinr(cells: Cells, channel: Channel, found: Interference) -> SinrLaw:
    """Step 4: in dB, SINR is the path gain, less interference and noise, plus the fading."""
    link, fading, atoms = channel.link, channel.unseen, cells.atoms
    is_bounded = found.power + link.noise > 0
    against_db = -10 * np.log10(found.power[is_bounded] + link.noise)
    step_db = fading.step_db
    while step_db < COARSEST_DB and against_db.size and np.ptp(against_db) > _MAX_BINS * step_db:
        step_db *= 2
    group = np.arange(cells.groups)[:, None]
    against = Histogram.of(against_db, found.mass[:, is_bounded], group, cells.groups, step_db)
    parts = []
    for band, own, path in cells.by_band(atoms.band, atoms.path_db, cells.serving_share, step_db):
        margin = path.times(against.take(own), summed=np.ones((1, len(own))))
        parts.append((group[0], margin.times(fading.histogram(step_db).take([band]))))
    heard = sums_by(cells.group, cells.serving_share * fading.heard[atoms.band])
    boundless = heard @ found.mass[:, ~is_bounded].sum(axis=1, keepdims=True)
    return SinrLaw(Histogram.summed(parts, 1), boundless, link.own_beams, fading.spread_db)


def _fineness(channel: Channel, cells: int) -> int:
    """So many times the usual nodes, for a model whose functional is a quadrature."""
    asked = min(cells, _MOST_CELLS) / CELLS
    # Fading smooths the curve between the nodes. With little of it, the nodes must be closer.
    for_fading = min(_SMOOTH_SPREAD_DB / max(channel.unseen.spread_db, 1e-9), _MOST_FOR_FADING)
    # A link that bars some satellites can open gaps that the usual nodes are too few to measure.
    link = channel.link
    for_gaps = _FOR_GAPS if link.bars_some or link.min_elevation_deg else 1
    return math.ceil(max(asked, for_fading, for_gaps))


def analytic_law(model: Process, link: Link, method: str = "exact", cells: int = CELLS) -> SinrLaw:
    """The whole law of SINR. `method` and `cells` are as for `coverage`."""
    link = approximated(link, method)
    require_number("cells", cells, 2, math.inf)
    if reason := why_not_analytic(model, link):
        raise SatcovError(
            f"link: with {reason}, a {model.kind} has no analytic coverage. "
            "Use simulate_coverage, or compare."
        )
    model.require_in_reach()
    channel = Channel(link, model.view[1])
    count = model.cells_for(int(min(cells, _MOST_CELLS)), channel.unseen.spread_db)
    model = model.refined(_fineness(channel, cells))
    atoms = atoms_of(model, channel)
    if not atoms.may_serve.any():
        return SinrLaw.never_served()
    ranked = cut(model, channel, atoms, count)
    return _sinr(ranked, channel, _interference(ranked, channel))
