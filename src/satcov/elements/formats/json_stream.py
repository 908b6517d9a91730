"""Element sets in JSON, read as a stream."""

import json
import re
from collections.abc import Iterator

from satcov.elements.formats.embedded import (
    NO_SET,
    Found,
    named_by_key,
    sets_in,
    sets_in_lines,
    without_set,
)
from satcov.elements.formats.omm import TLE_LINES, Message, keyword, skipped
from satcov.errors import SatcovError
from satcov.files.text import MAX_DEPTH, MAX_RECORD_CHARS, Text

_BETWEEN_VALUES = re.compile(r"(?:[\s,:]+|(?:```|//|#)[^\n]*\n|```\Z)*+")  # also fences, comments
# The JSON may follow a few lines of title. [[name]] is a table of TOML.
_JSON_START = re.compile(r'(?:[^\n<]*+\n\s*+){0,5}?(?!\[\[ *[\w.-]+ *\]\])(?=\[\s*[\[{\]"]|\{\s*")')
_CLOSING = {"[": "]", "{": "}"}
# Numbers stay text, so that every syntax goes through the same checks.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)


def json_start(head: str) -> int | None:
    blank = len(head) - len(head.lstrip())
    match = _JSON_START.match(head, blank)
    return match.end() if match else None


def _values(text: Text) -> Iterator[tuple[int, str, object]]:
    """Yield (line, the brackets that are open, value).

    The outermost array is stepped into, and so is any wrapper too large to be one record.
    """
    chunks = text.chunks()
    buffer = next(chunks)
    at = json_start(buffer) or 0
    line, inside = 1 + buffer.count("\n", 0, at), ""
    while True:
        gap = _BETWEEN_VALUES.match(buffer, at)
        assert gap
        line, at = line + gap[0].count("\n"), gap.end()
        opening = buffer[at : at + 1]
        if inside and opening == _CLOSING[inside[-1]]:
            inside, at = inside[:-1], at + 1
            continue
        if inside or opening != "[":
            try:
                value, end = _DECODER.raw_decode(buffer, at)
            except RecursionError:
                raise text.too_deep(line) from None
            except json.JSONDecodeError as error:
                is_large = len(buffer) - at > MAX_RECORD_CHARS
                if not is_large and (more := next(chunks, None)) is not None:
                    buffer, at = buffer[at:] + more, 0
                    continue
                if not (opening or inside):
                    return
                ran_out = len(buffer) - error.pos < 10 or error.msg.startswith("Unterminated")
                if not (is_large and ran_out and opening in _CLOSING):
                    where = line + buffer.count("\n", at, error.pos)
                    raise _damaged(text, where, error.msg) from None
            else:
                yield line, inside, value
                line, at = line + buffer.count("\n", at, end), end
                continue
        inside, at = inside + opening, at + 1
        if len(inside) > MAX_DEPTH:
            raise text.too_deep(line)


def _damaged(text: Text, line: int, cause: str) -> SatcovError:
    return SatcovError(
        f"{text.place(line)}: the JSON is damaged or cut off ({cause}), or one record passes "
        f"the limit of {MAX_RECORD_CHARS} characters. Download the file again. {text.quote()}"
    )


def _found(text: Text) -> Iterator[tuple[int, Found]]:
    line, key = 1, ""
    loose: list[str] = []  # the strings of an array, until they make a TLE
    for line, inside, value in _values(text):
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
            found, key = named_by_key(key, found), value if isinstance(value, str) else ""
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
            yield line, fields
