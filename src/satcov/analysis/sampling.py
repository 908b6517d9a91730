"""A model's laws by simulation: where there is no analysis, and as a check on it."""

import math

from satcov.analysis.engine import analytic_law
from satcov.analysis.law import Found, Tally
from satcov.analysis.ranking import why_not_analytic
from satcov.analysis.sinr_law import SinrLaw
from satcov.analysis.sinr_tally import SinrTally
from satcov.models.process import Model, Process, counted, generator
from satcov.radio.channel import Channel
from satcov.radio.link import Link

_FIRST_SKIES = 12_000
# Twelve blocks give the error itself only to a fifth, so aim well under the promised 0.15 pp.
_WANTED_ERROR = 0.0012
_SURE_DRAWS = 0.25 / 0.001**2  # which bring any chance within 0.1 pp


def simulated(model: Model, tally: Tally[Found], seed: int, skies: int | None = None) -> Found:
    """From so many skies, or else from enough for a standard error under 0.15 pp."""
    sampler, drawn = model.sampler(generator(seed)), 0
    wanted, most = skies or _FIRST_SKIES, skies or _SURE_DRAWS * model.skies_per_draw
    while True:
        with counted(sampler, wanted - drawn, drawn) as batches:
            for batch in batches:
                tally.add(batch)
                drawn += batch.sightings.count
        law = tally.law()
        if drawn >= most or (excess := law.largest_error() / _WANTED_ERROR) <= 1:
            return law
        wanted = math.ceil(min(1.2 * excess**2 * drawn, most))


def simulated_law(model: Model, link: Link, seed: int, skies: int | None = None) -> SinrLaw:
    return simulated(model, SinrTally(Channel(link, model.view[1])), seed, skies)


def best_law(model: Model, link: Link, seed: int, skies: int | None = None) -> SinrLaw:
    """Of SINR: analytic where it can be, else simulated. Its `method` says which."""
    if isinstance(model, Process) and not why_not_analytic(model, link):
        return analytic_law(model, link)
    return simulated_law(model, link, seed, skies)
