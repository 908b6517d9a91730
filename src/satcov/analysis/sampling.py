"""Coverage of a model by simulation: for links with no analysis, and as a check on it."""

import math

import numpy as np

from satcov.analysis.engine import analytic_law
from satcov.analysis.ranking import why_not_analytic
from satcov.models.process import Model, Process
from satcov.progress import tracked
from satcov.radio.link import Link
from satcov.radio.sinr_law import BLOCKS, SinrLaw
from satcov.radio.tally import Tally

_FIRST_SKIES = 12_000
# Twelve blocks give the error itself only to a fifth, so aim well under the promised 0.15 pp.
_WANTED_ERROR = 0.0012
_SURE_DRAWS = 0.25 / 0.001**2


class _Simulation:
    def __init__(self, model: Model, link: Link, seed: int) -> None:
        self.model, self.tally, self.rng = model, Tally(link), np.random.default_rng(seed)
        self.skies = 0

    def extend(self, skies: int) -> SinrLaw:
        """Each block has draws of its own."""
        shares = [(skies + block) // BLOCKS for block in range(BLOCKS)]
        with tracked("Simulating the model", shares) as each:
            for block, left in enumerate(each):
                while left > 0:
                    drawn = self.model.draw(self.rng, min(self.model.skies_at_once, left))
                    self.tally.add(drawn, self.rng, np.full(drawn.count, block), block)
                    left, self.skies = left - drawn.count, self.skies + drawn.count
        return self.tally.law()


def simulated_law(model: Model, link: Link, seed: int, skies: int | None = None) -> SinrLaw:
    """From so many skies, or else from enough for a standard error under 0.15 pp."""
    simulation = _Simulation(model, link, seed)
    law = simulation.extend(skies or _FIRST_SKIES)
    most = _SURE_DRAWS * model.skies_per_draw
    while not skies and simulation.skies < most:
        excess = law.largest_error() / _WANTED_ERROR
        if excess <= 1:
            break
        wanted = min(1.2 * excess**2 * simulation.skies, most)
        law = simulation.extend(math.ceil(wanted) - simulation.skies)
    return law


def best_law(model: Model, link: Link, seed: int) -> SinrLaw:
    """Analytic where it can be, else simulated. Its `method` says which."""
    if isinstance(model, Process) and not why_not_analytic(model, link):
        return analytic_law(model, link)
    return simulated_law(model, link, seed)
