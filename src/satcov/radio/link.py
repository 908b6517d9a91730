"""A link budget, and the normalised link that the SINR formula uses."""

import math
from dataclasses import dataclass
from typing import Self

from pydantic import Field, model_validator

from satcov.errors import require
from satcov.radio.fading import SHADOWING, ShadowedRician
from satcov.schema import Section

BOLTZMANN_DBW_K_HZ = -228.6  # as Table I rounds it
LIGHT_M_S = 299_792_458.0


@dataclass(frozen=True)
class Link:
    """SINR = X r^-β / (Σ interferer_gain X r^-β + noise), with r in km.

    `noise` is the paper's σ², in km^-β. `interferer_gain` is its Ḡ, as a ratio.
    """

    noise: float
    interferer_gain: float
    fading: ShadowedRician = SHADOWING["AS"]
    path_loss_exponent: float = 2.0

    def __post_init__(self) -> None:
        gain, exponent = self.interferer_gain, self.path_loss_exponent
        require(0 <= self.noise < math.inf, "noise", self.noise, "0 or more")
        require(0 <= gain < math.inf, "interferer_gain", gain, "0 or more")
        require(0 < exponent < math.inf, "path_loss_exponent", exponent, "above 0")
        wanted = 'a ShadowedRician, such as SHADOWING["AS"]'
        require(isinstance(self.fading, ShadowedRician), "fading", self.fading, wanted)


class LinkBudget(Section):
    """One column of the paper's Table I."""

    power_dbm: float = Field(ge=-50, le=120)
    main_lobe_dbi: float = Field(ge=-50, le=150)
    side_lobe_dbi: float = Field(ge=-150, le=150)
    frequency_ghz: float = Field(ge=0.001, le=1000)
    bandwidth_mhz: float = Field(ge=1e-6, le=1e6)
    noise_temperature_k: float = Field(default=120, ge=1, le=1e6)
    path_loss_exponent: float = Field(default=2, ge=0.1, le=10)

    @model_validator(mode="after")
    def _lobes_in_order(self) -> Self:
        if self.side_lobe_dbi > self.main_lobe_dbi:
            raise ValueError("side_lobe_dbi is above main_lobe_dbi")
        return self

    def link(self, shadowing: str | ShadowedRician = "AS", sidelobe_ends: int = 2) -> Link:
        """The normalised link. An interferer is off axis at `sidelobe_ends` ends of its path."""
        require(sidelobe_ends in (0, 1, 2), "sidelobe_ends", sidelobe_ends, "0, 1 or 2")
        if isinstance(shadowing, str):
            require(shadowing in SHADOWING, "shadowing", shadowing, "FHS, AS or ILS")
            shadowing = SHADOWING[shadowing]
        noise_dbw = BOLTZMANN_DBW_K_HZ + _db(self.noise_temperature_k * self.bandwidth_mhz * 1e6)
        free_space_db = 2 * _db(LIGHT_M_S / (4 * math.pi * self.frequency_ghz * 1e9))
        signal_dbw = self.power_dbm - 30 + self.main_lobe_dbi + free_space_db
        # The free-space factor is for a distance in metres.
        metres_to_km_db = 30 * self.path_loss_exponent
        return Link(
            noise=10 ** ((noise_dbw - signal_dbw + metres_to_km_db) / 10),
            interferer_gain=10 ** (sidelobe_ends * (self.side_lobe_dbi - self.main_lobe_dbi) / 10),
            fading=shadowing,
            path_loss_exponent=self.path_loss_exponent,
        )


def _db(ratio: float) -> float:
    return 10 * math.log10(ratio)
