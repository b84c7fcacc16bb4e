"""Reading many rows as Arrow columns, a few thousand at a time, on the caller's own connection.

ADBC would do the same on connections of its own, outside our snapshot and our settings. Its SQLite
is also a second copy of the library, which would release this process's locks on the file.
"""

from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import count, islice
from typing import Any

import pyarrow as pa
from sqlalchemy import Boolean, Connection, DateTime, Float, Integer, Select

ROWS = 5_000  # in a batch
_AT_ONCE = 250  # tuples: so few stay in the processor's cache, and never wake the garbage collector
TEXT = pa.large_string()
TIME = pa.timestamp("us", tz="UTC")
_KINDS = {Boolean: pa.bool_(), Integer: pa.int64(), Float: pa.float64(), DateTime: TIME}
_IN_SQLITE = {pa.bool_(): pa.int8(), TIME: TEXT}
_cursor_numbers = count()

Batches = Generator[pa.RecordBatch, None, None]
Tuples = Generator[list[tuple[Any, ...]], None, None]


def read_batches(connection: Connection, statement: Select[Any]) -> Batches:
    """The statement's rows, which go from the driver to Arrow without passing SQLAlchemy."""
    schema = pa.schema(
        (name, next((to for sql, to in _KINDS.items() if isinstance(column.type, sql)), TEXT))
        for name, column in statement.selected_columns.items()
    )
    is_sqlite = connection.dialect.name == "sqlite"
    stored_as = _IN_SQLITE if is_sqlite else {}
    stored = pa.struct([(field.name, stored_as.get(field.type, field.type)) for field in schema])
    with closing((_from_sqlite if is_sqlite else _from_postgres)(connection, statement)) as parts:
        arrays = (pa.array(part, stored) for part in parts)
        while some := list(islice(arrays, max(1, ROWS // _AT_ONCE))):
            columns = map(_cast, pa.concat_arrays(some).flatten(), schema.types)
            yield pa.record_batch(list(columns), schema=schema)


def _cast(column: pa.Array, kind: pa.DataType) -> pa.Array:
    if column.type == kind:
        return column
    return (column.cast(pa.timestamp("us")) if kind == TIME else column).cast(kind)


def _parts(cursor: Any) -> Iterator[list[tuple[Any, ...]]]:
    return iter(lambda: cursor.fetchmany(min(ROWS, _AT_ONCE)), [])


def _from_sqlite(connection: Connection, statement: Select[Any]) -> Tuples:
    with connection.execute(statement) as result:
        yield from _parts(result.cursor)


def _from_postgres(connection: Connection, statement: Select[Any]) -> Tuples:
    """In binary, which spares spelling and parsing numbers. The transaction closes the cursor."""
    query = statement.compile(connection, compile_kwargs={"render_postcompile": True})
    name, driver = f"columns_{next(_cursor_numbers)}", connection.connection
    with closing(driver.cursor(binary=True)) as cursor:
        cursor.execute(f"DECLARE {name} NO SCROLL CURSOR FOR {query}", query.params)
        while cursor.execute(f"FETCH {ROWS} FROM {name}").rowcount:
            yield from _parts(cursor)
