"""Names for the sets that have none, or only a placeholder."""

import gzip
from datetime import timedelta
from itertools import chain
from pathlib import Path

from satcov.elements.formats.tle import catalogue_number
from satcov.elements.reader import Catalogue, Label, noon, read_names, with_names
from satcov.elements.roster import FIRST_MADE_UP
from satcov.elements.sets import ElementSet, best_name, designator, is_nameless, tidy_name
from satcov.files import bundle

GIVE_NAMES = "Give names= a CSV with NORAD_CAT_ID and OBJECT_NAME, such as CelesTrak's satcat.csv."
_ANALYST_NUMBERS = (range(70_000, 100_000), range(270_000, 340_000))
_STILL_TRACKED = timedelta(days=30)
_USUAL_PLACEHOLDER_SHARE = 0.1  # a whole catalogue has 1 to 3%


def is_analyst(norad_id: int) -> bool:
    """Tracked but unidentified objects, which have no name in any catalogue."""
    return any(norad_id in numbers for numbers in _ANALYST_NUMBERS)


def tracked_nameless(catalogue: Catalogue) -> list[ElementSet]:
    """Objects last tracked long ago have re-entered or are lost, so their names do not matter."""
    nameless = [s for s in catalogue.sets if is_nameless(s.name)]
    if not nameless:
        return []
    since = noon(catalogue.date) - _STILL_TRACKED
    return [s for s in nameless if s.epoch >= since]


def _bundled_labels() -> dict[int, Label]:
    """The bundled file's layout is known, and taking its names alone is ten times as fast."""
    lines = gzip.decompress(bundle.CATALOGUE.read_bytes()).decode().splitlines()
    pairs = zip(lines[::3], lines[1::3], strict=True)
    return {catalogue_number(one[2:7]): Label(name, one[9:17]) for name, one in pairs}


def _borrow(catalogue: Catalogue, bundled: dict[int, Label]) -> None:
    """A generated set may bear any number, so its designator must agree as well."""
    agreeing = {}
    for s in catalogue.sets:
        label = bundled.get(s.norad_id)
        if label and is_nameless(s.name):
            own = designator(s.object_id)
            if own and own == designator(label.object_id):
                agreeing[s.norad_id] = Label(tidy_name(label.name))
    catalogue.sets = with_names(catalogue.sets, agreeing)


def fill_names(catalogue: Catalogue, path: Path | None, checksums: str, borrow: bool) -> None:
    """Take names from `path`, then if `borrow` from the bundled catalogue; count what is left."""
    given = read_names(path, checksums) if path else {}
    catalogue.sets = with_names(catalogue.sets, given)
    names = chain((s.name for s in catalogue.sets), (bad.name for bad in catalogue.skipped))
    if not (borrow and any(map(is_nameless, names))):
        return
    bundled = _bundled_labels()
    _borrow(catalogue, bundled)
    # A bad record has no designator to test, and a name only gets it listed.
    for at, bad in enumerate(catalogue.skipped):
        labels = (source.get(bad.norad_id or 0, Label("")) for source in (given, bundled))
        name = best_name(bad.name, *(tidy_name(label.name) for label in labels))
        catalogue.skipped[at] = bad._replace(name=name)

    left = [s for s in tracked_nameless(catalogue) if not is_analyst(s.norad_id)]
    if len(left) <= _USUAL_PLACEHOLDER_SHARE * len(catalogue.sets):
        left = [s for s in left if not s.name]
    if left:
        known = (n for n in (*given, *bundled) if n < FIRST_MADE_UP and not is_analyst(n))
        newest = max(known)
        recent = sum(s.norad_id > newest for s in left)
        count = f"{recent} recent and {len(left) - recent} older" if recent else len(left)
        catalogue.warnings.append(
            f"{count} objects have no name, or only a placeholder, so Starlinks or other "
            f"satellites may be missing from the selection. {GIVE_NAMES}"
        )
