"""The fields that describe a link beyond its budget, as a call or a config states them."""

from typing import Any

from pydantic import field_validator

from satcov.schema.section import Section


class LinkFields(Section):
    """Their names and types. `Link` gives their meanings, and checks their ranges.

    In a config, a `fading` or `sidelobe_ends` that is left out keeps the run's own setting.
    """

    fading: Any = None
    interferer_fading: Any = None
    gain_db: Any = None
    sidelobe_ends: int | None = None
    main_lobe_share: float = 0.0
    terminal_beamwidth_deg: float | None = None
    terminal_pattern: Any = None
    activity: float = 1.0
    association: Any = "nearest"
    min_altitude_km: float = 0.0
    min_elevation_deg: float = 0.0
    gso_avoidance_deg: float = 0.0
    beam_reuse: int | None = None
    beam_activity: float = 1.0

    @field_validator("beam_reuse", "terminal_beamwidth_deg", mode="before")
    @classmethod
    def _none_as_a_word(cls, value: Any) -> Any:
        return None if isinstance(value, str) and value.lower() == "none" else value
