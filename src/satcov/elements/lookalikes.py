"""Which nameless objects may belong to a constellation that is selected by name."""

from collections.abc import Sequence

from satcov.elements.names import is_analyst
from satcov.elements.sets import NOT_A_PAYLOAD, ElementSet, designator, is_nameless

_INCLINATION_LEEWAY_DEG = 0.15  # the scatter within one shell
_NEW_INCLINATION_LEEWAY_DEG = 0.6  # OneWebs are launched to 87.4° and end at 87.9°
_ABOVE_KM = 100  # over a shell's highest member, for those that are parked above it
_SUN_SYNCHRONOUS_DEG = (96, 100)


def _launch(s: ElementSet) -> str:
    return designator(s.object_id)[:5]


def _is_old_fragment(s: ElementSet) -> bool:
    """Analyst numbers also go to the satellites of a new launch."""
    years = (f"{s.epoch:%y}", f"{(s.epoch.year - 1) % 100:02}")
    return is_analyst(s.norad_id) and not _launch(s).startswith(years)


def _beside(
    nameless: list[ElementSet], members: Sequence[ElementSet], newest: int
) -> list[ElementSet]:
    """Those at a member's inclination, and at its height or still on their way up."""
    slowest: dict[float, ElementSet] = {}
    for s in sorted(members, key=lambda s: -s.mean_motion_rev_day):
        slowest[round(s.inclination_deg, 1)] = s
    tops_km = {inclination_deg: s.altitude_km + _ABOVE_KM for inclination_deg, s in slowest.items()}

    def is_beside(s: ElementSet) -> bool:
        leeway_deg = _NEW_INCLINATION_LEEWAY_DEG if s.norad_id > newest else _INCLINATION_LEEWAY_DEG
        return any(
            abs(s.inclination_deg - inclination_deg) <= leeway_deg and s.altitude_km <= top_km
            for inclination_deg, top_km in tops_km.items()
        )

    return list(filter(is_beside, nameless))


def likely_members(
    nameless: Sequence[ElementSet],
    members: Sequence[ElementSet],
    everything: Sequence[ElementSet],
    in_its_orbits: bool,
) -> list[ElementSet]:
    """A catalogue has a thousand nameless objects, so those with another explanation are left out.

    `in_its_orbits` says that the constellation's own bands have been tested already.
    """
    newest = max((s.norad_id for s in members), default=0)
    found = [s for s in nameless if not _is_old_fragment(s)]
    if not in_its_orbits:
        found = _beside(found, members, newest)
    if not found:
        return []
    launches = {s.object_id[:8] for s in found}  # spares a close look at most of a catalogue
    ours = {_launch(s) for s in members if s.object_id[:8] in launches}
    others = {
        _launch(s)
        for s in everything
        if s.object_id[:8] in launches and not (NOT_A_PAYLOAD.search(s.name) or is_nameless(s.name))
    } - {""}

    def is_likely(s: ElementSet) -> bool:
        # Everybody flies there, so the orbit says little unless the launch is new.
        crowded = _SUN_SYNCHRONOUS_DEG[0] < s.inclination_deg < _SUN_SYNCHRONOUS_DEG[1]
        unexplained = _launch(s) not in others and not (crowded and s.norad_id < newest)
        return _launch(s) in ours or unexplained

    return list(filter(is_likely, found))
