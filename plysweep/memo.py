"""Remembering a function of one small value, such as the spelling of an angle."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")

MOST = 4096  # values; all are forgotten beyond that


def memo(function: Callable[[Key], Value]) -> Callable[[Key], Value]:
    """For what is called on every ply. A look-up takes a third of the time of `lru_cache`'s."""

    class Table(dict[Key, Any]):
        def __missing__(self, key: Key) -> Value:
            if len(self) >= MOST:
                self.clear()
            self[key] = value = function(key)
            return value

    return Table().__getitem__
