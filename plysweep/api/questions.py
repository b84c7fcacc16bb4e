"""The questions that a database answers."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from plysweep.models.store import Store


class Questions:
    """The reading half of `Database`."""

    def __init__(self, store: "Store") -> None:
        self._store = store
