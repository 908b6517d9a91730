"""What a run offers for judging the paper: its tables, and its curves under each reading."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from satcov.paper import quoted
from satcov.paper.readings import Readings
from satcov.paper.verdict import FLOOR_PP
from satcov.scoring.curves import Curve

# Beyond this share of Table I's count, the satellites are another fleet than the paper's.
MAX_FLEET_CHANGE = 0.25
MAX_NOISE_PP = FLOOR_PP / 2  # so that two standard errors fit within the rule's least tolerance


def where(table: pd.DataFrame, **wanted: object) -> pd.DataFrame:
    return table[(table[list(wanted)] == pd.Series(wanted)).all(axis=1)]


@dataclass(frozen=True)
class Gaps:
    """One constellation's curves under one reading, and how far each model is from the real one."""

    real: Curve
    models: Mapping[str, Curve]
    threshold_db: float
    is_relative: bool = False

    def error_pp(self, model: str) -> float:
        """At the paper's threshold."""
        real, ours = (float(c.at(self.threshold_db)) for c in (self.real, self.models[model]))
        return 100 * abs(ours - real) / (max(real, 1e-12) if self.is_relative else 1)

    def largest(self, model: str) -> tuple[float, float]:
        """The largest error in pp, and its threshold in dB."""
        thresholds_db = np.union1d(self.real.thresholds, self.models[model].thresholds)
        gap_pp = 100 * np.abs(self.models[model].at(thresholds_db) - self.real.at(thresholds_db))
        return float(gap_pp.max()), float(thresholds_db[gap_pp.argmax()])

    def can_give(self, errors_pp: Mapping[str, float]) -> bool:
        """Where every curve is near 0, any model agrees, and no large error can be the paper's."""
        curves = self.real, *(self.models[model] for model in errors_pp)
        return bool(100 * max(c.at(self.threshold_db) for c in curves) >= max(errors_pp.values()))


@dataclass(frozen=True)
class Evidence:
    tables: Mapping[str, pd.DataFrame]
    curves: Mapping[str, Sequence[Curve]]  # by constellation: the real ones and the models'
    settings: Readings

    def described(self, name: str, column: str) -> float | None:
        values = where(self.tables["constellations"], constellation=name, status="ok")[column]
        return float(values.iloc[0]) if len(values) else None

    def departure(self, name: str, aspects: Collection[str]) -> str:
        """Why the run's settings cannot test a claim that rests on `aspects`, if so."""
        changed = [aspect for aspect in self.settings["departures"][name] if aspect in aspects]
        return f"not the paper's {', '.join(changed)} for {quoted.NAMES[name]}" if changed else ""

    def obstacle(self, names: Collection[str], aspects: Collection[str] = ()) -> str:
        """The same for a claim about real satellites, which must also be the paper's."""
        for name in names:
            label, count = quoted.NAMES[name], quoted.COUNTS[name]
            if (used := self.described(name, "used")) is None:
                return f"{label} is not in this run"
            if departure := self.departure(name, ["selection", *aspects]):
                return departure
            if abs(used / count - 1) > MAX_FLEET_CHANGE:
                return f"another fleet: {used:.0f} {label} satellites, and the paper has {count}"
        return ""

    def too_noisy(self, names: Collection[str]) -> str:
        site = where(self.tables["errors"], latitude_deg=self.settings["latitude_deg"])
        noise_pp = site[site.constellation.isin(names)].noise_pp.max()
        advice = f"{noise_pp:.1f} pp of sampling noise is too much; raise instants and ring_users"
        return advice if noise_pp > MAX_NOISE_PP else ""

    def readings(self, name: str) -> dict[str, Gaps]:
        """The run's own reading, then the other shadowings and side-lobe ends, one at a time."""
        s, found = self.settings, dict[str, Gaps]()
        own = {
            "latitude": f"{s['latitude_deg']:g}",
            "shadowing": s["shadowing"],
            "sidelobe_ends": s["sidelobe_ends"],
        }
        for reading in dict.fromkeys(["", *(curve.reading for curve in self.curves[name])]):
            key, _, value = reading.partition("=")
            if key in ("", *own) and (gaps := self._gaps(name, s["latitude_deg"], reading)):
                found[" ".join(f"{k}={value if k == key else v}" for k, v in own.items())] = gaps
        return found

    def asides(self, name: str) -> dict[str, Gaps]:
        """Readings that are reported and decide nothing; docs/paper.md says why of each."""
        own_deg = self.settings["latitude_deg"]
        others_deg = sorted({curve.latitude_deg for curve in self.curves[name]} - {own_deg})
        found = {f"latitude={each:g}": self._gaps(name, each) for each in others_deg}
        found["the census density"] = self._gaps(name, own_deg, density="census")
        found["a relative error"] = self._gaps(name, own_deg, is_relative=True)
        return {label: gaps for label, gaps in found.items() if gaps}

    def _gaps(
        self,
        name: str,
        latitude_deg: float,
        reading: str = "",
        density: str = "matched",
        is_relative: bool = False,
    ) -> Gaps | None:
        case = [
            c for c in self.curves[name] if (c.latitude_deg, c.reading) == (latitude_deg, reading)
        ]
        models = {curve.model: curve for curve in case if curve.density == density}
        if not models:  # never visible from there
            return None
        real = next(curve for curve in case if curve.model == "real")
        gaps = Gaps(real, models, quoted.THRESHOLDS_DB[name], is_relative)
        return gaps if gaps.can_give(quoted.ERRORS_PP[name]) else None
