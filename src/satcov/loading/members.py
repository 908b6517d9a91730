"""A constellation's members, with a word on settings that had no effect."""

from datetime import date

from satcov.config import built_in_exclusions
from satcov.elements.reader import Catalogue
from satcov.elements.selection import Selected, Selection, selected_from

_NUMBERS_SHOWN = 5


def _idle_exclusions(name: str, selection: Selection, catalogue: Catalogue) -> list[int]:
    """The user's own numbers in `exclude` that leave nothing out, and so may be mistyped."""
    idle = set(selection.exclude) - built_in_exclusions(name)
    if not idle or selection.walker:
        return sorted(idle)
    included = selection.included(catalogue)
    for s in catalogue.sets:
        if s.norad_id in idle and (s.norad_id in included or selection.matches(s)):
            idle.remove(s.norad_id)
    return sorted(idle - {record.norad_id for record in catalogue.skipped})


def members_of(name: str, selection: Selection, catalogue: Catalogue, day: date) -> Selected:
    """The element sets of one constellation, for the library and the workflow alike."""
    selected = selected_from(name, selection, catalogue, day)
    idle = _idle_exclusions(name, selection, catalogue)
    if not idle:
        return selected
    numbers = ", ".join(map(str, idle[:_NUMBERS_SHOWN]))
    if len(idle) > _NUMBERS_SHOWN:
        numbers += " and more"
    warning = (
        f"{len(idle)} number(s) in exclude match none of its satellites, and so leave nothing "
        f"out: {numbers}."
    )
    return selected._replace(warnings=(*selected.warnings, warning))
