"""Reading a few numbers of very many results, on several cores and with no Python object for any.

Every number comes as a float, and NULL as infinity, which no stored number is.
"""

import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from subprocess import DEVNULL, PIPE, Popen
from typing import Any

import numpy as np
from sqlalchemy import Boolean, Connection, Double, Integer, Select, cast, func, literal_column

from plysweep.models import sqlite_helper
from plysweep.models.arrow import Array, compiled, packed
from plysweep.models.engines import scanning
from plysweep.models.tables import results


def read_numbers(connection: Connection, statement: Select[Any], middle: int | None) -> list[Array]:
    """The columns of a statement over `results`, with the rows in any order.

    On SQLite, a second process reads the results whose keys are over `middle`, if there is one.
    """
    if connection.dialect.name == "postgresql":
        return _from_postgres(connection, statement)
    count = len(statement.selected_columns)
    statement = statement.with_only_columns(packed(connection, [*statement.selected_columns]))
    if middle is None:
        data = _from_sqlite(connection, statement)
    else:
        upper = statement.where(results.c.pk > middle)
        with _helper(connection, upper, count) as collect:
            data = _from_sqlite(connection, statement.where(results.c.pk <= middle))
            data += collect() or _from_sqlite(connection, upper)
    return list(np.frombuffer(data).reshape(-1, count).T)


def _from_postgres(connection: Connection, statement: Select[Any]) -> list[Array]:
    """As aggregates, which the server shares among its own processes from version 16 on.

    All the aggregates of one query take its rows in the same order.
    """

    def joined(column: Any) -> Any:
        number = cast(cast(column, Integer) if isinstance(column.type, Boolean) else column, Double)
        known = func.coalesce(number, literal_column("'Infinity'"))
        return func.string_agg(func.float8send(known), literal_column("''"))

    totals = statement.with_only_columns(*map(joined, statement.selected_columns))
    with closing(connection.connection.cursor(binary=True)) as cursor:
        cursor.execute(*compiled(connection, totals))
        return [np.frombuffer(data or b"", ">f8") for data in cursor.fetchone() or ()]


def _from_sqlite(connection: Connection, statement: Select[Any]) -> bytes:
    with scanning(connection), connection.execute(statement) as result:
        return sqlite_helper.joined(result.cursor)


@contextmanager
def _helper(
    connection: Connection, statement: Select[Any], count: int
) -> Iterator[Callable[[], bytes]]:
    """Start the helper, and give what waits for its rows. They are empty if it could not help."""
    state = list(map(tuple, connection.exec_driver_sql(sqlite_helper.STATE)))
    with connection.execute(statement) as begun:  # to have it as the driver gets it
        query = begun.context.statement, begun.context.parameters[0]
    job = (Path(connection.engine.url.database or "").as_uri(), state, count, *query)
    command = [sys.executable, "-I", "-S", sqlite_helper.__file__]
    process: Any = None
    with suppress(OSError):  # as where no more processes are allowed
        process = Popen(command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL)
        process.stdin.write(pickle.dumps(job))
        process.stdin.flush()

    def collect() -> bytes:
        rows = process and process.communicate()[0]
        return rows if rows and process.returncode == 0 else b""

    try:
        yield collect
    finally:
        if process and process.returncode is None:
            process.kill()
            process.communicate()
