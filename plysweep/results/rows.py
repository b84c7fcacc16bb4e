"""What questions return in Python: frozen sequences of frozen values."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

from plysweep.scenario.fields import Result

if TYPE_CHECKING:
    import pandas as pd


class Row(Mapping[str, Any]):
    """One line of a grouped query, a comparison or a recommendation. It cannot be changed.

    Example:
        row = db.query(group_by="plies")[0]
        print(row.best_layup, row["scenarios"], list(row))
    """

    __slots__ = ("_values",)

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = dict(values)

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._values:
            raise AttributeError(f"This row has no field {name!r}.")
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __dir__(self) -> list[str]:
        return [*self._values, "to_dict"]

    def __repr__(self) -> str:
        return f"Row({', '.join(f'{name}={value!r}' for name, value in self.items())})"

    def _repr_html_(self) -> str:
        from plysweep.results.display.notebook import row_html

        return row_html(self)

    def to_dict(self) -> dict[str, Any]:
        """Return the fields by name, as a new dict.

        Example:
            print(db.query(group_by="plies")[0].to_dict())
        """
        return dict(self._values)


class ByColumn(Sequence[Any]):
    """A frozen sequence that is held as columns, so that a DataFrame need not go by its items."""

    @abstractmethod
    def to_pandas(self, columns: Sequence[str]) -> "pd.DataFrame": ...


Item = TypeVar("Item", Result, Row)


class Rows(Sequence[Item], Generic[Item]):
    """An answer: a frozen sequence of `Result` or of `Row`. `columns` names their fields.

    Example:
        rows = db.query(plies=24)
        print(len(rows), rows.columns, [row.layup for row in rows[:3]])
    """

    def __init__(self, items: Iterable[Item], columns: Iterable[str], kind: str = "") -> None:
        self._items: Sequence[Item] = items if isinstance(items, ByColumn) else tuple(items)
        self.columns = tuple(columns)
        self._kind = kind  # of the question, which decides how a notebook shows it

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> "Rows[Item]": ...
    def __getitem__(self, index: int | slice) -> "Item | Rows[Item]":
        if isinstance(index, slice):
            return Rows(self._items[index], self.columns, self._kind)
        return self._items[index]

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Iterator[Item]:
        return iter(self._items)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rows | list | tuple) and tuple(self._items) == tuple(other)

    def __repr__(self) -> str:
        shown = [repr(item) for item in self._items[:10]]
        if len(self) > len(shown):
            shown.append(f"... and {len(self) - len(shown):,} more")
        return "[" + ",\n ".join(shown) + "]"

    def _repr_html_(self) -> str:
        from plysweep.results.display.notebook import rows_html

        return rows_html(self._kind, self.columns, self._items)

    def to_pandas(self) -> "pd.DataFrame":
        """Return a DataFrame, with a row for each item and a column for each field.

        Example:
            print(db.query().to_pandas().groupby("plies").load_factor.min())
        """
        import pandas as pd

        if isinstance(self._items, ByColumn):
            return self._items.to_pandas(self.columns)
        return pd.DataFrame(
            [[getattr(item, name) for name in self.columns] for item in self._items],
            columns=list(self.columns),
        )
