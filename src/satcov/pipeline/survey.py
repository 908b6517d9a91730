"""The cases that a run computes, and the real and model curves of each."""

from collections.abc import Sequence
from functools import cache, partial
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from satcov.config import Config
from satcov.fitting.fit import Fit
from satcov.fitting.registry import MODELS, SCENARIO_MODELS
from satcov.progress import tracked
from satcov.radio.fading import SHADOWING
from satcov.radio.link import Link
from satcov.scoring.curves import SCENARIO, Curve
from satcov.scoring.distribution import distribution

if TYPE_CHECKING:
    from satcov.models.process import Model
    from satcov.real.constellation import Constellation
    from satcov.real.sky import Sky


class Case(NamedTuple):
    latitude_deg: float
    reading: str  # as in Curve
    link: Link

    def curve(self, sky: "Sky | Model", model: str, density: str = "", seed: int = 1) -> Curve:
        law = distribution(sky, self.link, seed=seed)._law
        return Curve.of((self.latitude_deg, self.reading, model, density), law)


def survey_cases(config: Config, name: str, readings: bool = True) -> list[Case]:
    """Every latitude, then at the headline one each reading that the scenario leaves open."""
    links = config.links(name)
    usual = links.link()
    cases = [Case(latitude, "", usual) for latitude in config.all_latitudes]
    scenario = config.scenarios[config.scenario_of(name)]
    others: list[tuple[str, object]] = []
    if readings and scenario.fading is None:
        others += [("shadowing", each) for each in SHADOWING if each != config.shadowing]
    if readings and scenario.sidelobe_ends is None:
        others += [("sidelobe_ends", ends) for ends in (1, 2) if ends != config.sidelobe_ends]
    return cases + [
        Case(config.latitude, f"{key}={value}", links.link(None, **{key: value}))
        for key, value in others
    ]


def scenario_cases(config: Config, name: str) -> list[Case]:
    return [
        Case(latitude, SCENARIO + scenario, config.links(name).link(scenario))
        for latitude in config.scenario_sites
        for scenario in config.scenarios_for(name)
    ]


def real_curves(constellation: "Constellation", cases: Sequence[Case], day: int = 0) -> list[Curve]:
    ordered = sorted(cases, key=lambda case: case.latitude_deg)
    curves = []
    with tracked("Simulating the real sky", ordered) as each:
        for latitude_deg, here in groupby(each, lambda case: case.latitude_deg):
            sky = constellation.sky(latitude_deg, day=day)
            curves += [case.curve(sky, "real") for case in here]
    return curves


def model_curves(
    fit: Fit, cases: Sequence[Case], seed: int, names: Sequence[str] = ()
) -> list[Curve]:
    """Of every model, or in a scenario of some, unless they are named.

    No curves are made for a site from which the real constellation is never visible.
    """
    seen = [case for case in cases if fit.sites[case.latitude_deg].mean_visible > 0]
    curves = []
    with tracked("Evaluating the models", sorted(seen, key=lambda x: x.latitude_deg)) as each:
        for latitude_deg, here in groupby(each, lambda case: case.latitude_deg):
            model = cache(partial(fit.model, latitude_deg=latitude_deg))  # for the next link
            curves += [
                case.curve(model(name, density=density), name, density, seed)
                for case in here
                for name in names
                or (SCENARIO_MODELS if case.reading.startswith(SCENARIO) else MODELS)
                for density in MODELS[name].densities[: 1 if case.reading else None]
            ]
    return curves
