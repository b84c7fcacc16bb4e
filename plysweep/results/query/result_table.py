"""Many results, kept as Arrow columns until someone asks for a `Result` or a DataFrame."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from plysweep.results.rows import ByColumn
from plysweep.scenario.fields import FIELDS, TYPES, Result, in_utc, parse_angles

if TYPE_CHECKING:
    import pandas as pd

FEW = 100  # results, as are shown at a prompt: the others are not built for their sake


class ResultTable(ByColumn):
    def __init__(self, batches: Iterable[pa.RecordBatch]) -> None:
        self._table = pa.Table.from_batches(batches)

    def __len__(self) -> int:
        return self._table.num_rows

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice) and index.step is None:
            places = range(len(self))[index]
            if len(places) <= FEW and "_results" not in vars(self):
                return _results(self._table.slice(places.start, len(places)))
        return self._results[index]

    def __iter__(self) -> Iterator[Result]:
        return iter(self._results)

    @cached_property
    def _results(self) -> tuple[Result, ...]:
        return _results(self._table)

    def to_pandas(self, columns: Sequence[str]) -> "pd.DataFrame":
        """With the types that pandas would infer from the results' own values."""
        import pandas as pd

        def series(name: str) -> "pd.Series[Any]":
            column, kind = self._table[name], TYPES[name]
            if kind is tuple or column.null_count == len(column):
                return pd.Series(_objects(column, kind), dtype=object)
            if kind in (str, datetime):
                sample = _objects(column.drop_null()[:1], kind).tolist()
                return column.to_pandas().astype(pd.Series(sample).dtype)
            return column.to_pandas()

        return pd.DataFrame({name: series(name) for name in columns})


def _results(table: pa.Table) -> tuple[Result, ...]:
    return tuple(map(Result, *[_objects(table[name], TYPES[name]) for name in FIELDS]))


def _objects(column: pa.ChunkedArray, kind: type) -> np.ndarray:
    """The values as a `Result` holds them. Equal ones are made once, and shared."""
    if column.null_count == len(column):
        return np.full(len(column), None)
    values = column.combine_chunks()
    coded = (values.view(pa.int64()) if kind is float else values).dictionary_encode()
    if kind is float:  # told apart by their bits, as 0.0 equals -0.0
        distinct = coded.dictionary.view(pa.float64()).to_numpy().tolist()
    else:
        distinct = coded.dictionary.to_pylist()
    if kind in (tuple, datetime):
        distinct = list(map(parse_angles if kind is tuple else in_utc, distinct))
    objects = np.fromiter([*distinct, None], dtype=object)
    return objects[coded.indices.fill_null(len(distinct)).to_numpy()]
