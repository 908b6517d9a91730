"""Checks that every public name has a docstring in numpydoc form. make lint runs it."""

import inspect
import sys
from collections.abc import Iterator
from typing import Any

from numpydoc.docscrape import get_doc_object
from numpydoc.validate import validate

import satcov
from satcov.fitting.fit import Fit
from satcov.models.process import Model
from satcov.schema.public import MEMBERS

# numpydoc's codes: a docstring with known sections in order, a summary on one line, and each
# parameter and returned value described.
_OF_EVERY_NAME = {"GL06", "GL07", "GL08", "SS01", "SS06", "PR04", "PR07", "PR10", "RT03"}
_OF_A_CALL = {"PR01", "PR02", "RT01"}
_EXAMPLE = "EX01"
# satcov makes these, so their constructors are not public.
_MADE_FOR_THE_USER = {"Constellation", "Distribution", "Result", "Sky", "Timeline", "Fit", "Model"}


def public_classes_and_functions() -> dict[str, Any]:
    named = {name: getattr(satcov, name) for name in satcov.__all__} | {"Fit": Fit, "Model": Model}
    return {name: thing for name, thing in named.items() if callable(thing)}


def _faults(name: str, thing: Any, codes: set[str]) -> Iterator[str]:
    # Such a function lists its keywords in its signature, and says where they are described.
    if "**fields" in (inspect.getdoc(thing) or ""):
        codes = codes - {"PR01", "PR02", "PR04"}
    for code, message in validate(get_doc_object(thing))["errors"]:
        if code in codes:
            yield f"{name}: {code} {message}"


def faults() -> Iterator[str]:
    for name, thing in public_classes_and_functions().items():
        codes = set(_OF_EVERY_NAME)
        if name in satcov.__all__:
            codes.add(_EXAMPLE)
        is_exception = isinstance(thing, type) and issubclass(thing, Exception)
        if name not in _MADE_FOR_THE_USER and not is_exception:
            codes |= _OF_A_CALL
        yield from _faults(name, thing, codes)
        for member in MEMBERS.get(thing, []):
            method = getattr(thing, member, None)
            if inspect.isroutine(method):
                yield from _faults(f"{name}.{member}", method, _OF_EVERY_NAME | _OF_A_CALL)


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
