"""The members that a public class offers, stated once for `dir` and for the manual."""

from collections.abc import Callable
from typing import TypeVar

Class = TypeVar("Class", bound=type)

MEMBERS: dict[type, list[str]] = {}


def public(members: str) -> Callable[[Class], Class]:
    """Have `dir`, and so a notebook's completion, show just these members of a frozen class."""

    def marked(cls: Class) -> Class:
        MEMBERS[cls] = members.split()
        cls.__dir__ = lambda _: members.split()  # type: ignore[assignment,method-assign,misc]
        return cls

    return marked
