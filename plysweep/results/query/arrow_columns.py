"""Many results as Arrow columns.

Fetching a value costs several times what comparing it in the database does, and in a sweep about
half of the columns never change. A sample shows which those may be, the database checks them in
every row, and they are filled in here. So a sample can only spare work, and never alters a value.
"""

from contextlib import closing
from itertools import count
from random import Random
from typing import Any

import numpy as np
import pyarrow as pa
from sqlalchemy import Connection, Select, and_, case, func, literal, or_, select, true

from plysweep.models.arrow import TEXT, Batches, column_of, read_batches
from plysweep.models.number_columns import read_numbers
from plysweep.models.store import Condition
from plysweep.models.tables import results

SAMPLE = 200  # results that show which columns may be constant, and how many rows there are
MANY = 10_000  # rows: with fewer, every column is fetched
SHARED = 100_000  # rows: with more, a second process is worth starting
MOST_TEXTS = 16  # of one column, that are fetched by number

Constants = dict[str, pa.Scalar]


def stream_columns(connection: Connection, statement: Select[Any], limit: int | None) -> Batches:
    """In order, the rows of a statement over `results`, which has this `limit`."""
    # By index, rows come in their campaigns' order as they are found, and wait for no sort.
    _plan_with(connection, "enable_hashjoin = off", "enable_mergejoin = off")
    constants = _constants(connection, statement.order_by(None).limit(None).offset(None), limit)
    _plan_with(connection, "max_parallel_workers_per_gather = 0")
    yield from _filled_in(connection, statement, constants)


def _filled_in(connection: Connection, statement: Select[Any], constants: Constants) -> Batches:
    columns = statement.selected_columns
    fetched = [each for each in columns if each.name not in constants] or [columns[0]]
    filled: dict[str, pa.Array] = {}
    with closing(read_batches(connection, statement.with_only_columns(*fetched))) as batches:
        for batch in batches:
            if any(len(filled.get(name, ())) != len(batch) for name in constants):
                filled = {name: pa.repeat(value, len(batch)) for name, value in constants.items()}
            arrays = filled | dict(zip(batch.schema.names, batch.columns, strict=True))
            yield pa.record_batch([arrays[each.name] for each in columns], columns.keys())


def whole_columns(connection: Connection, statement: Select[Any]) -> dict[str, pa.Array]:
    """Rows of numbers and texts, in any order. A column that is constant may have just one item.

    One of the columns must be a number that tells results apart. With no order to keep, one pass
    reads all the rows that are like the sample. Only the others, if any, take another.
    """
    columns = statement.selected_columns
    sample, rows = _sample(connection, statement.add_columns(results.c.pk))
    if rows <= MANY or len(sample["pk"].unique()) < 2:
        found = _table(read_batches(connection, statement))
        return {name: found[name].combine_chunks() for name in found.column_names}
    seen = {each.name: sample[each.name].unique() for each in columns}
    listed = {n: v[:MOST_TEXTS] for n, v in seen.items() if len(v) == 1 or v.type == TEXT}
    tests = {name: [_is(columns[name], value) for value in listed[name]] for name in listed}
    constant = and_(true(), *[tests[name][0] for name in seen if len(seen[name]) == 1])
    fetched = {name: columns[name] for name in seen if len(seen[name]) > 1}
    coded = {n: case(*zip(tests[n], count())) for n in fetched if n in listed}
    middle = int(np.median(sample["pk"].to_pylist())) if rows > SHARED else None
    narrow = statement.with_only_columns(case((constant, 1), else_=0), *(fetched | coded).values())
    flags, *read = read_numbers(connection, narrow, middle)
    numbers = dict(zip(fetched, read, strict=True))
    usual = np.logical_and.reduce([flags == 1, *[np.isfinite(numbers[name]) for name in coded]])
    size, whole = int(usual.sum()), dict(listed)
    for name, values in numbers.items():
        values = values if size == len(usual) else values[usual]
        column = column_of(values, pa.int64() if name in coded else seen[name].type)
        whole[name] = listed[name].take(column) if name in coded else column
    if size < len(usual):
        others = statement.where(~and_(*[or_(*each) for each in tests.values()]))
        odd = _table(_filled_in(connection, others, _constants(connection, others, None)))
        for name, column in whole.items():
            if name in fetched or not odd[name].unique().equals(column):
                column = column if name in fetched else pa.repeat(column[0], size)
                whole[name] = pa.concat_arrays([column, *odd[name].chunks])
    return whole


def _plan_with(connection: Connection, *settings: str) -> None:
    if connection.dialect.name == "postgresql":
        connection.exec_driver_sql("; ".join(f"SET LOCAL {each}" for each in settings))


def _constants(connection: Connection, every_row: Select[Any], limit: int | None) -> Constants:
    """The columns that have one value in every row, if enough rows are wanted to repay a check."""
    sample, rows = _sample(connection, every_row)
    if rows <= MANY or (limit is not None and limit < rows / 2):
        return {}
    alike = {n: sample[n][0] for n in sample.column_names if len(sample[n].unique()) == 1}
    if not (differs := [~_is(every_row.selected_columns[n], value) for n, value in alike.items()]):
        return {}
    odd = connection.execute(every_row.with_only_columns(*differs).where(or_(*differs)).distinct())
    changing = {name for row in odd for name, flag in zip(alike, row, strict=True) if flag}
    return {name: value for name, value in alike.items() if name not in changing}


def _sample(connection: Connection, statement: Select[Any]) -> tuple[pa.Table, float]:
    """Some of its rows, and about how many it has."""
    last = connection.scalar(select(func.max(results.c.pk))) or 0
    keys = Random(0).sample(range(1, last + 1), min(last, SAMPLE))
    sample = _table(read_batches(connection, statement.where(results.c.pk.in_(keys))))
    return sample, len(sample) * last / SAMPLE


def _table(batches: Batches) -> pa.Table:
    """With no rows, it has no columns either."""
    found = list(batches)
    return pa.Table.from_batches(found, None if found else pa.schema([]))


def _is(column: Any, value: pa.Scalar) -> Condition:
    """True or false, and never NULL."""
    if not value.is_valid:
        return column.is_(None)
    return column.is_not_distinct_from(literal(value.as_py(), column.type))
