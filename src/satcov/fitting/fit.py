"""All that is fitted to one constellation on one date, and its stored form."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

import numpy as np

from satcov.errors import SatcovError, require
from satcov.files.storage import StrPath, read_json, write_json
from satcov.fitting.heights import goodness
from satcov.fitting.registry import MODELS, TABLE_MODELS, Ingredients
from satcov.geometry.site import Site
from satcov.models.heights import EmpiricalHeights, Heights, MixtureHeights, UniformHeights
from satcov.models.latitude import JointLaw, Zonal
from satcov.models.nearest_first import NearestFirst
from satcov.models.process import Model
from satcov.models.shell_row import ShellRow
from satcov.models.spaced import Part
from satcov.models.spacing import FORMS, Spacing
from satcov.schema.public import public


class SiteFit(NamedTuple):
    mean_visible: float
    spacing: Spacing  # two numbers for the whole sky; the model itself in a fit of format 1
    layers: tuple[NearestFirst, ...] = ()


class Layer(NamedTuple):
    """The satellites in a band of mean altitude. They own the next `rings` of the joint law."""

    name: str
    low_km: float
    high_km: float
    satellites: int
    rings: int


def layer_intensities(whole: Zonal, layers: Sequence[Layer]) -> list[Zonal]:
    ends = np.cumsum([layer.rings for layer in layers])[:-1]
    laws = zip(*(np.split(values, ends) for values in vars(whole.law).values()), strict=True)
    return [
        Zonal(x.satellites, JointLaw(*law), whole.site) for x, law in zip(layers, laws, strict=True)
    ]


@public("model")
@dataclass(frozen=True, repr=False)
class Fit:
    """The fitted laws of a constellation. They hold no link budget."""

    constellation: str
    start_utc: str
    satellites: int
    planes: int
    mask_deg: float
    nominal_altitude_km: float
    empirical: EmpiricalHeights
    uniform: UniformHeights
    mixture: MixtureHeights
    joint: JointLaw
    sites: dict[float, SiteFit]
    layers: tuple[Layer, ...] = ()
    shells: tuple[ShellRow, ...] = ()
    # Kept because each tabulates its m(r) once, for all models and links at its latitude.
    _zonal: dict[float, list[Zonal]] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    @property
    def height_laws(self) -> dict[str, Heights]:
        return {"empirical": self.empirical, "uniform": self.uniform, "mixture": self.mixture}

    def model(self, name: str, latitude_deg: float, density: str | None = None) -> Model:
        """The named model at a latitude. `density` is `matched` where the model has one.

        Matched densities and `rhm-spacing` exist only at the latitudes that were fitted.
        """
        require(str(name) in MODELS, "name", name, f"one of {', '.join(MODELS)}")
        require(-90 <= latitude_deg <= 90, "latitude_deg", latitude_deg, "from -90 to 90")
        kind = MODELS[name]
        density = density or kind.densities[0]
        require(density in kind.densities, "density", density, " or ".join(kind.densities))
        if name in TABLE_MODELS:
            if not self.shells:
                raise SatcovError(f"{name}: this fit is older than that model. Rerun its date.")
            return TABLE_MODELS[name](self.shells, Site(latitude_deg, self.mask_deg))
        site = self.sites.get(latitude_deg)
        if site is None and (density == "matched" or kind.needs_survey):
            surveyed = ", ".join(f"{latitude:g}" for latitude in self.sites)
            raise SatcovError(
                f"{name} ({density}) was fitted at latitudes {surveyed}, and not at "
                f"{latitude_deg:g}. Add it to `latitudes` and rerun, or use rhm-latitude."
            )
        zonal, *layers = self.intensities(latitude_deg)
        parts = [Part(zonal, site.spacing)] if site else []
        if site and self.layers:
            parts = [*map(Part, layers, site.layers)]
        ingredients = Ingredients(
            zonal=zonal,
            mean_visible=site.mean_visible if site and density == "matched" else None,
            nominal_altitude_km=self.nominal_altitude_km,
            planes=self.planes,
            heights=self.height_laws,
            parts=tuple(parts),
        )
        assert kind.build
        return kind.build(ingredients)

    def intensities(self, latitude_deg: float) -> list[Zonal]:
        """That of the whole constellation, then each layer's."""
        if latitude_deg not in self._zonal:
            whole = Zonal(self.satellites, self.joint, Site(latitude_deg, self.mask_deg))
            layers = layer_intensities(whole, self.layers) if self.layers else []
            self._zonal[latitude_deg] = [whole, *layers]
        return self._zonal[latitude_deg]

    def __repr__(self) -> str:
        surveyed = ", ".join(f"{latitude:g}" for latitude in self.sites)
        return (
            f"<Fit of {self.constellation} from {self.start_utc[:16]} UTC: {self.satellites} "
            f"satellites above {self.mask_deg:g}°, at latitudes {surveyed}>"
        )


_SCALARS = ("constellation", "start_utc", "satellites", "planes", "mask_deg", "nominal_altitude_km")


def save_fit(fit: Fit, path: StrPath) -> None:
    shells = fit.empirical
    laws: dict[str, dict[str, Any]] = {
        "uniform": asdict(fit.uniform),
        "mixture": asdict(fit.mixture),
        "empirical": {
            "altitudes_km": shells.altitudes_km.tolist(),
            "weights": shells.weights.tolist(),
        },
    }
    body = {key: getattr(fit, key) for key in _SCALARS} | {
        "goodness": {
            name: goodness(law, shells)._asdict() for name, law in fit.height_laws.items()
        },
        "sites": [
            {
                "latitude_deg": latitude,
                "mean_visible": site.mean_visible,
                "spacing": {"form": site.spacing.form, **vars(site.spacing)},
                "layers": [vars(spacing) for spacing in site.layers],
            }
            for latitude, site in fit.sites.items()
        ],
        "layers": [layer._asdict() for layer in fit.layers],
        "shells": [row.model_dump(exclude_none=True) for row in fit.shells],
        "heights": laws,
        "joint": {key: values.tolist() for key, values in vars(fit.joint).items()},
    }
    write_json(path, "fit", body, indent=None)


def save_no_fit(constellation: str, path: StrPath) -> None:
    """Record that the constellation had no usable satellite."""
    write_json(path, "fit", {"constellation": constellation, "satellites": 0})


def _site_fit(site: dict[str, Any]) -> SiteFit:
    """Format 1 has no layers."""
    layers = (x | {"quantiles": tuple(x["quantiles"])} for x in site.get("layers", ()))
    spacing = FORMS[site["spacing"].pop("form")](**site["spacing"])
    return SiteFit(site["mean_visible"], spacing, tuple(NearestFirst(**x) for x in layers))


def read_fit(path: StrPath) -> Fit | None:
    body = read_json(path, "fit")
    try:
        if body["satellites"] == 0:
            return None
        laws = body["heights"]
        return Fit(
            **{key: body[key] for key in _SCALARS},
            empirical=EmpiricalHeights(**laws["empirical"]),
            uniform=UniformHeights(**laws["uniform"]),
            mixture=MixtureHeights(**{key: tuple(row) for key, row in laws["mixture"].items()}),
            joint=JointLaw(**{key: np.array(row, float) for key, row in body["joint"].items()}),
            sites={site["latitude_deg"]: _site_fit(site) for site in body["sites"]},
            layers=tuple(Layer(**layer) for layer in body.get("layers", ())),
            shells=tuple(ShellRow(**row) for row in body.get("shells", ())),
        )
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise SatcovError(f"{path}: the fit is damaged ({error!r}). Rerun its date.") from None


def load_fit(path: StrPath) -> Fit:
    """Load `fits/<constellation>.json` from a run's results. It holds no link, so any will do.

    >>> satcov.load_fit("tests/data/format-1/fit.json").model("ppp", 0, density="census")
    <Poisson model: 648 satellites at 1200 km; 20.6 above 15° at latitude 0°>
    """
    fit = read_fit(path)
    if fit is None:
        raise SatcovError(f"{path}: the constellation had no usable satellite, so there is no fit.")
    return fit
