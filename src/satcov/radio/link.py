"""The normalised link: all that turns a sky into SINR."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, NamedTuple, Protocol, Unpack

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from satcov.errors import SatcovError, hold_numbers, require, require_number, warn
from satcov.geometry.arrays import AnyFloat, Indices
from satcov.geometry.place import Place
from satcov.geometry.sightings import Sightings
from satcov.geometry.site import require_altitude
from satcov.radio.antennas import Dish, OwnBeams, OwnPattern
from satcov.radio.arc import clear_of_arc
from satcov.radio.association import RULES, Association, OwnRule, StrongestMean, Weighted
from satcov.radio.beams import own_beams
from satcov.radio.fading import SHADOWING, AnyLaw, factors, is_built_in, is_shadowing
from satcov.radio.field_names import association_rule, fading_law
from satcov.radio.fields import LinkFields
from satcov.radio.keywords import NormalisedLinkKeywords
from satcov.radio.own_parts import OwnFunction, gains_of
from satcov.radio.trial import draws_at_random_by_place
from satcov.schema.keywords import lists_keywords
from satcov.schema.public import public
from satcov.schema.section import from_keywords

_INAUDIBLE = 1e-200  # a lobe's mean gain; less would underflow in the analysis
_ROUNDING_KM = 0.02  # of single precision, which must not bar a shell that is just at the floor

# The fields that are kept just as they are stated.
_KEPT_AS_STATED = (
    "gain_db",
    "activity",
    "main_lobe_share",
    "min_altitude_km",
    "min_elevation_deg",
    "gso_avoidance_deg",
    "beam_reuse",
    "beam_activity",
    "frequency_ghz",
)
# A link keeps the first three in place of the other four. `dataclasses.replace` hands the three
# back to the constructor, and can therefore not change the four.
_WORKED_OUT = ("dish", "satellites_end", "main_lobe_boost")
_ANTENNA_KEYWORDS = ("sidelobe_ends", "side_lobe_db", "terminal_beamwidth_deg", "terminal_pattern")


class _Stated(LinkFields):
    """The keywords of `Link`."""

    shadowing: Any = None
    side_lobe_db: float | None = Field(default=None, ge=-300, le=0)
    frequency_ghz: float | None = Field(default=None, ge=0.001, le=1000)


class Lobe(NamedTuple):
    """One way in which another satellite can be heard."""

    chance: float
    gain: float


class RandomSky(Protocol):
    """What a link needs of a model, to try the user's functions on it."""

    @property
    def skies_at_once(self) -> int: ...

    def draw(self, rng: np.random.Generator, count: int) -> Sightings: ...


@public("noise interferer_gain fading path_loss_exponent")
@dataclass(frozen=True, init=False, repr=False)
class Link:
    r"""A downlink in the normalised form of theory papers, which turns any sky into SINR.

    .. math::

        \mathrm{SINR} = \frac{X_0 r_0^{-\beta}}{\sum_i \bar G X_i r_i^{-\beta} + \sigma^2}

    Satellite 0 serves, and the sum is over the other visible satellites. The distances *r* are in
    km, and each *X* is an independent fading power. ``LinkBudget.link`` and ``Constellation.link``
    work out the noise and the gain from a budget, and take the same keywords.

    Parameters
    ----------
    noise : float
        The noise σ², as a ratio to the power that would arrive from 1 km away with no fading.
    interferer_gain : float
        The antenna gain Ḡ of an interferer, as a ratio to that of the serving satellite.
    fading : str, dict, list, law or function, default "AS"
        The law of the power *X*. It is one of ``"FHS"``, ``"AS"``, ``"ILS"``, ``"rayleigh"``,
        ``"abdi"`` and ``"none"``; one of ``{"nakagami": m}``, ``{"rician_k_db": K}``,
        ``{"lognormal_db": sigma}``, ``{"m": m, "b": b, "omega": omega}`` and
        ``{"tr38811": "urban", "band": "S"}``; any object with a ``cdf`` of the power; a function
        from ``elevation_deg`` to a law; or a list of laws, for their product, the fastest last.
    path_loss_exponent : float, default 2
        The exponent β.
    interferer_fading : optional
        The law of an interferer's power, in any form of ``fading``, which it is by default.
    gain_db : function, optional
        A gain in dB on every link, as a function of ``place``. That has the arrays
        ``distance_km``, ``elevation_deg``, ``azimuth_deg``, ``altitude_km`` and ``nadir_deg``,
        with a value for each satellite. The function may draw at random, once for each satellite.
    main_lobe_share : float, default 0
        The chance that an interferer's beam points at the user, which makes the satellite's end
        of its gain 1.
    terminal_beamwidth_deg : float, optional
        The half-power beamwidth of a dish that tracks the serving satellite. Its pattern is the
        user's end of an interferer's gain, and is never below the side lobe.
    terminal_pattern : function, optional
        In place of that dish, a function from ``off_axis_deg`` to dB relative to the axis.
    activity : float, default 1
        The chance that another satellite transmits on the user's channel.
    association : str, dict or function, default "nearest"
        Which satellite serves: ``"nearest"``, ``"highest"``, ``"strongest"``,
        ``"strongest-mean"``, ``"random"``, ``{"weight_exponent": w}``, or a function of ``place``
        whose least value serves, and whose infinite values never do.
    min_altitude_km : float, default 0
        Lower satellites neither serve nor interfere.
    min_elevation_deg : float, default 0
        Satellites at a lower elevation interfere, but do not serve.
    gso_avoidance_deg : float, default 0
        Satellites within this angle of the geostationary arc neither serve nor interfere.
    beam_reuse : {1, 3}, optional
        The frequency reuse factor among the serving satellite's own beams, which then interfere.
    beam_activity : float, default 1
        The chance that each of those other beams is on.
    shadowing : optional
        Another name for ``fading``.
    sidelobe_ends : {0, 1, 2}, default 1
        Over how many ends of the path ``interferer_gain`` is shared. With 1 it is all at the
        satellite's end. With 2 each end has its square root. With 0 it must be 1. The share
        matters only to ``main_lobe_share`` and to a terminal, each of which replaces one end.
    side_lobe_db : float, optional
        The side lobe of a dish, relative to its axis. By default it is the satellite's end of
        ``interferer_gain``.
    frequency_ghz : float, optional
        The carrier frequency, for the Doppler shift and for the band of ``tr38811``.

    Attributes
    ----------
    noise : float
        The noise σ².
    interferer_gain : float
        The gain Ḡ. With a terminal it is the satellite's end alone, which the pattern multiplies.
    fading : law
        The law of the serving link's power.
    path_loss_exponent : float
        The exponent β.

    Examples
    --------
    >>> satcov.Link(noise=4e-7, interferer_gain=0.01, fading={"nakagami": 2})
    Link(noise=4e-07, interferer_gain=0.01, fading=Gamma(shape=2.0, scale=0.5),
         path_loss_exponent=2)
    >>> link = satcov.Link(4e-7, 1, "rayleigh", activity=0.1, association="highest")
    >>> satcov.coverage(satcov.ppp(1584, 550, mask_deg=25), link, [0, 5]).round(2)
    array([0.66, 0.37])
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
    # An interferer's gain if its beam points at the user, over its gain if not.
    main_lobe_boost: float | None = None
    dish: Dish | OwnPattern | None = None  # its gain multiplies `interferer_gain`
    association: Association = RULES["nearest"]
    min_altitude_km: float = 0.0
    min_elevation_deg: float = 0.0
    gso_avoidance_deg: float = 0.0
    beam_reuse: int | None = None
    beam_activity: float = 1.0
    # The satellite's factor of `interferer_gain`, which is all of it unless this is given.
    satellites_end: float | None = field(default=None, compare=False)
    frequency_ghz: float | None = field(default=None, compare=False)

    @lists_keywords
    def __init__(
        self,
        noise: float,
        interferer_gain: float,
        fading: AnyLaw = SHADOWING["AS"],
        path_loss_exponent: float = 2.0,
        **fields: Unpack[NormalisedLinkKeywords],
    ) -> None:
        keywords: dict[str, Any] = dict(fields)
        worked_out = {name: keywords.pop(name) for name in _WORKED_OUT if name in keywords}
        stated = from_keywords(_Stated, keywords)
        self._set(noise=noise, interferer_gain=interferer_gain)
        self._set(path_loss_exponent=path_loss_exponent)
        self._set(**{name: getattr(stated, name) for name in _KEPT_AS_STATED})
        self._require_ranges()
        self._set_laws_and_rule(fading, stated)
        self._set(**dict.fromkeys(_WORKED_OUT) | worked_out)
        if worked_out:
            self._require_antennas_unchanged(stated)
        else:
            self._set_antennas(stated)
        self._set_main_lobe_boost()

    def _set(self, **values: object) -> None:
        """A frozen dataclass refuses plain assignment, even in its constructor."""
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def _require_ranges(self) -> None:
        hold_numbers(self, "noise", "interferer_gain", "path_loss_exponent")
        for name in ("noise", "interferer_gain"):
            value = getattr(self, name)
            require(0 <= value <= 1e100, name, value, "a ratio from 0 to 1e100, and not in dB")
        exponent = self.path_loss_exponent
        require(0 < exponent <= 20, "path_loss_exponent", exponent, "above 0 and at most 20")
        wanted = "a function of place; loss_db is for a loss that is the same everywhere"
        require(self.gain_db is None or callable(self.gain_db), "gain_db", self.gain_db, wanted)
        require_number("activity", self.activity, 0, 1)
        require_number("main_lobe_share", self.main_lobe_share, 0, 1)
        require_number("min_elevation_deg", self.min_elevation_deg, 0, 90)
        require_number("min_altitude_km", self.min_altitude_km, 0, math.inf)
        require_altitude("min_altitude_km", self.min_altitude_km)
        require_number("gso_avoidance_deg", self.gso_avoidance_deg, 0, 90)
        require(self.beam_reuse in (None, 1, 3), "beam_reuse", self.beam_reuse, "1, 3 or None")
        require_number("beam_activity", self.beam_activity, 0, 1)
        is_heeded = self.beam_activity == 1 or self.beam_reuse is not None
        require(is_heeded, "beam_activity", self.beam_activity, "given with a beam_reuse of 1 or 3")

    def _set_laws_and_rule(self, fading: object, stated: _Stated) -> None:
        if stated.shadowing is not None:
            wanted = "left out, since it is another name for fading, which is given too"
            require(fading is SHADOWING["AS"], "shadowing", stated.shadowing, wanted)
            fading = stated.shadowing
        self._set(fading=fading_law(fading, self.frequency_ghz))
        others = stated.interferer_fading
        if others is not None:
            others = fading_law(others, self.frequency_ghz, "interferer_fading")
        self._set(interferer_fading=others)
        self._set(association=association_rule(stated.association))
        if isinstance(self.association, StrongestMean) and is_shadowing(factors(self.fading)[-1]):
            warn(
                "strongest-mean takes the last law of fading to be fast, and does not see it. For "
                'the rule to see this shadowing, give fading=[the shadowing, "none"].'
            )

    def _set_antennas(self, stated: _Stated) -> None:
        """Share `interferer_gain` between the ends of the path, and set the user's terminal."""
        side_lobe = _side_lobe(self.interferer_gain, stated)
        if stated.sidelobe_ends is not None:
            self._set(satellites_end=1.0 if stated.sidelobe_ends == 0 else side_lobe)
        self._set(dish=_terminal(side_lobe, stated))
        if self.dish is not None and stated.sidelobe_ends == 2:
            self._set(interferer_gain=self.satellites_end)

    def _require_antennas_unchanged(self, stated: _Stated) -> None:
        is_terminal = self.dish is None or isinstance(self.dish, Dish | OwnPattern)
        wanted = "given as terminal_beamwidth_deg, in degrees, or as terminal_pattern"
        require(is_terminal, "dish", self.dish, wanted)
        for name in _ANTENNA_KEYWORDS:
            wanted = "given when the link is first made, and not to dataclasses.replace"
            require(name not in stated.model_fields_set, name, getattr(stated, name), wanted)

    def _set_main_lobe_boost(self) -> None:
        """A beam that points at the user undoes the satellite's end of the gain."""
        if self.main_lobe_share and self.main_lobe_boost is None:
            side_lobe = self.satellites_end or self.interferer_gain
            wanted = "below 1 for a side lobe"
            require(1e-30 <= side_lobe <= 1, "interferer_gain", side_lobe, wanted)
            self._set(main_lobe_boost=1 / side_lobe)
        if self.main_lobe_boost is not None:
            require_number("main_lobe_boost", self.main_lobe_boost, 1, 1e30)

    def __repr__(self) -> str:
        shown = []
        for each in dataclasses.fields(self):
            value = getattr(self, each.name)
            if each.kw_only and (not each.compare or value == each.default):
                continue
            text = f"{value:.4g}" if isinstance(value, float) else str(value)
            shown.append(f"{each.name}={text}")
        return f"Link({', '.join(shown)})"

    @property
    def lobes(self) -> list[Lobe]:
        """The ways in which an interferer is heard: by its main lobe, or by a side lobe."""
        main_chance = self.activity * self.main_lobe_share
        main = Lobe(main_chance, self.interferer_gain * (self.main_lobe_boost or 1))
        side = Lobe(self.activity - main_chance, self.interferer_gain)
        return [lobe for lobe in (main, side) if lobe.chance * lobe.gain > _INAUDIBLE]

    @property
    def own_beams(self) -> OwnBeams | None:
        """The interference from the serving satellite's other beams, if the link has any."""
        return own_beams(self.beam_reuse, self.beam_activity) if self.beam_reuse else None

    @property
    def is_built_in(self) -> bool:
        """Whether it has none of the user's own parts, which can change and so spoil a cache."""
        laws = [law for law in (self.fading, self.interferer_fading) if law is not None]
        return (
            all(is_built_in(law) for law in laws)
            and any(type(self.association) is type(rule) for rule in RULES.values())
            and (self.dish is None or type(self.dish) is Dish)
            and self.gain_db is None
        )

    @property
    def laws_seen(self) -> int:
        """How many of the fading's laws the rule sees, from the first."""
        return self.association.laws_seen(len(factors(self.fading)))

    @property
    def chooses_at_random(self) -> bool:
        """Whether a built-in part makes the choice random. For the user's, see `random_parts`."""
        return self.laws_seen > 0 or isinstance(self.association, Weighted)

    @property
    def _functions_of_place(self) -> dict[str, OwnFunction]:
        functions: dict[str, OwnFunction] = {}
        if self.gain_db is not None:
            functions["gain_db"] = self.gain_db
        if isinstance(self.association, OwnRule):
            functions["association"] = self.association.function
        return functions

    def random_parts(self, allowed: Sightings) -> list[str]:
        """Which of `gain_db` and `association` are functions that draw at random.

        They are tried on satellites that the link allows. The verdict is not kept here, since the
        user may change a function between one result and the next.
        """
        if len(allowed.viewpoint) == 0:
            return []
        return [
            name
            for name, function in self._functions_of_place.items()
            if draws_at_random_by_place(name, function, allowed)
        ]

    def random_parts_under(self, model: RandomSky) -> list[str]:
        """As `random_parts`, on a batch of the model's skies that is the same at every call."""
        if not self._functions_of_place:
            return []
        sightings = model.draw(np.random.default_rng(0), model.skies_at_once)
        return self.random_parts(sightings.take(self.allowed(sightings)))

    @property
    def bars_some(self) -> bool:
        """Whether some visible satellites can neither serve nor interfere."""
        return self.min_altitude_km > 0 or self.gso_avoidance_deg > 0

    def allowed(self, sightings: Sightings) -> Indices:
        """The rows that may serve or interfere."""
        if not self.bars_some:
            return np.arange(len(sightings.viewpoint))
        is_allowed = sightings.sight.altitude_km >= self.min_altitude_km - _ROUNDING_KM
        if self.gso_avoidance_deg:
            latitude_deg = sightings.user.latitude_deg
            if latitude_deg is None:
                raise SatcovError(
                    "gso_avoidance_deg needs the user's latitude, which this model lacks. Give the "
                    "model latitude_deg=, or take it from sky.model()."
                )
            is_allowed &= clear_of_arc(sightings.sight, latitude_deg, self.gso_avoidance_deg)
        return np.flatnonzero(is_allowed)

    def number_allowed(self, sightings: Sightings) -> Indices:
        """At each viewpoint."""
        return np.bincount(sightings.viewpoint[self.allowed(sightings)], minlength=sightings.count)

    def path_gain(self, sightings: Sightings) -> AnyFloat:
        """Each satellite's power before fading: r^-β, times any `gain_db`."""
        if self.path_loss_exponent == 2:
            # Single precision is twice as fast, but has the range only for free space.
            gain = 1 / sightings.distance_km**2
        else:
            gain = sightings.distance_km.astype(float) ** -self.path_loss_exponent
        if self.gain_db is not None:
            place = Place(sightings)
            gain *= gains_of("gain_db", self.gain_db, place, place.describe)
        return np.asarray(gain)

    def may_serve(self, sightings: Sightings) -> np.ndarray:
        """Whether each satellite is high enough to serve."""
        return np.asarray(sightings.sight.up >= math.sin(math.radians(self.min_elevation_deg)))

    def rank(self, sightings: Sightings, power: AnyFloat, rng: np.random.Generator) -> AnyFloat:
        """Each satellite's rank. The least serves, and an infinite one never does."""
        rank = self.association.rank(sightings, power, rng)
        if self.min_elevation_deg:
            return np.where(self.may_serve(sightings), rank, np.inf)
        return rank


def _side_lobe(interferer_gain: float, stated: _Stated) -> float:
    """The side lobe at one end, as a ratio. It is checked against `sidelobe_ends`, if given."""
    ends = stated.sidelobe_ends
    require(ends in (None, 0, 1, 2), "sidelobe_ends", ends, "0, 1 or 2")
    if stated.side_lobe_db is not None:
        side_lobe = 10 ** (stated.side_lobe_db / 10)
    elif ends == 2:
        side_lobe = math.sqrt(interferer_gain)
    else:
        side_lobe = interferer_gain
    if ends is not None and not math.isclose(interferer_gain, side_lobe**ends, rel_tol=1e-3):
        raise SatcovError(
            f"sidelobe_ends is {ends}, which gives an interferer a gain of {side_lobe**ends:g}, "
            f"but interferer_gain is {interferer_gain:g}. Make them agree, or leave sidelobe_ends "
            "out."
        )
    is_heeded = ends is not None or stated.terminal_beamwidth_deg is not None
    if stated.side_lobe_db is not None:
        wanted = "given with terminal_beamwidth_deg; interferer_gain sets an interferer's gain"
        require(is_heeded, "side_lobe_db", stated.side_lobe_db, wanted)
    return side_lobe


def _terminal(side_lobe: float, stated: _Stated) -> Dish | OwnPattern | None:
    """The user's antenna, if the link has one that tracks the serving satellite."""
    function = stated.terminal_pattern
    beamwidth_deg = stated.terminal_beamwidth_deg
    if function is not None:
        require(callable(function), "terminal_pattern", function, "a function of off_axis_deg")
        wanted = "left out, since terminal_pattern takes its place"
        require(beamwidth_deg is None, "terminal_beamwidth_deg", beamwidth_deg, wanted)
        pattern = OwnPattern(function)
        pattern.examine()
        return pattern
    if beamwidth_deg is None:
        return None
    if stated.side_lobe_db is None and not 0 < side_lobe < 1:
        raise SatcovError(
            "terminal_beamwidth_deg needs the level of the dish's side lobes, which an "
            f"interferer_gain of {side_lobe:g} does not tell. Give side_lobe_db=-20 or the like."
        )
    return Dish(beamwidth_deg, side_lobe)


def require_link(link: object) -> None:
    """Refuse anything but a `Link`, and say how to get one."""
    if isinstance(link, Link):
        return
    if callable(link):
        way = "Call it: .link()"
    elif hasattr(link, "link"):
        way = "Call its .link()"
    else:
        way = "Make one with .link()"
    raise SatcovError(f"link is a {type(link).__name__}, but must be a Link. {way}.")
