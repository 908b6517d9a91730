"""A catalogue that is ready for use: read, named, and checked against its date."""

from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path

from satcov import bundle
from satcov.elements.reader import Catalogue, noon, read_names, read_sets
from satcov.errors import SatcovError

_ANALYST_NUMBERS = (range(70_000, 100_000), range(270_000, 340_000))
_NO_NAME = ("", "UNKNOWN", "TBA - TO BE ASSIGNED")
_STILL_TRACKED = timedelta(days=30)
_NEAR = timedelta(days=1.5)
_MIN_SHARE_NEAR = 0.25  # a yearly history also holds objects that fell earlier or flew later


def is_nameless(name: str) -> bool:
    return name.upper() in _NO_NAME


def _is_analyst(norad_id: int) -> bool:
    """Tracked but unidentified objects, which have no name in any catalogue."""
    return any(norad_id in numbers for numbers in _ANALYST_NUMBERS)


def _fill_names(catalogue: Catalogue, names_path: Path | None) -> None:
    given = read_names(names_path) if names_path else {}
    wanted = [s.norad_id for s in catalogue.sets if not s.name]
    if not wanted:
        return
    known = {number: name for number, name in given.items() if name}
    if any(number not in known and not _is_analyst(number) for number in wanted):
        known = read_names(bundle.CATALOGUE) | known
    catalogue.sets = [s._replace(name=s.name or known.get(s.norad_id, "")) for s in catalogue.sets]
    catalogue.skipped = [
        bad._replace(name=bad.name or known.get(bad.norad_id or 0, "")) for bad in catalogue.skipped
    ]
    # Objects last tracked long ago have re-entered or are lost, so their names do not matter.
    since = noon(catalogue.date) - _STILL_TRACKED
    tracked = {s.norad_id for s in catalogue.sets if s.epoch >= since and is_nameless(s.name)}
    left = [n for n in tracked.intersection(wanted) if not _is_analyst(n)]
    if left:
        newest = max((n for n in known if not _is_analyst(n)), default=0)
        catalogue.warnings.append(
            f"{sum(n > newest for n in left)} recent and {sum(n <= newest for n in left)} older "
            "objects have no name, so Starlinks or other satellites may be missing from the "
            "selection. Give names= a CSV with NORAD_CAT_ID and OBJECT_NAME, such as CelesTrak's "
            "satcat.csv."
        )


def check_date(catalogue: Catalogue, day: date, source: str) -> None:
    """Refuse a catalogue of another date, and warn of one from the day before or after."""
    if catalogue.date == day:
        return
    epochs = sorted(s.epoch for s in catalogue.sets)
    typical = epochs[len(epochs) // 2].date()
    near = sum(abs(s.epoch - noon(day)) <= _NEAR for s in catalogue.sets)
    if near < _MIN_SHARE_NEAR * len(catalogue.sets):
        raise SatcovError(
            f"{source}: asked for {day}, but only {near} of {len(catalogue.sets)} objects have a "
            f"set within 36 hours of its noon. The nearest sets are typically of {typical}."
        )
    same_day = sum(s.epoch.date() == day for s in catalogue.sets)
    if same_day < _MIN_SHARE_NEAR * len(catalogue.sets):
        catalogue.warnings.append(
            f"{source}: asked for {day}, but only {same_day} of {len(catalogue.sets)} sets are of "
            f"that day. They are typically of {typical}."
        )


def load_catalogue(
    paths: Sequence[Path], names: Path | None = None, day: date | None = None
) -> Catalogue:
    """Read element sets. Nameless ones are named from `names`, else from the bundled catalogue."""
    catalogue = read_sets(paths, day)
    _fill_names(catalogue, names)
    if day:
        check_date(catalogue, day, str(paths[0] if len(paths) == 1 else paths[0].parent))
    return catalogue
