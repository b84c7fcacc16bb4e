"""A statement's rows as the bytes of PostgreSQL's binary COPY, with no Python object for a value.

The server sends a message for each row, and works on while they are read. They are taken straight
from libpq: psycopg's own loop over them would cost more than the server's work.
"""

from collections.abc import Generator
from selectors import EVENT_READ, DefaultSelector
from typing import Any

from sqlalchemy import Connection

_HEADER = 19  # bytes before the first row
_COUNT = 2  # bytes before a row's fields. The last message is a count alone


def copy_rows(
    connection: Connection, query: str, parameters: Any, rows: int
) -> Generator[tuple[bytearray, list[int]], None, None]:
    """So many rows at a time, and where the first field of each starts."""
    from psycopg.errors import error_from_result

    driver: Any = connection.connection.driver_connection
    link, copy_out = driver.pgconn, f"COPY ({query}) TO STDOUT (FORMAT BINARY)"
    data, starts, start = bytearray(), list[int](), _HEADER + _COUNT
    try:
        with (
            driver.cursor() as cursor,
            cursor.copy(copy_out, parameters),
            DefaultSelector() as wait,
        ):
            wait.register(link.socket, EVENT_READ)
            while True:
                size, message = link.get_copy_data(1)  # 1: without waiting
                if size > 0:
                    data += message
                    if len(data) > start:
                        starts.append(start)
                    if len(starts) == rows:
                        yield data, starts
                        data, starts = bytearray(), []
                    start = len(data) + _COUNT
                elif size == 0:
                    wait.select(1)  # seconds: TLS may hold data that the socket no longer shows
                    link.consume_input()
                else:
                    break
            for result in list(iter(link.get_result, None)):
                if result.error_message:
                    raise error_from_result(result)
    except BaseException:
        connection.invalidate()  # it may be in the middle of the rows
        raise
    if starts:
        yield data, starts
