"""The files in work/ that pass element sets and orbits from rule to rule."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from satcov.elements.reader import Catalogue
from satcov.elements.selection import Dropped, Selected
from satcov.elements.sets import ElementSet, Skipped
from satcov.files.storage import StrPath, read_json, write_json


def _rows(sets: Sequence[ElementSet]) -> list[list[object]]:
    return [[s.norad_id, s.epoch.isoformat(), *s[2:]] for s in sets]


def _sets(rows: list[list[Any]]) -> list[ElementSet]:
    return [ElementSet(row[0], datetime.fromisoformat(row[1]), *row[2:]) for row in rows]


def save_catalogue(catalogue: Catalogue, path: StrPath) -> None:
    body: dict[str, Any] = {"sets": _rows(catalogue.sets), "skipped": catalogue.skipped}
    body |= {"empty_downloads": catalogue.empty_downloads}
    write_json(path, "catalogue", body, indent=None)


def load_catalogue_file(path: StrPath) -> Catalogue:
    body = read_json(path, "catalogue")
    skipped = [Skipped(*row) for row in body["skipped"]]
    return Catalogue(_sets(body["sets"]), skipped, [], body.get("empty_downloads", []))


def save_selected(selected: Selected, path: StrPath) -> None:
    body = {
        "sets": _rows(selected.sets),
        "dropped": selected.dropped,
        "warnings": selected.warnings,
    }
    write_json(path, "members", body, indent=None)


def load_selected(path: StrPath) -> Selected:
    body = read_json(path, "members")
    dropped = [Dropped(*row) for row in body["dropped"]]
    return Selected(_sets(body["sets"]), dropped, tuple(body.get("warnings", ())))


class Account(NamedTuple):
    """The outcome of propagating one constellation."""

    constellation: str
    start_utc: str
    epochs_utc: list[str]  # the oldest and newest in use
    satellites: list[tuple[int | None, str, str, str]]  # number, name, status, reason
    warnings: list[str]

    @property
    def used(self) -> int:
        return sum(status == "used" for _, _, status, _ in self.satellites)


def save_account(account: Account, path: StrPath) -> None:
    write_json(path, "orbits", account._asdict(), indent=None)


def load_account(path: StrPath) -> Account:
    return Account(**read_json(path, "orbits"))
