"""What every model is: a random sky with a sampler, and if it can be analysed, a functional."""

import math
from abc import ABC, abstractmethod

import numpy as np

from satcov.errors import SatcovError, require
from satcov.geometry.arrays import Complex, Float64
from satcov.geometry.sightings import Sightings
from satcov.models.intensity import Intensity
from satcov.schema.public import public

_SATELLITES_AT_ONCE = 200_000
_MOST_VISIBLE = 1e7


@public("")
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

    @abstractmethod
    def draw(self, rng: np.random.Generator, count: int) -> Sightings:
        """Simulate `count` skies or a few more, with no use of the functional."""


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
        return f"<{self.kind}: {self.intensity}>"

    @property
    def kind(self) -> str:
        return f"{type(self).__name__} model"


def require_process(model: object) -> None:
    if not isinstance(model, Process):
        raise SatcovError(
            f"model is a {type(model).__name__}, but must be an analytic model, such as ppp(...) "
            'or sky.model("rhm").'
        )


def lost_mass(t: Float64, loss: Complex) -> Complex:
    """∫ (1 - h) dt as [..., edge], where h counts as 0 before the edge."""
    lost = np.zeros((*loss.shape[:-1], len(t)), loss.dtype)
    np.cumsum((np.diff(t) * loss)[..., ::-1], axis=-1, out=lost[..., -2::-1])
    return np.asarray(lost + (t - t[0]))
