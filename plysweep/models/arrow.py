"""Reading many rows as Arrow columns, a few thousand at a time, on the caller's own connection.

ADBC would do the same on connections of its own, outside our snapshot and our settings. Its SQLite
is also a second copy of the library, which would release this process's locks on the file.

Arrays are built from their buffers: `pa.array` is several times slower, and imports pandas.
"""

from collections.abc import Generator, Sequence
from contextlib import closing
from itertools import chain, islice
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from sqlalchemy import (
    Boolean,
    Connection,
    DateTime,
    Float,
    Integer,
    LargeBinary,
    Select,
    cast,
    func,
    literal_column,
)

from plysweep.models.copy_out import copy_rows
from plysweep.models.sqlite_helper import define_pack

ROWS = 5_000  # in a batch
TEXT = pa.large_string()
TIME = pa.timestamp("us", tz="UTC")
_KINDS = {Boolean: pa.bool_(), Integer: pa.int64(), Float: pa.float64(), DateTime: TIME}
_POSTGRES_EPOCH = 946_684_800_000_000  # the start of 2000, in microseconds of Unix time

Array = NDArray[Any]
Batches = Generator[pa.RecordBatch, None, None]


def read_batches(connection: Connection, statement: Select[Any]) -> Batches:
    """The statement's rows. The connection can do nothing else until they have all been read."""
    schema = pa.schema(
        (name, next((to for sql, to in _KINDS.items() if isinstance(column.type, sql)), TEXT))
        for name, column in statement.selected_columns.items()
    )
    read = _from_sqlite if connection.dialect.name == "sqlite" else _from_postgres
    return read(connection, statement, schema)


def packed(connection: Connection, numbers: Sequence[Any]) -> Any:
    """For SQLite: the numbers as one blob of floats, with infinity for NULL.

    Passing a value to a function costs a quarter of what fetching it does.
    """
    driver: Any = connection.connection.driver_connection
    if len(numbers) not in (defined := connection.info.setdefault("pack", set())):
        define_pack(driver, len(numbers))  # once: it cannot be replaced while rows are being read
        defined.add(len(numbers))
    return func.pack(*[func.ifnull(each, literal_column("9e999")) for each in numbers])


def _from_sqlite(connection: Connection, statement: Select[Any], schema: pa.Schema) -> Batches:
    columns = statement.selected_columns
    texts = [field.name for field in schema if field.type in (TEXT, TIME)]
    numbers = [name for name in schema.names if name not in texts]
    statement = statement.with_only_columns(
        packed(connection, [columns[name] for name in numbers]),
        *[cast(columns[name], LargeBinary).label(None) for name in texts],  # not to decode them
    )
    with connection.execute(statement) as result:
        rows: Any = result.cursor
        while values := list(chain.from_iterable(islice(rows, ROWS))):
            blobs, *fields = (values[place :: len(texts) + 1] for place in range(len(texts) + 1))
            table = np.frombuffer(b"".join(blobs)).reshape(len(blobs), len(numbers))
            found: dict[str, Any] = dict(zip([*texts, *numbers], [*fields, *table.T], strict=True))
            yield pa.record_batch([column_of(found[f.name], f.type) for f in schema], schema=schema)


def column_of(values: Any, kind: pa.DataType) -> pa.Array:
    """From texts in UTF-8, or from floats with infinity for NULL."""
    if kind == TIME:
        return _texts(values).cast(pa.timestamp("us")).cast(TIME)
    if kind == TEXT:
        return _texts(values)
    values = values.astype(float)
    values[missing := np.isinf(values)] = 0
    return _numbers(values, ~missing, kind)


def _texts(values: list[Any]) -> pa.Array:
    try:
        known, data = np.ones(len(values), bool), b"".join(values)
    except TypeError:  # some are NULL
        known = np.array([value is not None for value in values])
        data = b"".join(values := [value or b"" for value in values])
    ends = np.fromiter(map(len, values), np.int64, len(values)).cumsum()
    return _array(TEXT, known, np.append(0, ends), data)


def compiled(connection: Connection, statement: Select[Any]) -> tuple[str, Any]:
    """For PostgreSQL: the statement's text and parameters, as the driver takes them."""
    query = statement.compile(connection, compile_kwargs={"render_postcompile": True})
    return str(query), query.params


def _from_postgres(connection: Connection, statement: Select[Any], schema: pa.Schema) -> Batches:
    """A field is its size in four bytes, -1 for NULL, then its value. A column at a time is read
    from all the rows of a batch, and `places` moves on to each row's next field."""
    with closing(copy_rows(connection, *compiled(connection, statement), ROWS)) as parts:
        for data, starts in parts:
            data += bytes(8)  # a NULL is read as a number too, and may be the last field
            places, columns = np.array(starts), []
            for kind in schema.types:
                sizes = _read_at(data, places, "i4")
                columns.append(_postgres_column(data, places + 4, sizes, kind))
                places += 4 + np.maximum(sizes, 0)
            yield pa.record_batch(columns, schema=schema)


def _postgres_column(data: bytearray, places: Array, sizes: Array, kind: pa.DataType) -> pa.Array:
    known = sizes >= 0
    if kind == TEXT:  # cut at both ends of each value, and keep every second piece
        cuts = np.stack([places, places + np.maximum(sizes, 0)], axis=1).ravel()
        pieces = _array(TEXT, np.ones(len(cuts) - 1, bool), cuts, data)
        return pieces.take(_numbers(np.arange(0, len(cuts), 2), known, pa.int64()))
    values = _read_at(data, places, "f8" if kind == pa.float64() else f"i{max(sizes.max(), 1)}")
    return _numbers(values + np.int64(_POSTGRES_EPOCH) if kind == TIME else values, known, kind)


def _read_at(data: bytearray, places: Array, kind: str) -> Array:
    """The big-endian numbers that start at these bytes."""
    count = len(data) - np.dtype(kind).itemsize + 1
    return np.ndarray(count, f">{kind}", data, strides=1)[places].astype(kind)


def _numbers(values: Array, known: Array, kind: pa.DataType) -> pa.Array:
    if kind == pa.bool_():
        return _array(kind, known, np.packbits(values != 0, bitorder="little"))
    return _array(kind, known, values.astype("f8" if kind == pa.float64() else "i8", copy=False))


def _array(kind: pa.DataType, known: Array, *buffers: Any) -> pa.Array:
    validity = None if known.all() else pa.py_buffer(np.packbits(known, bitorder="little"))
    return pa.Array.from_buffers(kind, len(known), [validity, *map(pa.py_buffer, buffers)])


def to_numpy(column: pa.Array, kind: type) -> Array:
    """The values as `float`, with NaN for null; or, where none is null, as `np.int32`."""
    column = column.cast(pa.from_numpy_dtype(kind))
    if column.null_count:
        column = column.fill_null(_numbers(np.array([np.nan]), np.ones(1, bool), column.type)[0])
    return np.frombuffer(column.buffers()[1], kind)[column.offset :][: len(column)]
