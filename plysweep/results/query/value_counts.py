"""Which values each of some columns takes in a selection, and how often, in one pass over it."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import pyarrow.compute as pc
from sqlalchemy import Connection, Select, func, select

from plysweep.models.tables import results
from plysweep.results.query.arrow_columns import whole_columns

PART = 1_000_000  # results in memory at a time


@dataclass
class Taken:
    counts: Counter[Any] = field(default_factory=Counter)  # of the first values that were met
    ends: tuple[Any, Any] | None = None  # the least and the greatest of them all


def count_values(connection: Connection, statement: Select[Any], most: int) -> dict[str, Taken]:
    """By column of a statement over `results`. Each has the counts of up to `most` values."""
    taken = {column.name: Taken() for column in statement.selected_columns}
    pk, last = results.c.pk, connection.scalar(select(func.max(results.c.pk))) or 0
    parts = [(pk > start, pk <= start + PART) for start in range(0, last, PART)]
    for part in parts if len(parts) > 1 else [()]:
        columns = whole_columns(connection, statement.add_columns(pk.label("key")).where(*part))
        size = len(columns.pop("key", ()))
        for name, column in columns.items():
            own, (values, counts) = taken[name], column.value_counts()[:most].flatten()
            for value, count in zip(values.to_pylist(), counts.to_pylist(), strict=True):
                if value in own.counts or len(own.counts) < most:
                    own.counts[value] += count if len(column) == size else size
            if column.null_count < len(column):
                ends = [*pc.min_max(column).as_py().values(), *(own.ends or ())]
                own.ends = min(ends), max(ends)
    return taken
