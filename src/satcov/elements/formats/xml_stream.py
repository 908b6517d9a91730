"""OMM in XML, read as a stream."""

import re
from collections.abc import Iterator
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl

from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser

from satcov.elements.formats.omm import KEYWORDS, Entry, Message, keyword
from satcov.elements.formats.tle import LIKE_AN_ELEMENT
from satcov.errors import SatcovError
from satcov.files.text import MAX_DEPTH, Line, Text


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
            raise self.text.too_deep(self.line)
        if self.open[-1] == "SEGMENT":
            self.start = self.line
            self.fields = {}

    def characters(self, content: str) -> None:
        is_outside = len(self.open) == 1  # only our own root is open
        if is_outside and LIKE_AN_ELEMENT.search(content):
            self.text.ignore(Line(self.line, content))
        self.value += content
        self.text.check_length(len(self.value), self.line)

    def endElement(self, name: str) -> None:
        key = self.open.pop()
        if key == "SEGMENT":
            self.done.append(Entry(self.start, self.fields))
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
