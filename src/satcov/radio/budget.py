"""A link budget, in the paper's form or an engineer's."""

import math
import warnings
from typing import Any, Self

from pydantic import Field, model_validator

from satcov.errors import SatcovError, SatcovWarning, require
from satcov.radio.antennas import OwnPattern
from satcov.radio.association import StrongestMean
from satcov.radio.channel import Channel
from satcov.radio.fading import SHADOWING, AnyLaw, factors, is_shadowing
from satcov.radio.link import Link
from satcov.radio.scenario import Scenario
from satcov.schema.merging import ENGINEERS_FORM, PAPERS_FORM
from satcov.schema.public import public
from satcov.schema.section import Section, from_keywords

BOLTZMANN_DBW_K_HZ = -228.6  # as Table I rounds it
LIGHT_M_S = 299_792_458.0
_USUAL_K = 120
_ALWAYS_IN_VIEW_DEG = 89


class _WithOurMessages(type(Section)):  # type: ignore[misc]
    """Calling the class raises `SatcovError`. Inside a config, pydantic still names the key."""

    def __call__(cls, *values: Any, **fields: Any) -> Any:
        if values:
            raise SatcovError(f"{cls.__name__} takes keywords alone, such as frequency_ghz=12.")
        return from_keywords(cls, fields)


@public(
    "link frequency_ghz bandwidth_mhz power_dbm main_lobe_dbi side_lobe_dbi noise_temperature_k "
    "eirp_dbw g_over_t_db_k side_lobe_db loss_db path_loss_exponent"
)
class LinkBudget(Section, metaclass=_WithOurMessages):
    """A downlink's budget, with `frequency_ghz`, `bandwidth_mhz` and one of two sets of fields.

    As in the paper's Table I: `power_dbm`, `main_lobe_dbi`, `side_lobe_dbi` and
    `noise_temperature_k`. As engineers write it: `eirp_dbw`, `g_over_t_db_k` and `side_lobe_db`,
    which is relative and so negative. `loss_db` weakens every satellite alike, and
    `path_loss_exponent` is 2 unless given.

    >>> form = dict(eirp_dbw=36, g_over_t_db_k=15.9, side_lobe_db=-20)
    >>> budget = satcov.LinkBudget(frequency_ghz=20, bandwidth_mhz=400, **form)
    >>> budget.link(sidelobe_ends=1).interferer_gain
    0.01
    """

    power_dbm: float | None = Field(default=None, ge=-50, le=120)
    main_lobe_dbi: float | None = Field(default=None, ge=-50, le=150)
    side_lobe_dbi: float | None = Field(default=None, ge=-150, le=150)
    frequency_ghz: float = Field(ge=0.001, le=1000)
    bandwidth_mhz: float = Field(ge=1e-6, le=1e6)
    noise_temperature_k: float = Field(default=_USUAL_K, ge=1, le=1e6)
    path_loss_exponent: float = Field(default=2, ge=0.1, le=10)
    eirp_dbw: float | None = Field(default=None, ge=-100, le=150)
    g_over_t_db_k: float | None = Field(default=None, ge=-100, le=100)
    side_lobe_db: float | None = Field(default=None, ge=-300, le=0)
    loss_db: float = Field(default=0, ge=0, le=200)

    @model_validator(mode="after")
    def _in_one_form(self) -> Self:
        given = {key for key, value in self if value != type(self).model_fields[key].default}
        form = ENGINEERS_FORM if given.intersection(ENGINEERS_FORM) else PAPERS_FORM[:3]
        if form == ENGINEERS_FORM and (mixed := sorted(given.intersection(PAPERS_FORM))):
            raise ValueError(f"{', '.join(form)} take the place of {', '.join(mixed)}")
        if missing := [key for key in form if key not in given]:
            raise ValueError(f"{', '.join(missing)} must be given, as one of {', '.join(form)}")
        if self._side_lobe_db > 0:
            raise ValueError("side_lobe_dbi is above main_lobe_dbi")
        return self

    @property
    def _side_lobe_db(self) -> float:
        if self.side_lobe_dbi is None or self.main_lobe_dbi is None:
            return self.side_lobe_db or 0
        return self.side_lobe_dbi - self.main_lobe_dbi

    @property
    def _eirp_and_g_over_t_db(self) -> float:
        if self.power_dbm is None or self.main_lobe_dbi is None:
            return (self.eirp_dbw or 0) + (self.g_over_t_db_k or 0)
        return self.power_dbm - 30 + self.main_lobe_dbi - _db(self.noise_temperature_k)

    @property
    def _noise(self) -> float:
        """σ², in km^-β."""
        noise_db = BOLTZMANN_DBW_K_HZ + _db(self.bandwidth_mhz * 1e6)
        free_space_db = 2 * _db(LIGHT_M_S / (4 * math.pi * self.frequency_ghz * 1e9))
        signal_db = self._eirp_and_g_over_t_db + free_space_db - self.loss_db
        # The free-space factor is for a distance in metres.
        return float(10 ** ((noise_db - signal_db + 30 * self.path_loss_exponent) / 10))

    def link(self, shadowing: str | AnyLaw = "AS", sidelobe_ends: int = 2, **fields: Any) -> Link:
        """The normalised link. An interferer is off axis at `sidelobe_ends` ends of its path.

        `fields` are those of a scenario, which docs/links.md lists. Among them `fading` takes the
        place of `shadowing`, and may be your own law; `gain_db`, `association` and
        `terminal_pattern` may be your own functions.
        """
        if isinstance(shadowing, str):
            wanted = "FHS, AS or ILS; give other laws as fading="
            require(shadowing.upper() in SHADOWING, "shadowing", shadowing, wanted)
        wanted = 'a law, or the word "none" for no fading'
        require(fields.get("fading", "") is not None, "fading", None, wanted)
        fields = {"fading": shadowing, "sidelobe_ends": sidelobe_ends} | fields
        side_lobe, exponent = 10 ** (self._side_lobe_db / 10), self.path_loss_exponent
        scenario = from_keywords(Scenario, fields)
        link = scenario.link(self._noise, side_lobe, exponent, self.frequency_ghz)
        Channel(link, _ALWAYS_IN_VIEW_DEG)  # refuses a wrong law now, and not at its first use
        if isinstance(link.dish, OwnPattern):
            link.dish.warn_if_absolute()
        if isinstance(link.association, StrongestMean) and is_shadowing(factors(link.fading)[-1]):
            warnings.warn(
                "strongest-mean takes the last law of fading to be fast, and does not see it. For "
                'the rule to see this shadowing, give fading=[the shadowing, "none"].',
                SatcovWarning,
                stacklevel=2,
            )
        return link


def _db(ratio: float) -> float:
    return 10 * math.log10(ratio)
