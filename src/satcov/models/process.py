"""What every model is: a random sky with a sampler, and if it can be analysed, a functional."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np

from satcov.errors import SatcovError, require, require_number
from satcov.geometry.arrays import Complex, Float64
from satcov.geometry.batch import BLOCKS, Batch
from satcov.geometry.sightings import Sightings
from satcov.geometry.site import User
from satcov.models.circles import Circles
from satcov.models.intensity import Intensity
from satcov.models.visible import channel_for, visible_table
from satcov.progress import tracked
from satcov.radio.link import Link
from satcov.schema.public import public

if TYPE_CHECKING:
    import pandas as pd

_SATELLITES_AT_ONCE = 200_000
_MOST_VISIBLE = 1e7


# So many skies or some more, numbered on from so many that it has given before.
Sampler = Callable[[int, int], Iterator[Batch]]


@contextmanager
def counted(sampler: Sampler, skies: int, first: int) -> Iterator[Iterator[Batch]]:
    """The sampler's batches, with progress shown."""

    def batches(percents: Iterator[int]) -> Iterator[Batch]:
        shown = 0
        for batch in sampler(skies, first):
            yield batch
            done = 100 * (batch.first_viewpoint + batch.sightings.count - first) // skies
            shown += len([*islice(percents, max(done - shown, 0))])

    with tracked("Simulating the model", range(100)) as percents:
        yield batches(percents)


def generator(seed: int) -> np.random.Generator:
    """From a whole number, or from anything else that numpy takes for a seed."""
    if isinstance(seed, Real | str):
        require_number("seed", seed, 0, math.inf, whole=True)
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise SatcovError(f"seed is {seed!r}, but must be a whole number or a Generator.") from None


@public("visible")
class Model(ABC):
    """A random sky that can be simulated."""

    skies_per_draw = 1  # skies that look at one constellation, and so are not independent

    @property
    @abstractmethod
    def skies_at_once(self) -> int:
        """How many to draw in one call."""

    @property
    @abstractmethod
    def view(self) -> tuple[float | None, float]:
        """The user's latitude, if the model knows it, and mask."""

    @property
    @abstractmethod
    def parameters(self) -> str:
        """In a few words, for a reader to see what a score rests on."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, count: int) -> Sightings:
        """Simulate `count` skies or a few more, with no use of the functional."""

    @property
    @abstractmethod
    def user(self) -> User: ...

    @property
    def kind(self) -> str:
        return f"{type(self).__name__} model"

    @property
    def title(self) -> str:
        """The kind of model and its parameters, as a heading."""
        return f"{self.kind} ({self.parameters})"

    def circles(self, rng: np.random.Generator) -> Circles | None:
        """One constellation in motion, or None if the model has no motion."""
        return None

    @property
    def can_fly(self) -> bool:
        return self.circles(np.random.default_rng(0)) is not None

    def sampler(self, rng: np.random.Generator) -> Sampler:
        """Each block of the skies has draws of its own."""

        def batches(skies: int, first: int) -> Iterator[Batch]:
            for block in range(BLOCKS):
                left = (skies + block) // BLOCKS
                while left > 0:
                    drawn = self.draw(rng, min(self.skies_at_once, left))
                    yield Batch(drawn, rng, first, np.full(drawn.count, block), block)
                    left, first = left - drawn.count, first + drawn.count

        return batches

    def visible(
        self, link: Link | None = None, skies: int = 10_000, seed: int = 1
    ) -> "pd.DataFrame":
        """As `Sky.visible`, for so many drawn skies, and without times, longitudes or numbers.

        >>> list(satcov.ppp(1584, 550, mask_deg=25).visible(skies=100))
        ['viewpoint', 'distance_km', 'elevation_deg', 'azimuth_deg', 'altitude_km']
        """
        require_number("skies", skies, 1, 1e9)
        with counted(self.sampler(generator(seed)), int(skies), 0) as batches:
            table = visible_table(batches, channel_for(link, self.view[1]))
        return table.iloc[: table.viewpoint.searchsorted(int(skies))]


class Process(Model):
    """A model with a generating functional, from which coverage follows with no sampling."""

    intensity: Intensity
    # Independent satellites may be ranked or barred by any rule, and keep the same functional.
    is_independent = False

    @property
    def view(self) -> tuple[float | None, float]:
        return self.intensity.view

    @property
    def skies_at_once(self) -> int:
        self.require_in_reach()
        return math.ceil(_SATELLITES_AT_ONCE / (1 + self.intensity.mean_visible))

    def require_in_reach(self) -> None:
        m, wanted = self.intensity, f"few enough that under {_MOST_VISIBLE:g} are visible"
        require(m.mean_visible <= _MOST_VISIBLE, "satellites", m.satellites, wanted)

    @property
    def parts(self) -> tuple[Intensity, ...]:
        """The mean counts that the functional needs. They add up to `intensity`."""
        return (self.intensity,)

    def cells_for(self, cells: int, fading_spread_db: float) -> int:
        """How many cells give the accuracy that `cells` stands for."""
        return cells

    @abstractmethod
    def functional(self, t: Float64, loss: Complex) -> Complex:
        """The generating functional with a hole, as [row, edge].

        Edges cut the visible sky into cells, from the first to serve to the last. t[part, edge] is
        the mean number of satellites before an edge, and `loss` is 1 - h by [row, cell]. Entry i
        is the mean of the product of h over the satellites, counting 0 for any sky that has one
        before edge i.
        """

    def __repr__(self) -> str:
        return f"<{self.kind}: {self.parameters}; {self.intensity.in_view}>"

    @property
    def parameters(self) -> str:
        return self.intensity.parameters

    @property
    def user(self) -> User:
        return self.intensity.user


def require_process(model: object) -> None:
    if not isinstance(model, Process):
        raise SatcovError(
            f"model is a {type(model).__name__}, but must be an analytic model, such as ppp(...) "
            'or sky.model("rhm"). For any other, use distribution.'
        )


def lost_mass(t: Float64, loss: Complex) -> Complex:
    """∫ (1 - h) dt as [..., edge], where h counts as 0 before the edge."""
    lost = np.zeros((*loss.shape[:-1], len(t)), loss.dtype)
    np.cumsum((np.diff(t) * loss)[..., ::-1], axis=-1, out=lost[..., -2::-1])
    return np.asarray(lost + (t - t[0]))
