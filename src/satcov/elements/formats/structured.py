"""OMM in its KVN, JSON and XML syntaxes, each read as a stream."""

import json
import re
from collections.abc import Iterator
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl

from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser

from satcov.elements.formats.omm import KEYWORDS, Message, keyword
from satcov.elements.formats.text import MAX_RECORD_CHARS, Text
from satcov.elements.sets import Skipped
from satcov.errors import SatcovError

MAX_DEPTH = 32
_BETWEEN_OBJECTS = re.compile(r"(?:[\s,]+|(?:```|//|#)[^\n]*\n|```\Z)*+")  # also fences, comments
# The JSON may follow a few lines of title.
_JSON_START = re.compile(r'(?:[^\n<]*+\n\s*+){0,5}?(?=\[\s*[\[{\]]|\{\s*")')


def _too_deep(place: str) -> SatcovError:
    return SatcovError(f"{place}: nested deeper than the limit of {MAX_DEPTH} levels.")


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


def json_start(head: str) -> int | None:
    blank = len(head) - len(head.lstrip())
    match = _JSON_START.match(head, blank)
    return match.end() if match else None


def _json_messages(value: object, line: int, text: Text, depth: int = 0) -> Iterator[Message]:
    if depth > MAX_DEPTH:
        raise _too_deep(text.place(line))
    if not isinstance(value, dict):
        yield Skipped(text.place(line), "this is not a JSON object")
        return
    fields = {keyword(key): item for key, item in value.items()}
    if isinstance(rows := fields.get("DATA"), list):  # Space-Track's reply with metadata
        for row in rows:
            yield from _json_messages(row, line, text, depth + 1)
    else:
        yield line, {k: str(v) for k, v in fields.items() if k in KEYWORDS and v is not None}


def read_json(text: Text) -> Iterator[Message]:
    """Objects in an array, in several arrays, or one to a line."""
    # Numbers stay text, so that every syntax goes through the same checks.
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)
    chunks = text.chunks()
    buffer = next(chunks)
    at = json_start(buffer) or 0
    line, depth = 1 + buffer.count("\n", 0, at), 0
    while True:
        gap = _BETWEEN_OBJECTS.match(buffer, at)
        assert gap
        line, at = line + gap[0].count("\n"), gap.end()
        if buffer[at : at + 1] in ("[", "]"):
            depth, at = depth + (1 if buffer[at] == "[" else -1), at + 1
            if depth > MAX_DEPTH:
                raise _too_deep(text.place(line))
            continue
        try:
            value, end = decoder.raw_decode(buffer, at)
        except RecursionError:
            raise _too_deep(text.place(line)) from None
        except json.JSONDecodeError as error:
            more = next(chunks, None)
            if more is None and at == len(buffer) and depth == 0:
                return
            if more is None or len(buffer) - at > MAX_RECORD_CHARS:
                place = text.place(line + buffer.count("\n", at, error.pos))
                raise SatcovError(
                    f"{place}: the JSON is damaged or cut off ({error.msg}), or one record passes "
                    f"the limit of {MAX_RECORD_CHARS} characters. Download the file again. "
                    f"{text.quote()}"
                ) from None
            buffer, at = buffer[at:] + more, 0
            continue
        yield from _json_messages(value, line, text)
        line, at = line + buffer.count("\n", at, end), end


class _Segments(ContentHandler):
    """Collects the keywords of each <segment>."""

    def __init__(self, text: Text) -> None:
        super().__init__()
        self.text = text
        self.parser = create_parser()
        self.parser.setContentHandler(self)
        self.done: list[Message] = []
        self.fields: dict[str, str] = {}
        self.open: list[str] = []
        self.value = ""
        self.start = 0

    @property
    def line(self) -> int:
        return self.parser.getLineNumber() or 1

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        self.open.append(keyword(attrs.get("parameter") or name.rpartition(":")[2]))
        self.value = ""
        if len(self.open) > MAX_DEPTH:
            raise _too_deep(self.text.place(self.line))
        if self.open[-1] == "SEGMENT":
            self.start, self.fields = self.line, {}

    def characters(self, content: str) -> None:
        self.value += content
        self.text.check_length(len(self.value), self.line)

    def endElement(self, name: str) -> None:
        key = self.open.pop()
        if key == "SEGMENT":
            self.done.append((self.start, self.fields))
        elif key in KEYWORDS:
            self.fields[key] = self.value


def read_xml(text: Text) -> Iterator[Message]:
    segments = _Segments(text)
    try:
        # Our own root lets several documents, or a browser's banner, stand in one file.
        segments.parser.feed("<file>")
        for chunk in text.chunks():
            if "<!DOCTYPE" in chunk or "<!ENTITY" in chunk:
                raise DefusedXmlException
            # The text is decoded already, so a declared encoding no longer applies.
            segments.parser.feed(re.sub(r"<\?xml [^>\n]{0,200}\?>", "", chunk))
            yield from segments.done
            segments.done.clear()
        segments.parser.feed("</file>")
        segments.parser.close()
        yield from segments.done
    except DefusedXmlException:
        raise SatcovError(f"{text.label}: OMM has no DOCTYPE or entities. {text.quote()}") from None
    except SAXParseException as error:
        raise SatcovError(
            f"{text.place(error.getLineNumber() or 1)}: the XML is damaged or cut off "
            f"({error.getMessage()}). Download the file again. {text.quote()}"
        ) from None
