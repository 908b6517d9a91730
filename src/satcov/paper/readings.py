"""A run's readings of the paper, and where its settings are not the paper's at all."""

from typing import TypedDict


class Readings(TypedDict):
    """Plain data, so that it can be a rule's parameter."""

    latitude_deg: float
    shadowing: str
    sidelobe_ends: int
    departures: dict[str, list[str]]  # by the paper's constellation, such as ["mask", "link"]
