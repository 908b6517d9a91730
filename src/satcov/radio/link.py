"""The normalised link: all that turns a sky into SINR."""

import math
from dataclasses import KW_ONLY, dataclass, fields

import numpy as np

from satcov.errors import SatcovError, hold_numbers, require, require_number
from satcov.geometry.arrays import Indices
from satcov.geometry.sightings import Sightings
from satcov.geometry.site import require_altitude
from satcov.radio.antennas import Dish
from satcov.radio.arc import clear_of_arc
from satcov.radio.association import RULES, Association
from satcov.radio.fading import SHADOWING, ByElevation, Fading
from satcov.schema.public import public

_INAUDIBLE = 1e-200
_ROUNDING_KM = 0.02  # of single precision, which must not bar a shell that is just at the floor


@public("noise interferer_gain fading path_loss_exponent")
@dataclass(frozen=True, repr=False)
class Link:
    """SINR = X r^-β / (Σ interferer_gain X r^-β + noise), with r in km.

    `noise` is the paper's σ², in km^-β. `interferer_gain` is its Ḡ, as a ratio. `fading` is a
    `ShadowedRician` or a `Gamma`. Set the other parts through `LinkBudget.link` or
    `Constellation.link`.

    >>> satcov.Link(noise=4e-7, interferer_gain=0.01, fading=satcov.Gamma(2, 0.5))
    Link(noise=4e-07, interferer_gain=0.01, fading=Gamma(shape=2, scale=0.5), path_loss_exponent=2)
    """

    noise: float
    interferer_gain: float
    fading: Fading | ByElevation = SHADOWING["AS"]
    path_loss_exponent: float = 2.0
    _: KW_ONLY
    activity: float = 1.0
    main_lobe_share: float = 0.0
    main_lobe_boost: float = 1.0  # an interferer's gain if its beam hits, over that if it misses
    dish: Dish | None = None  # its gain multiplies `interferer_gain`
    association: Association = RULES["nearest"]
    min_altitude_km: float = 0.0
    gso_avoidance_deg: float = 0.0
    beam_reuse: int | None = None

    def __post_init__(self) -> None:
        hold_numbers(self, "noise", "interferer_gain", "path_loss_exponent")
        for name in ("noise", "interferer_gain"):
            value = getattr(self, name)
            require(0 <= value <= 1e100, name, value, "a ratio from 0 to 1e100, and not in dB")
        exponent = self.path_loss_exponent
        require(0 < exponent <= 20, "path_loss_exponent", exponent, "above 0 and at most 20")
        wanted = 'a law, such as SHADOWING["AS"] or Gamma(2, 0.5)'
        require(isinstance(self.fading, Fading | ByElevation), "fading", self.fading, wanted)
        wanted = 'a rule; name one with .link(association="highest")'
        require(isinstance(self.association, Association), "association", self.association, wanted)
        require_number("activity", self.activity, 0, 1)
        require_number("main_lobe_share", self.main_lobe_share, 0, 1)
        require_number("main_lobe_boost", self.main_lobe_boost, 1, 1e30)
        require_number("min_altitude_km", self.min_altitude_km, 0, math.inf)
        require_altitude("min_altitude_km", self.min_altitude_km)
        require_number("gso_avoidance_deg", self.gso_avoidance_deg, 0, 90)
        require(self.beam_reuse in (None, 1, 3), "beam_reuse", self.beam_reuse, "1, 3 or None")

    def __repr__(self) -> str:
        values = ((field, getattr(self, field.name)) for field in fields(self))
        shown = (
            f"{field.name}={value:.4g}" if isinstance(value, float) else f"{field.name}={value}"
            for field, value in values
            if not field.kw_only or value != field.default
        )
        return f"Link({', '.join(shown)})"

    @property
    def lobes(self) -> list[tuple[float, float]]:
        """(chance, gain) for an interferer that is on the channel, by the lobe that it shows."""
        hit = self.activity * self.main_lobe_share
        gain = self.interferer_gain
        both = (hit, gain * self.main_lobe_boost), (self.activity - hit, gain)
        return [lobe for lobe in both if lobe[0] * lobe[1] > _INAUDIBLE]

    @property
    def bars_some(self) -> bool:
        return bool(self.min_altitude_km or self.gso_avoidance_deg)

    def allowed(self, sightings: Sightings) -> Indices:
        """The rows that may serve or interfere."""
        if not self.bars_some:
            return np.arange(len(sightings.viewpoint))
        allowed = sightings.sight.altitude_km >= self.min_altitude_km - _ROUNDING_KM
        if self.gso_avoidance_deg:
            if sightings.latitude_deg is None:
                raise SatcovError(
                    "gso_avoidance_deg needs the user's latitude, which this model lacks. Give the "
                    "model latitude_deg=, or take it from sky.model()."
                )
            allowed &= clear_of_arc(sightings.sight, sightings.latitude_deg, self.gso_avoidance_deg)
        return np.flatnonzero(allowed)


def require_link(link: object) -> None:
    if not isinstance(link, Link):
        way = "Call its .link()" if hasattr(link, "link") else "Make one with .link()"
        way = "Call it: .link()" if callable(link) else way
        raise SatcovError(f"link is a {type(link).__name__}, but must be a Link. {way}.")
