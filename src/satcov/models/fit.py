"""All that is fitted to one constellation on one date, and its stored form."""

from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

import numpy as np

from satcov.errors import SatcovError, require
from satcov.geometry import Site
from satcov.models.height_fits import goodness
from satcov.models.heights import EmpiricalHeights, Heights, MixtureHeights, UniformHeights
from satcov.models.latitude import JointLaw, Zonal
from satcov.models.process import Process
from satcov.models.registry import MODELS, Setting
from satcov.models.spacing import FORMS, Spacing
from satcov.storage import StrPath, read_json, write_json


class SiteFit(NamedTuple):
    mean_visible: float
    spacing: Spacing


@dataclass(frozen=True)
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
    # Kept because each tabulates its m(r) once, for all models and links at its latitude.
    _zonal: dict[float, Zonal] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def height_laws(self) -> dict[str, Heights]:
        return {"empirical": self.empirical, "uniform": self.uniform, "mixture": self.mixture}

    def model(self, name: str, latitude_deg: float, density: str | None = None) -> Process:
        """The named model at a latitude. `density` is `matched` where the model has one.

        Matched densities and `rhm-spacing` exist only at the latitudes that were surveyed.
        """
        require(name in MODELS, "name", name, f"one of {', '.join(MODELS)}")
        require(-90 <= latitude_deg <= 90, "latitude_deg", latitude_deg, "from -90 to 90")
        entry = MODELS[name]
        density = density or entry.densities[0]
        require(density in entry.densities, "density", density, " or ".join(entry.densities))
        site = self.sites.get(latitude_deg)
        if site is None and (density == "matched" or entry.needs_survey):
            surveyed = ", ".join(f"{latitude:g}" for latitude in self.sites)
            raise SatcovError(
                f"{name} ({density}) was fitted at latitudes {surveyed}, and not at "
                f"{latitude_deg:g}. Add it to `latitudes` and rerun, or use rhm-latitude."
            )
        zonal = Zonal(self.satellites, self.joint, Site(latitude_deg, self.mask_deg))
        setting = Setting(
            zonal=self._zonal.setdefault(latitude_deg, zonal),
            mean_visible=site.mean_visible if site and density == "matched" else None,
            nominal_altitude_km=self.nominal_altitude_km,
            planes=self.planes,
            heights=self.height_laws,
            spacing=site.spacing if site else None,
        )
        return entry.build(setting)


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
            }
            for latitude, site in fit.sites.items()
        ],
        "heights": laws,
        "joint": {key: values.tolist() for key, values in vars(fit.joint).items()},
    }
    write_json(path, "fit", body, indent=None)


def save_no_fit(constellation: str, path: StrPath) -> None:
    """Record that the constellation had no usable satellite."""
    write_json(path, "fit", {"constellation": constellation, "satellites": 0})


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
            sites={
                site["latitude_deg"]: SiteFit(
                    site["mean_visible"], FORMS[site["spacing"].pop("form")](**site["spacing"])
                )
                for site in body["sites"]
            },
        )
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise SatcovError(f"{path}: the fit is damaged ({error!r}). Rerun its date.") from None


def load_fit(path: StrPath) -> Fit:
    """Load `fits/<constellation>.json` from a run's results."""
    fit = read_fit(path)
    if fit is None:
        raise SatcovError(f"{path}: the constellation had no usable satellite, so there is no fit.")
    return fit
