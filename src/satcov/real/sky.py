"""What users at one latitude see of a real constellation over one day."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from satcov.fitting.fit import Fit
from satcov.fitting.fitter import Fitter
from satcov.fitting.registry import TABLE_MODELS
from satcov.models.process import Model
from satcov.models.visible import channel_for, visible_table
from satcov.radio.link import Link
from satcov.real.observation import Observation
from satcov.schema.public import public

if TYPE_CHECKING:
    import pandas as pd

    from satcov.real.timeline import Timeline


@public("latitude_deg longitude_deg mask_deg viewpoints mean_visible model visible passes timeline")
@dataclass(frozen=True, eq=False, repr=False)
class Sky:
    """The real satellites above a ring of users, or one site, at each instant of a day.

    Get one from `Constellation.sky`, and give it to `coverage` or `compare` with a link.

    >>> globalstar = satcov.load_constellation("globalstar", instants=120)
    >>> round(globalstar.sky(latitude_deg=50).mean_visible, 1)
    5.9
    """

    _observation: Observation
    _fitter: Fitter

    @property
    def latitude_deg(self) -> float:
        """Geodetic; negative is south."""
        return self._observation.ring.site.latitude_deg

    @property
    def longitude_deg(self) -> float | None:
        """East, or None for the whole ring."""
        return self._observation.ring.longitude_deg

    @property
    def mask_deg(self) -> float:
        """The lowest visible elevation."""
        return self._observation.ring.site.mask_deg

    @property
    def viewpoints(self) -> int:
        """Users times instants, the empty skies included."""
        return self._observation.ring.users * self._observation.sampling.instants

    @cached_property
    def mean_visible(self) -> float:
        """The mean number of satellites above the mask."""
        with self._observation.batches() as batches:
            return sum(len(batch.sightings.viewpoint) for batch in batches) / self.viewpoints

    @cached_property
    def _fit(self) -> Fit:
        return self._fitter.fit([self._observation.ring], self._observation.sampling.instants)

    def model(self, name: str, density: str | None = None) -> Model:
        """A built-in model, fitted to this sky. That of day 1 is fitted to day 0, to hold it out.

        `density` is `matched`, to the real mean number visible, or `census`, the fleet's count; by
        default the first, where the model has one.
        """
        if str(name) in TABLE_MODELS and density is None:  # which spares the other fits
            return TABLE_MODELS[name](self._fitter.shells.rows, self._observation.ring.site)
        return self._fit.model(name, self.latitude_deg, density)

    def visible(self, link: Link | None = None) -> "pd.DataFrame":
        """A row for each satellite above the mask of each viewpoint, the nearest first.

        The columns are `viewpoint`, `time_utc`, `longitude_deg` (the user's), `norad_id`,
        `distance_km`, `elevation_deg`, `azimuth_deg` (from north through east) and `altitude_km`.
        With a link, those that it bars are left out, and `serving` marks the one that serves.

        An empty sky has no row, so take shares out of `viewpoints`. By default the instants are 25
        or 85 s apart, which is no use for counting handovers: see `timeline`.
        """
        with self._observation.batches() as batches:
            return visible_table(batches, channel_for(link, self.mask_deg))

    def passes(self, hours: float = 24) -> "pd.DataFrame":
        """A row for each pass above the mask of one site, in order of rise.

        The columns are `norad_id`, `rise_utc`, `set_utc`, `top_elevation_deg` and `cut`: a pass
        that began before the window or ends after it has the window's own time there.
        """
        from satcov.real.timeline import pass_table

        return pass_table(self._observation, hours)

    def timeline(
        self,
        link: Link,
        handover: str | Mapping[str, float] = "best",
        hours: float = 24,
        step_s: float = 1,
    ) -> "Timeline":
        """Who serves one site at each step.

        `handover` is `"best"`, always the rule's first choice; `"setting"`, which keeps a satellite
        while it may serve; `{"slot_s": 15}`, which chooses anew each slot; or `{"margin_db": 1}`,
        which changes to the rule's first choice once that is so much stronger before fading.
        """
        from satcov.real.timeline import timeline_of

        return timeline_of(self._observation, link, handover, hours, step_s)

    def __repr__(self) -> str:
        own = self._observation
        where = f"a ring of {own.ring.users} users at latitude {self.latitude_deg:g}°"
        if self.longitude_deg is not None:
            where = f"latitude {self.latitude_deg:g}°, longitude {self.longitude_deg:g}°"
        return (
            f"<Sky of {own.label} from {where}, above {self.mask_deg:g}°: {own.sampling.instants} "
            f"instants of day {own.day}, {self.mean_visible:.3g} visible on average>"
        )
