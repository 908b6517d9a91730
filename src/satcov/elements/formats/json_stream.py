"""Element sets in JSON, read as a stream."""

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from satcov.elements.formats.embedded import (
    NO_SET,
    Found,
    named_by_key,
    sets_in,
    sets_in_lines,
    without_set,
)
from satcov.elements.formats.omm import TLE_LINES, Entry, Message, keyword, skipped
from satcov.elements.formats.tle import LIKE_AN_ELEMENT
from satcov.errors import SatcovError
from satcov.files.text import MAX_DEPTH, MAX_RECORD_CHARS, Text, numbered_lines

_BETWEEN_VALUES = re.compile(r"(?:[\s,:]+|(?:```|//|#)[^\n]*\n|```\Z)*+")  # also fences, comments
# The JSON may follow a few lines of title. [[name]] is a table of TOML.
_JSON_START = re.compile(r'(?:[^\n<]*+\n\s*+){0,5}?(?!\[\[ *[\w.-]+ *\]\])(?=\[\s*[\[{\]"]|\{\s*")')
_LONGEST_TOKEN = 10  # characters, such as -Infinity: a fault this near the end may only be a cut
_CLOSING = {"[": "]", "{": "}"}
# Numbers stay text, so that every syntax goes through the same checks.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)


def json_start(head: str) -> int | None:
    blank = len(head) - len(head.lstrip())
    match = _JSON_START.match(head, blank)
    return match.end() if match else None


class _Value(NamedTuple):
    line: int
    inside: str  # the brackets that are open around it
    value: object


class _Scanner:
    """Decodes one value at a time from a buffer, which it refills as it goes.

    The outermost array is stepped into, and so is any wrapper too large to be one record.
    """

    def __init__(self, text: Text) -> None:
        self._text = text
        self._chunks = text.chunks()
        self._buffer = next(self._chunks)
        self._at = 0
        self._line = 1
        self._inside = ""

    def values(self) -> Iterator[_Value]:
        self._pass_the_title()
        while True:
            gap = _BETWEEN_VALUES.match(self._buffer, self._at)
            assert gap
            self._move_to(gap.end())
            opening = self._buffer[self._at : self._at + 1]
            if self._inside and opening == _CLOSING[self._inside[-1]]:
                self._inside = self._inside[:-1]
                self._at += 1
                continue
            if opening == "[" and not self._inside:
                self._step_into(opening)
                continue
            try:
                value, end = _DECODER.raw_decode(self._buffer, self._at)
            except RecursionError:
                raise self._text.too_deep(self._line) from None
            except json.JSONDecodeError as error:
                is_too_large = len(self._buffer) - self._at > MAX_RECORD_CHARS
                if not is_too_large and self._refill():
                    continue
                if not (opening or self._inside):
                    return  # the end of the text
                if not (is_too_large and opening in _CLOSING and self._ran_out(error)):
                    line = self._line + self._buffer.count("\n", self._at, error.pos)
                    raise _damaged(self._text, line, error.msg) from None
                self._step_into(opening)
                continue
            yield _Value(self._line, self._inside, value)
            self._move_to(end)

    def _pass_the_title(self) -> None:
        start = json_start(self._buffer) or 0
        for line in numbered_lines(self._buffer[:start], 1):
            if LIKE_AN_ELEMENT.search(line.content):
                self._text.ignore(line)
        self._move_to(start)

    def _move_to(self, position: int) -> None:
        self._line += self._buffer.count("\n", self._at, position)
        self._at = position

    def _step_into(self, bracket: str) -> None:
        self._inside += bracket
        self._at += 1
        if len(self._inside) > MAX_DEPTH:
            raise self._text.too_deep(self._line)

    def _refill(self) -> bool:
        """Whether there was more text."""
        more = next(self._chunks, None)
        if more is None:
            return False
        self._buffer = self._buffer[self._at :] + more
        self._at = 0
        return True

    def _ran_out(self, error: json.JSONDecodeError) -> bool:
        is_at_the_end = len(self._buffer) - error.pos < _LONGEST_TOKEN
        return is_at_the_end or error.msg.startswith("Unterminated")


def _damaged(text: Text, line: int, cause: str) -> SatcovError:
    return SatcovError(
        f"{text.place(line)}: the JSON is damaged or cut off ({cause}), or one record passes "
        f"the limit of {MAX_RECORD_CHARS} characters. Download the file again. {text.quote()}"
    )


def _found(text: Text) -> Iterator[tuple[int, Found]]:
    line = 1
    key = ""  # in a wrapper, keys and their values come in turn
    loose: list[str] = []  # the strings of an array, until they make a TLE
    for line, inside, value in _Scanner(text).values():
        in_wrapper = inside.endswith("{")
        if isinstance(value, str) and not in_wrapper:
            loose.append(value)
            found = sets_in_lines(loose, are_lines=True)
            if found and (len(loose) > 2 or TLE_LINES[1] in found[-1]):
                yield from ((line, fields) for fields in found)
                loose = []
            elif not found:
                loose = [value]
            continue
        try:
            found = sets_in(value, MAX_DEPTH - len(inside))
        except RecursionError:
            raise text.too_deep(line) from None
        if in_wrapper:
            found = named_by_key(key, found)
            key = value if isinstance(value, str) else ""
            if keyword(key[:40]) == "MEAN_MOTION":
                raise _damaged(text, line, "a record does not end")
        elif not found:
            found = [without_set(value)]
        yield from ((line, fields) for fields in found)
    yield from ((line, fields) for fields in sets_in_lines(loose, are_lines=True))


def read_json(text: Text) -> Iterator[Message]:
    """Records in an array, in several arrays, one to a line, or at any depth in a wrapper."""
    for line, fields in _found(text):
        if NO_SET in fields:
            keys = f"; its keys are {fields[NO_SET]}" if fields[NO_SET] else ""
            yield skipped(text.place(line), NO_SET + keys, fields)
        else:
            yield Entry(line, fields)
