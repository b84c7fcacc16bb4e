"""Many results as Arrow columns.

Fetching a value costs several times what comparing it in the database does, and in a sweep about
half of the columns never change. Those are found first, and are filled in here.
"""

from contextlib import closing
from random import Random
from typing import Any

import pyarrow as pa
from sqlalchemy import Connection, Select, func, literal, or_, select

from plysweep.models.arrow import Batches, read_batches
from plysweep.models.tables import results

SAMPLE = 200  # results that show which columns may be constant, and how many rows there are
MANY = 10_000  # rows: with fewer, every column is fetched


def read_columns(connection: Connection, statement: Select[Any], limit: int | None) -> Batches:
    """The rows of a statement over `results`, which has this `limit`."""
    columns = statement.selected_columns
    constants = _constants(connection, statement, limit)
    fetched = [each for each in columns if each.name not in constants] or [columns[0]]
    filled: dict[str, pa.Array] = {}
    with closing(read_batches(connection, statement.with_only_columns(*fetched))) as batches:
        for batch in batches:
            if any(len(filled.get(name, ())) != len(batch) for name in constants):
                filled = {name: pa.repeat(value, len(batch)) for name, value in constants.items()}
            arrays = filled | dict(zip(batch.schema.names, batch.columns, strict=True))
            yield pa.record_batch({each.name: arrays[each.name] for each in columns})


def _constants(
    connection: Connection, statement: Select[Any], limit: int | None
) -> dict[str, pa.Scalar]:
    """The columns that have one value in every row. The sample only spares work."""
    every_row = statement.order_by(None).limit(None).offset(None)
    last = connection.scalar(select(func.max(results.c.pk))) or 0
    keys = Random(0).sample(range(1, last + 1), min(last, SAMPLE))
    found = list(read_batches(connection, every_row.where(results.c.pk.in_(keys))))
    rows = sum(map(len, found)) * last / SAMPLE
    if rows <= MANY or (limit is not None and limit < rows / 2):
        return {}
    sample = pa.Table.from_batches(found)
    alike = {n: sample[n][0] for n in sample.schema.names if len(sample[n].unique()) == 1}
    differs = []
    for name, scalar in alike.items():
        column, value = statement.selected_columns[name], scalar.as_py()
        differs.append(
            column.is_not(None)
            if value is None
            else column.is_distinct_from(literal(value, column.type))
        )
    if not differs:
        return {}
    odd = connection.execute(every_row.with_only_columns(*differs).where(or_(*differs)).distinct())
    changing = {name for row in odd for name, flag in zip(alike, row, strict=True) if flag}
    return {name: scalar for name, scalar in alike.items() if name not in changing}
