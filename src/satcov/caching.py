"""The one bounded cache, for work that an unchanging object may be asked to repeat."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


def _one(_: object) -> float:
    return 1


class Cache(Generic[Key, Value]):
    """Keeps values up to a total size, which by default is their number.

    When it is full, the values added last make room. A day is always read from start to end, and
    if the oldest made room, a day too large to keep would lose each piece just before its next use.
    """

    def __init__(self, capacity: float, size_of: Callable[[Value], float] = _one) -> None:
        self._capacity = capacity
        self._size_of = size_of
        self._values: dict[Key, Value] = {}
        self._size = 0.0

    def get(self, key: Key, make: Callable[[], Value]) -> Value:
        """The value kept under the key, or else a new one from `make`."""
        if key in self._values:
            return self._values[key]
        value = make()
        size = self._size_of(value)
        if size > self._capacity:
            return value
        while self._values and self._size + size > self._capacity:
            _, newest = self._values.popitem()
            self._size -= self._size_of(newest)
        self._values[key] = value
        self._size += size
        return value

    def clear(self) -> None:
        """Let go of every value."""
        self._values.clear()
        self._size = 0.0

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """A pickled or copied cache is empty, so that its owner stays small."""
        return Cache, (self._capacity, self._size_of)
