"""Engines, set up so that many processes can share a database and none waits for ever."""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine

from plysweep.models import postgres
from plysweep.models.failures import StoreError

BUSY_SECONDS = 60
# The first to take 32,766 parameters by default. It has no RETURNING, no DROP COLUMN, no FULL
# JOIN and no maths functions, and JSON only if it was built so: our SQL does without them.
OLDEST_SQLITE = (3, 32)
_USUAL_CACHE = "PRAGMA cache_size = -65536"  # kB


def make_engine(url: URL, create: bool) -> Engine:
    """An engine for `url`. A missing SQLite file is made only if `create` is set."""
    options: dict[str, Any] = {"hide_parameters": True, "max_overflow": -1}
    if url.get_backend_name() == "sqlite":
        _check_sqlite_version()
        path = Path(url.database or "")
        if not os.access(path.parent, os.W_OK):
            options["pool_recycle"] = 0  # a connection opened as immutable would not see changes
        return create_engine(url, creator=lambda: _open_sqlite(path, create), **options)
    return create_engine(
        "postgresql+psycopg://",
        creator=lambda: postgres.connect(url),
        pool_pre_ping=True,
        use_native_hstore=False,
        **options,
    )


def _check_sqlite_version() -> None:
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        raise StoreError(
            f"This Python has SQLite {sqlite3.sqlite_version}, and plysweep needs "
            f"{'.'.join(map(str, OLDEST_SQLITE))} or later. Use a Python that brings its own, "
            "such as conda's or uv's, or name a PostgreSQL database with --db."
        )


def _open_sqlite(path: Path, create: bool) -> sqlite3.Connection:
    mode = "mode=rwc" if create else "mode=rw"
    if not create and not os.access(path.parent, os.W_OK) and not Path(f"{path}-wal").exists():
        mode = "immutable=1"  # nobody is writing, and SQLite could not make its side files here
    connection = sqlite3.connect(
        f"{path.as_uri()}?{mode}",
        uri=True,
        timeout=BUSY_SECONDS,
        isolation_level=None,  # the store begins transactions itself
        check_same_thread=False,
    )
    # Some builds allow more. With one limit, what works on one machine works on all.
    connection.setlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, 32_766)
    # With a write-ahead log, a power cut can then undo the last batches but cannot corrupt.
    connection.execute("PRAGMA synchronous = NORMAL")
    connection.execute(_USUAL_CACHE)
    connection.execute("PRAGMA journal_size_limit = 268435456")
    return connection


@contextmanager
def scanning(connection: Connection) -> Iterator[None]:
    """For reading a whole table. SQLite is a third quicker if it reuses a few pages of memory."""
    if connection.dialect.name != "sqlite":
        yield
        return
    connection.exec_driver_sql("PRAGMA cache_size = 32")
    try:
        yield
    finally:
        connection.exec_driver_sql(_USUAL_CACHE)


def use_write_ahead_log(connection: Any) -> None:
    """Readers then never wait for a writer. SQLite does not wait for this pragma's lock."""
    # Takes effect on a new file only. Each batch touches most pages of the index of ids.
    connection.execute("PRAGMA page_size = 16384")
    deadline = time.monotonic() + BUSY_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.02)
