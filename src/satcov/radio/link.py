"""The normalised link: all that turns a sky into SINR."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field, fields

import numpy as np
from numpy.typing import ArrayLike

from satcov.errors import SatcovError, hold_numbers, require, require_number
from satcov.geometry.arrays import AnyFloat, Indices
from satcov.geometry.place import Place
from satcov.geometry.sightings import Sightings
from satcov.geometry.site import require_altitude
from satcov.radio.antennas import Dish, OwnBeams, OwnPattern, own_beams
from satcov.radio.arc import clear_of_arc
from satcov.radio.association import RULES, Association, Weighted
from satcov.radio.fading import SHADOWING, AnyLaw, factors, is_built_in
from satcov.radio.field_names import fading_law
from satcov.radio.own_parts import gains_by_place
from satcov.schema.public import public

_INAUDIBLE = 1e-200
_ROUNDING_KM = 0.02  # of single precision, which must not bar a shell that is just at the floor


@public("noise interferer_gain fading path_loss_exponent")
@dataclass(frozen=True, repr=False)
class Link:
    """SINR = X r^-β / (Σ interferer_gain X r^-β + noise), with r in km.

    `noise` is the paper's σ², in km^-β. `interferer_gain` is its Ḡ, as a ratio. `fading` is any
    law with a `cdf`. Set the other parts through `LinkBudget.link` or
    `Constellation.link`.

    >>> satcov.Link(noise=4e-7, interferer_gain=0.01, fading=satcov.Gamma(2, 0.5))
    Link(noise=4e-07, interferer_gain=0.01, fading=Gamma(shape=2, scale=0.5), path_loss_exponent=2)
    """

    noise: float
    interferer_gain: float
    fading: AnyLaw = SHADOWING["AS"]
    path_loss_exponent: float = 2.0
    _: KW_ONLY
    interferer_fading: AnyLaw = None
    gain_db: Callable[[Place], ArrayLike] | None = None
    activity: float = 1.0
    main_lobe_share: float = 0.0
    # An interferer's gain if its beam hits, over that if it misses. By default a hit undoes the
    # satellite's end of `interferer_gain`, which is all of it unless a budget says otherwise.
    main_lobe_boost: float | None = None
    dish: Dish | OwnPattern | None = None  # its gain multiplies `interferer_gain`
    association: Association = RULES["nearest"]
    min_altitude_km: float = 0.0
    min_elevation_deg: float = 0.0
    gso_avoidance_deg: float = 0.0
    beam_reuse: int | None = None
    beam_activity: float = 1.0
    satellites_end: float | None = field(default=None, compare=False)
    frequency_ghz: float | None = field(default=None, compare=False)  # for the Doppler shift

    def __post_init__(self) -> None:
        hold_numbers(self, "noise", "interferer_gain", "path_loss_exponent")
        for name in ("noise", "interferer_gain"):
            value = getattr(self, name)
            require(0 <= value <= 1e100, name, value, "a ratio from 0 to 1e100, and not in dB")
        exponent = self.path_loss_exponent
        require(0 < exponent <= 20, "path_loss_exponent", exponent, "above 0 and at most 20")
        for name in ("fading", "interferer_fading")[: 1 + (self.interferer_fading is not None)]:
            law, wanted = getattr(self, name), 'a law, such as SHADOWING["AS"] or Gamma(2, 0.5)'
            require(not isinstance(law, str), name, law, wanted)
            object.__setattr__(self, name, fading_law(law, self.frequency_ghz, name))
        wanted = "a function of place; loss_db is for a loss that is the same everywhere"
        require(self.gain_db is None or callable(self.gain_db), "gain_db", self.gain_db, wanted)
        wanted = 'a rule; name one with .link(association="highest")'
        require(isinstance(self.association, Association), "association", self.association, wanted)
        require_number("activity", self.activity, 0, 1)
        require_number("main_lobe_share", self.main_lobe_share, 0, 1)
        if self.main_lobe_share and self.main_lobe_boost is None:
            missing = self.satellites_end or self.interferer_gain
            require(1e-30 <= missing <= 1, "interferer_gain", missing, "below 1 for a side lobe")
            object.__setattr__(self, "main_lobe_boost", 1 / missing)
        if self.main_lobe_boost is not None:
            require_number("main_lobe_boost", self.main_lobe_boost, 1, 1e30)
        require_number("min_elevation_deg", self.min_elevation_deg, 0, 90)
        require_number("min_altitude_km", self.min_altitude_km, 0, math.inf)
        require_altitude("min_altitude_km", self.min_altitude_km)
        require_number("gso_avoidance_deg", self.gso_avoidance_deg, 0, 90)
        require(self.beam_reuse in (None, 1, 3), "beam_reuse", self.beam_reuse, "1, 3 or None")
        require_number("beam_activity", self.beam_activity, 0, 1)
        is_heeded = self.beam_activity == 1 or bool(self.beam_reuse)
        require(is_heeded, "beam_activity", self.beam_activity, "given with a beam_reuse of 1 or 3")

    def __repr__(self) -> str:
        values = ((field, getattr(self, field.name)) for field in fields(self))
        shown = (
            f"{field.name}={value:.4g}" if isinstance(value, float) else f"{field.name}={value}"
            for field, value in values
            if not field.kw_only or (field.compare and value != field.default)
        )
        return f"Link({', '.join(shown)})"

    @property
    def lobes(self) -> list[tuple[float, float]]:
        """(chance, gain) for an interferer that is on the channel, by the lobe that it shows."""
        hit = self.activity * self.main_lobe_share
        gain = self.interferer_gain
        both = (hit, gain * (self.main_lobe_boost or 1)), (self.activity - hit, gain)
        return [lobe for lobe in both if lobe[0] * lobe[1] > _INAUDIBLE]

    @property
    def own_beams(self) -> OwnBeams | None:
        return own_beams(self.beam_reuse, self.beam_activity) if self.beam_reuse else None

    @property
    def is_built_in(self) -> bool:
        """Whether it has none of the user's own parts, which can change and so spoil a cache."""
        laws = [law for law in (self.fading, self.interferer_fading) if law is not None]
        return (
            all(map(is_built_in, laws))
            and type(self.association) in map(type, RULES.values())
            and (self.dish is None or type(self.dish) is Dish)
            and self.gain_db is None
        )

    @property
    def laws_seen(self) -> int:
        """How many of the fading's laws the rule sees, from the first."""
        return self.association.laws_seen(len(factors(self.fading)))

    @property
    def chooses_at_random(self) -> bool:
        return bool(self.laws_seen) or isinstance(self.association, Weighted)

    @property
    def bars_some(self) -> bool:
        return bool(self.min_altitude_km or self.gso_avoidance_deg)

    def allowed(self, sightings: Sightings) -> Indices:
        """The rows that may serve or interfere."""
        if not self.bars_some:
            return np.arange(len(sightings.viewpoint))
        allowed = sightings.sight.altitude_km >= self.min_altitude_km - _ROUNDING_KM
        if self.gso_avoidance_deg:
            if (latitude_deg := sightings.user.latitude_deg) is None:
                raise SatcovError(
                    "gso_avoidance_deg needs the user's latitude, which this model lacks. Give the "
                    "model latitude_deg=, or take it from sky.model()."
                )
            allowed &= clear_of_arc(sightings.sight, latitude_deg, self.gso_avoidance_deg)
        return np.flatnonzero(allowed)

    def number_allowed(self, sightings: Sightings) -> Indices:
        """At each viewpoint."""
        return np.bincount(sightings.viewpoint[self.allowed(sightings)], minlength=sightings.count)

    def path_gain(self, sightings: Sightings) -> AnyFloat:
        """Each satellite's power before fading: r^-β, times any `gain_db`."""
        distance_km, beta = sightings.distance_km, self.path_loss_exponent
        # Single precision is twice as fast, but has the range only for free space.
        gain = 1 / distance_km**2 if beta == 2 else distance_km.astype(float) ** -beta
        if self.gain_db is not None:
            gain *= gains_by_place(self.gain_db, sightings)
        return np.asarray(gain)

    def may_serve(self, sightings: Sightings) -> np.ndarray:
        return np.asarray(sightings.sight.up >= math.sin(math.radians(self.min_elevation_deg)))

    def rank(self, sightings: Sightings, power: AnyFloat, rng: np.random.Generator) -> AnyFloat:
        """The least serves, and an infinite one never does."""
        rank = self.association.rank(sightings, power, rng)
        return np.where(self.may_serve(sightings), rank, np.inf) if self.min_elevation_deg else rank


def require_link(link: object) -> None:
    if not isinstance(link, Link):
        way = "Call its .link()" if hasattr(link, "link") else "Make one with .link()"
        way = "Call it: .link()" if callable(link) else way
        raise SatcovError(f"link is a {type(link).__name__}, but must be a Link. {way}.")
