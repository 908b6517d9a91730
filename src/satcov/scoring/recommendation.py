"""Which models a reader is shown first, and the rule that recommends one of them."""

from collections.abc import Iterable

import pandas as pd

from satcov.fitting.registry import MODELS

PAPERS_MODELS = tuple(name for name, kind in MODELS.items() if kind.in_paper)
# From the simplest to the most detailed.
RECOMMENDABLE = tuple(name for name, kind in MODELS.items() if kind.recommendable)
MOST_DETAILED = RECOMMENDABLE[-1]
# The model that a paper can quote whole, and that even a run of the headline alone scores.
(SHORT_TABLE,) = (name for name in RECOMMENDABLE if MODELS[name].in_headline)


def holds_everywhere(errors: pd.DataFrame, model: str) -> bool:
    """`errors` has a row for each model and site, with the columns `model` and `holds`."""
    holds = errors[errors.model == model].holds
    return len(holds) > 0 and bool(holds.all())


def recommend(errors: pd.DataFrame) -> str:
    """The simplest recommendable model that holds at every site, or else the most detailed."""
    for model in RECOMMENDABLE:
        if holds_everywhere(errors, model):
            return model
    return MOST_DETAILED


def few_models(recommended: Iterable[str], scored: Iterable[str]) -> list[str]:
    """The paper's models and the recommended ones, as far as they were scored.

    The short table stands in for a recommended model that was not scored.
    """
    available = set(scored)
    wanted = set(PAPERS_MODELS)
    for model in recommended:
        wanted.add(model if model in available else SHORT_TABLE)
    return [model for model in MODELS if model in wanted and model in available]
