"""The keywords of a link and of a budget, with their types, for editors and for `help()`."""

from collections.abc import Callable, Mapping
from typing import Any, TypedDict


class PartKeywords(TypedDict, total=False):
    """What every way of making a link takes, apart from the serving link's fading."""

    interferer_fading: Any
    gain_db: Callable[..., Any] | None
    main_lobe_share: float
    terminal_beamwidth_deg: float | None
    terminal_pattern: Callable[..., Any] | None
    activity: float
    association: str | Mapping[str, float] | Callable[..., Any]
    min_altitude_km: float
    min_elevation_deg: float
    gso_avoidance_deg: float
    beam_reuse: int | None
    beam_activity: float


class BudgetLinkKeywords(PartKeywords, total=False):
    """Of `LinkBudget.link`, beside its two named arguments."""

    fading: Any


class NormalisedLinkKeywords(PartKeywords, total=False):
    """Of `Link`, beside its four named arguments."""

    shadowing: Any
    sidelobe_ends: int
    side_lobe_db: float | None
    frequency_ghz: float | None


class ConstellationLinkKeywords(BudgetLinkKeywords, total=False):
    """Of `Constellation.link`, which may change the budget too."""

    shadowing: Any
    sidelobe_ends: int
    frequency_ghz: float
    bandwidth_mhz: float
    power_dbm: float
    main_lobe_dbi: float
    side_lobe_dbi: float
    noise_temperature_k: float
    eirp_dbw: float
    g_over_t_db_k: float
    side_lobe_db: float
    loss_db: float
    path_loss_exponent: float
