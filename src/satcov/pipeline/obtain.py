"""The workflow's fetch and read jobs as one call, for the library."""

from datetime import date

from satcov import bundle
from satcov.config import Config
from satcov.elements.reader import Catalogue
from satcov.errors import SatcovError
from satcov.pipeline.plan import Plan
from satcov.pipeline.sources import find_sources, read_sources


def obtain_catalogue(config: Config) -> tuple[Catalogue, date]:
    """The catalogue of the config's one date, and that date, as the workflow would have them."""
    if config.date == ("bundled",):  # a plan would read `elements` once more, to date it
        reading = {"names": config.names, "day": None, "checksums": config.checksums}
        catalogue = read_sources(reading, {"files": [config.elements or bundle.CATALOGUE]})
        return catalogue, catalogue.date
    if len(config.date) > 1:
        raise SatcovError(f"date: give one date, not {', '.join(config.date)}. Load each in turn.")
    plan = Plan.of(config)
    ((name, source),) = plan.sources.items()
    day, sources = date.fromisoformat(name), {"files": [config.elements]}
    if source == "archive":
        sources = find_sources(day, plan.fetching(name), plan.services, plan.today)
    return read_sources(plan.reading(name), sources), day
