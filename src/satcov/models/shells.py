"""A planned constellation of circular shells, with no propagation."""

import math
from collections.abc import Iterable, Mapping

import numpy as np
from pydantic import Field, field_validator

from satcov.errors import SatcovError, require
from satcov.geometry.arrays import Float64
from satcov.geometry.site import EARTH_RADIUS_KM, Site
from satcov.models.latitude import JointLaw, Zonal
from satcov.models.poisson import Poisson
from satcov.schema.section import Section, from_keywords, in_km

_RINGS = 160  # of each shell, within the user's reach


class Shell(Section):
    altitude_km: float = Field(ge=100)
    inclination_deg: float = Field(ge=0, le=180)
    satellites: float = Field(ge=0, le=1e9)

    _in_km = field_validator("altitude_km")(in_km)

    def rings(self, site: Site) -> Float64:
        """Rows of altitude, latitude and satellites: sin(latitude) = sin(i) sin(u), u uniform."""
        tilt = max(math.sin(math.radians(self.inclination_deg)), 1e-12)
        sines = np.sin(site.latitudes_in_reach_rad(EARTH_RADIUS_KM + self.altitude_km))
        south, north = np.arcsin(np.clip(sines / tilt, -1, 1))
        near = np.linspace(south, north, _RINGS + 1)
        u = np.concatenate([[-math.pi / 2], near, [math.pi / 2]])
        latitudes_deg = np.degrees(np.arcsin(tilt * np.sin((u[:-1] + u[1:]) / 2)))
        counts = self.satellites * np.diff(u) / math.pi
        return np.array([np.full(len(counts), self.altitude_km), latitudes_deg, counts])


def shells(shells: Iterable[Mapping[str, float]], latitude_deg: float, mask_deg: float) -> Poisson:
    """`rhm-latitude` for circular shells, from the latitude law of an inclined orbit.

    Each shell is a mapping of `altitude_km`, `inclination_deg` and `satellites`. The model is
    Poisson, so it knows nothing of planes or phasing; simulate a `walker` design for those.

    >>> row = {"altitude_km": 550, "inclination_deg": 53, "satellites": 1584}
    >>> satcov.shells([row], latitude_deg=50, mask_deg=25)
    <Poisson model: 1584 satellites, 19.6 above 25° at latitude 50°>
    """
    wanted = "a list of mappings, each of altitude_km, inclination_deg and satellites"
    require(isinstance(shells, Iterable), "shells", shells, wanted)
    given = [shells] if isinstance(shells, Mapping) else list(shells)
    require(bool(given) and all(isinstance(x, Mapping) for x in given), "shells", shells, wanted)
    site, rings = Site(latitude_deg, mask_deg), []
    for index, fields in enumerate(given):
        try:
            rings.append(from_keywords(Shell, fields).rings(site))
        except SatcovError as error:
            raise SatcovError(f"shells[{index}]: {error}") from None
    law = JointLaw(*np.hstack(rings))
    return Poisson(Zonal(float(law.weights.sum()), law, site))
