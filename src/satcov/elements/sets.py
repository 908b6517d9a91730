"""One element set, the checks that it must pass, and its OMM CSV form."""

import csv
import math
import re
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple, TextIO

from sgp4.api import WGS72, Satrec

from satcov.files.spreadsheet import guard
from satcov.geometry.earth import MU_KM3_S2
from satcov.geometry.site import EARTH_RADIUS_KM

SGP4_DAY_ZERO = datetime(1949, 12, 31)
MAX_NAME_LENGTH = 200
NOT_A_PAYLOAD = re.compile(r"\b(DEB|DEBRIS|R/B|ROCKET BODY|AKM|PKM|COOLANT)\b", re.IGNORECASE)
_CONTROL = re.compile(r"\x1b\[[\d;]*m|[\x00-\x1f\x7f-\x9f]")
_PLACEHOLDER = re.compile(
    r"(?:TB[AD]|TO BE (?:ASSIGNED|DETERMINED)|UNKNOWN|UNIDENTIFIED|UNNAMED|UNASSIGNED|ANALYST)"
    r"(?:\W+(?:TO BE \w+|OBJECT|SAT|SATELLITE|\d+))*\W*"
    r"|\d{4}-\d{3}[A-Z]{1,3}|(?:NORAD|OBJECT)\W*(?:\d{5,9})?"
    r"|NO ?NAME|NONE|NULL|N/A|0|[-?. ]*"  # 0 is a 3LE's name line with no name
)
_PIECE = re.compile(r"\bOBJECT[ _-]+[A-Z]{1,3}$")  # CelesTrak puts the launch before it
_DESIGNATOR = re.compile(r"(?:\d\d)?(\d\d)-?(?!000)(\d{3}) *([A-Z]{1,3})")


class BadRecord(Exception):
    """One record cannot be used; the message is the reason."""


class ElementSet(NamedTuple):
    """SGP4 mean elements. The epoch is in UTC and carries no time zone.

    A file may give no number, or one below 1. The reader then makes one up.
    """

    norad_id: int
    epoch: datetime
    mean_motion_rev_day: float
    eccentricity: float
    inclination_deg: float
    node_deg: float
    perigee_deg: float
    anomaly_deg: float
    bstar: float = 0.0
    mean_motion_dot: float = 0.0
    mean_motion_ddot: float = 0.0
    name: str = ""
    object_id: str = ""
    object_type: str = ""

    @property
    def numbers(self) -> tuple[float, ...]:
        """The elements and the drag terms, in the order of `NUMBER_RANGES`."""
        return self[2:11]

    @property
    def semi_major_axis_km(self) -> float:
        return math.cbrt(MU_KM3_S2 / (self.mean_motion_rev_day * math.tau / 86400) ** 2)

    @property
    def altitude_km(self) -> float:
        return self.semi_major_axis_km - EARTH_RADIUS_KM


class Skipped(NamedTuple):
    """A record that could not be used, with whatever identifies its satellite."""

    place: str
    reason: str
    name: str = ""
    norad_id: int | None = None

    def __str__(self) -> str:
        who = self.name or (f"object {self.norad_id}" if self.norad_id else "the record")
        return f"{self.place}: {self.reason}; skipped {who}."


Record = ElementSet | Skipped

_TURNS_DEG = (-36_000.0, 36_000.0)  # generators add a phase to an angle, and do not wrap the sum
# OMM keyword, and the range that a real set stays in, in the order of ElementSet's fields.
NUMBER_RANGES = {
    "MEAN_MOTION": (0.001, 20.0),
    "ECCENTRICITY": (0.0, 0.9999999),
    "INCLINATION": (0.0, 180.0),
    "RA_OF_ASC_NODE": _TURNS_DEG,
    "ARG_OF_PERICENTER": _TURNS_DEG,
    "MEAN_ANOMALY": _TURNS_DEG,
    "BSTAR": (-1e3, 1e3),
    "MEAN_MOTION_DOT": (-1e3, 1e3),
    "MEAN_MOTION_DDOT": (-1e3, 1e3),
}


def checked(found: ElementSet, ephemeris_type: int) -> ElementSet:
    """Return the set if SGP4 can use it, else raise BadRecord."""
    if ephemeris_type not in (0, 2):
        theory = {3: "PPT3", 4: "SGP4-XP"}.get(ephemeris_type, "another theory")
        raise BadRecord(f"ephemeris type {ephemeris_type} is {theory}, not SGP4")
    if found.norad_id >= 10**9:
        raise BadRecord(f"catalogue number {found.norad_id} is above 999999999")
    if not 1957 <= found.epoch.year <= 2100:
        raise BadRecord(f"the epoch's year {found.epoch.year} is outside 1957 to 2100")
    for (key, (low, high)), value in zip(NUMBER_RANGES.items(), found.numbers, strict=True):
        if not low <= value <= high:
            raise BadRecord(f"{key} is {value:g}, outside {low:g} to {high:g}")
    if max(abs(found.node_deg), abs(found.perigee_deg), abs(found.anomaly_deg)) > 360:
        angles = ("node_deg", "perigee_deg", "anomaly_deg")
        return found._replace(**{angle: getattr(found, angle) % 360 for angle in angles})
    return found


def satrec(s: ElementSet) -> Satrec:
    """The set as sgp4 wants it. The catalogue number stays with us: sgp4 stops at 339999."""
    model = Satrec()
    model.sgp4init(
        WGS72,
        "i",  # the improved mode of SGP4
        0,  # the catalogue number
        (s.epoch - SGP4_DAY_ZERO) / timedelta(days=1),
        s.bstar,
        0.0,  # the two derivatives of the mean motion, which SGP4 does not use
        0.0,
        s.eccentricity,
        math.radians(s.perigee_deg),
        math.radians(s.inclination_deg),
        math.radians(s.anomaly_deg),
        s.mean_motion_rev_day * math.tau / 1440,
        math.radians(s.node_deg),
    )
    return model


def tidy_name(text: str) -> str:
    """One line of printable text, without the `0 ` that starts a name in a 3LE file."""
    name = " ".join((text if text.isprintable() else _CONTROL.sub(" ", text)).split())
    while name.startswith("0 "):
        name = name[2:]
    return name.encode("utf-8", "replace").decode()[:MAX_NAME_LENGTH].rstrip()


def is_nameless(name: str) -> bool:
    """Whether the name is blank, or a placeholder such as TBA, OBJECT E or 2025-001A."""
    name = name.upper()
    return bool(_PLACEHOLDER.fullmatch(name) or ("OBJECT" in name and _PIECE.search(name)))


def best_name(*names: str) -> str:
    """The first real name, else the first placeholder."""
    return min(names, key=lambda name: (is_nameless(name), not name), default="")


def designator(object_id: str) -> str:
    """An international designator in one spelling, 25001A, or blank if it is none."""
    match = _DESIGNATOR.fullmatch(object_id.strip().upper())
    return "".join(match.groups()) if match else ""


def write_omm_csv(sets: Iterable[ElementSet], stream: TextIO) -> None:
    """Write the sets as OMM CSV, with every digit kept."""
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(
        ["OBJECT_NAME", "OBJECT_ID", "NORAD_CAT_ID", "EPOCH", *NUMBER_RANGES, "OBJECT_TYPE"]
    )
    for s in sets:
        epoch = s.epoch.isoformat(timespec="microseconds")
        writer.writerow(
            [
                guard(s.name),
                guard(s.object_id),
                s.norad_id,
                epoch,
                *s.numbers,
                guard(s.object_type),
            ]
        )
