"""Keeps text from a file as text when a spreadsheet opens our CSV."""

import re

_FORMULA = re.compile(r"'*[=+\-@]")


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    """The inverse of `guard`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
