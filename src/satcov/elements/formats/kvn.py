"""Lines of KEYWORD = value: OMM in keyword-value notation (KVN), and Gpredict's satellites."""

from collections.abc import Iterator

from satcov.elements.formats.omm import KEYWORDS, TLE_LINES, Entry, Message, keyword
from satcov.elements.formats.tle import LIKE_AN_ELEMENT
from satcov.files.text import Text

_LONGEST_KEY = 100
_GPREDICT = {"NAME": "OBJECT_NAME", "TLE1": TLE_LINES[0], "TLE2": TLE_LINES[1]}


def read_kvn(text: Text) -> Iterator[Message]:
    """A message ends where the next one starts, or where a keyword comes a second time."""
    start = 0
    fields: dict[str, str] = {}
    for line in text.lines():
        name, equals, value = line.content.partition("=")
        if not equals:
            if LIKE_AN_ELEMENT.search(name) and not name.lstrip().startswith("COMMENT"):
                text.ignore(line)
            continue
        key = keyword(name[:_LONGEST_KEY])
        is_wanted = key in KEYWORDS or key in _GPREDICT
        key = _GPREDICT.get(key, key)
        if fields and (key == "CCSDS_OMM_VERS" or key in fields):
            yield Entry(start, fields)
            fields = {}
        if is_wanted:
            if not fields:
                start = line.number
            fields[key] = value
    if fields:
        yield Entry(start, fields)
