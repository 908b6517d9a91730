"""The models that a run compares, and how each is built from a fit."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from satcov.geometry.site import Site
from satcov.models.binomial import Binomial
from satcov.models.heights import EmpiricalHeights, Heights
from satcov.models.intensity import Isotropic
from satcov.models.latitude import Zonal
from satcov.models.orbital import Cox
from satcov.models.poisson import Poisson
from satcov.models.process import Model, Process
from satcov.models.shell_row import ShellRow
from satcov.models.shells import Lattice, PoissonShells
from satcov.models.spaced import Part, Spaced


@dataclass(frozen=True)
class Ingredients:
    """What a model may be built from. `mean_visible` is given only for a matched density."""

    zonal: Zonal
    mean_visible: float | None
    nominal_altitude_km: float
    planes: int
    heights: Mapping[str, Heights]
    parts: tuple[Part, ...]

    def isotropic(self, heights: Heights) -> Isotropic:
        site = self.zonal.site
        place = site.mask_deg, site.ground_km, site.latitude_deg
        census = Isotropic(self.zonal.satellites, heights, *place)
        return census if self.mean_visible is None else census.matched(self.mean_visible)

    def shell(self, altitude_km: float | None = None) -> Isotropic:
        return self.isotropic(EmpiricalHeights(altitude_km or self.nominal_altitude_km))

    def spaced(self) -> Spaced:
        seen = tuple(part for part in self.parts if part.intensity.mean_visible > 0)
        return Spaced(self.zonal, seen or self.parts)


@dataclass(frozen=True)
class ModelKind:
    build: Callable[[Ingredients], Process] | None  # None if a table of shells is all that it needs
    densities: tuple[str, ...] = ("matched", "census")  # the first is the headline one
    needs_survey: bool = False
    told: str = ""  # about the constellation, at that density; "the same" is the kind before


# By how much each needs to be told of the constellation; then the two that need no positions.
MODELS = {
    "ppp": ModelKind(lambda s: Poisson(s.shell()), told="count in view, one altitude"),
    "bpp": ModelKind(lambda s: Binomial(s.shell()), told="the same"),
    "ppp-mean": ModelKind(
        lambda s: Poisson(s.shell(s.heights["empirical"].mean_km)),
        told="count in view, mean altitude",
    ),
    "cox": ModelKind(lambda s: Cox(s.shell(), s.planes), told="as ppp, and the number of planes"),
    "rhm-uniform": ModelKind(
        lambda s: Poisson(s.isotropic(s.heights["uniform"])),
        told="as ppp-mean, and altitude spread",
    ),
    "rhm-mixture": ModelKind(
        lambda s: Poisson(s.isotropic(s.heights["mixture"])), told="count in view, altitude mixture"
    ),
    "rhm": ModelKind(
        lambda s: Poisson(s.isotropic(s.heights["empirical"])), told="count in view, all altitudes"
    ),
    "rhm-latitude": ModelKind(
        lambda s: Poisson(s.zonal), ("census",), told="density by altitude and latitude"
    ),
    "rhm-spacing": ModelKind(
        Ingredients.spaced,
        ("census",),
        needs_survey=True,
        told="the same, and about 8 numbers for this latitude",
    ),
    "rhm-shells": ModelKind(None, ("census",), told="a table of shells, less its planes and slots"),
    "lattice": ModelKind(None, ("census",), told="a table of shells"),
}
TABLE_MODELS: dict[str, Callable[[tuple[ShellRow, ...], Site], Model]] = {
    "rhm-shells": PoissonShells.of,
    "lattice": Lattice,
}
SCENARIO_MODELS = ("ppp", "rhm", "rhm-latitude", "rhm-spacing", "rhm-shells", "lattice")
FLOWN_MODELS = ("ppp", "rhm", "rhm-shells", "lattice")
HEADLINE_DENSITY = {name: kind.densities[0] for name, kind in MODELS.items()}
