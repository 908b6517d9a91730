"""OMM as lines of KEYWORD = value."""

from collections.abc import Iterator

from satcov.elements.formats.omm import KEYWORDS, Message, keyword
from satcov.files.text import Text


def read_kvn(text: Text) -> Iterator[Message]:
    start, fields = 0, dict[str, str]()
    for number, line in text.lines():
        name, equals, value = line.partition("=")
        key = keyword(name[:100]) if equals else ""
        if fields and (key == "CCSDS_OMM_VERS" or key in fields):
            yield start, fields
            fields = {}
        if key in KEYWORDS:
            start = start if fields else number
            fields[key] = value
    if fields:
        yield start, fields
