"""A scenario: the fields that describe a link beyond its budget."""

from typing import Any, Self

from pydantic import field_validator, model_validator

from satcov.errors import require
from satcov.radio.antennas import Dish, OwnPattern
from satcov.radio.channel import Channel
from satcov.radio.field_names import KA_FROM_GHZ, association_rule, fading_law
from satcov.radio.link import Link
from satcov.schema.section import Section


class Scenario(Section):
    """docs/links.md gives each field's meaning. One that is None keeps the run's own setting.

    Their ranges are for `Link` to check, so a scenario is checked by making one.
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

    @model_validator(mode="after")
    def _makes_a_link(self) -> Self:
        link = self.link(0, 1, 2, KA_FROM_GHZ)
        if link.is_built_in:  # pydantic would swallow the traceback of the user's own code
            Channel(link, 0)
        return self

    def _terminal(self, side_lobe: float) -> Dish | OwnPattern | None:
        pattern, beamwidth_deg = self.terminal_pattern, self.terminal_beamwidth_deg
        if pattern is None:
            return None if beamwidth_deg is None else Dish(beamwidth_deg, side_lobe)
        require(callable(pattern), "terminal_pattern", pattern, "a function of off_axis_deg")
        wanted = "left out, since terminal_pattern takes its place"
        require(beamwidth_deg is None, "terminal_beamwidth_deg", beamwidth_deg, wanted)
        return OwnPattern(pattern)

    def link(self, noise: float, side_lobe: float, exponent: float, frequency_ghz: float) -> Link:
        """With a budget's noise, and its side lobe as a ratio to its main one."""
        ends = 2 if self.sidelobe_ends is None else self.sidelobe_ends
        require(ends in (0, 1, 2), "sidelobe_ends", ends, "0, 1 or 2")
        dish, others = self._terminal(side_lobe), self.interferer_fading
        satellites_end = side_lobe if ends >= 1 else 1.0
        users_end = side_lobe if ends == 2 and not dish else 1.0
        if others is not None:
            others = fading_law(others, frequency_ghz, "interferer_fading")
        return Link(
            noise,
            satellites_end * users_end,
            fading_law("AS" if self.fading is None else self.fading, frequency_ghz),
            exponent,
            interferer_fading=others,
            gain_db=self.gain_db,
            activity=self.activity,
            main_lobe_share=self.main_lobe_share,
            dish=dish,
            association=association_rule(self.association),
            min_altitude_km=self.min_altitude_km,
            min_elevation_deg=self.min_elevation_deg,
            gso_avoidance_deg=self.gso_avoidance_deg,
            beam_reuse=self.beam_reuse,
            beam_activity=self.beam_activity,
            satellites_end=satellites_end,
            frequency_ghz=frequency_ghz,
        )
