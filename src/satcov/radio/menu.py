"""The links that one constellation offers: its budget under each scenario."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from satcov.errors import SatcovError, require
from satcov.radio.budget import LinkBudget
from satcov.radio.link import Link
from satcov.schema.merging import ENGINEERS_FORM, PAPERS_FORM, merged
from satcov.schema.section import from_keywords


class LinkMenu(NamedTuple):
    """A budget, and the named scenarios that can be laid over it."""

    constellation: str
    budget: LinkBudget | None
    scenarios: Mapping[str, Mapping[str, Any]]  # each one's keywords for `LinkBudget.link`
    usual_scenario: str

    def link(self, scenario: str | None = None, **fields: Any) -> Link:
        """The budget, then the scenario, then `fields`, which may change either."""
        scenario = self.usual_scenario if scenario is None else scenario
        is_known = isinstance(scenario, str) and scenario in self.scenarios
        require(is_known, "scenario", scenario, f"one of {', '.join(self.scenarios)}")
        changes = {key: fields.pop(key) for key in LinkBudget.model_fields if key in fields}
        if self.budget is None and not changes:
            raise SatcovError(
                f"{self.constellation} has no link budget. Give link={{...}}, "
                f"with frequency_ghz, bandwidth_mhz and either {', '.join(PAPERS_FORM[:3])} or "
                f"{', '.join(ENGINEERS_FORM)}."
            )
        stated = self.budget.model_dump() if self.budget else {}
        if "shadowing" in fields:
            fields.setdefault("fading", fields.pop("shadowing"))
        if fields.get("terminal_pattern") is not None:  # it replaces the scenario's dish
            fields.setdefault("terminal_beamwidth_deg", None)
        budget = from_keywords(LinkBudget, merged(stated, changes))
        return budget.link(**{**self.scenarios[scenario], **fields})
