"""The store: transactions on one database, with its failures turned into clear errors."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from pathlib import Path
from typing import Any, Self, cast

from sqlalchemy import (
    ColumnElement,
    Connection,
    Double,
    Insert,
    QueuePool,
    Row,
    delete,
    false,
    func,
    literal_column,
    select,
)
from sqlalchemy.exc import DBAPIError

from plysweep.errors import InputError
from plysweep.laminate.materials import Material
from plysweep.models import postgres, schema
from plysweep.models.engines import make_engine, use_write_ahead_log
from plysweep.models.failures import explain_failure
from plysweep.models.material_rows import material_from_row
from plysweep.models.tables import installation, materials
from plysweep.models.urls import Location, database_url, with_password, without_password

Condition = ColumnElement[bool]
Record = Row[Any]  # a row that an operation returns, with its columns as attributes

# PostgreSQL ends a writer that stays silent this long, so a frozen process cannot hold locks.
SILENCE_SECONDS = 20.0
TURN_SECONDS = 10.0  # that a thread waits for another's connection, if the server gives no more


class MissingDatabaseError(InputError):
    """There is no such SQLite file."""


class Lock(IntEnum):
    """PostgreSQL's advisory locks, in the order of taking. SQLite has one writer anyway."""

    SCHEMA = 0x706C7973_01
    RESULTS = 0x706C7973_02  # shared by those who add entries; exclusive to remove results
    SCHEDULE = 0x706C7973_03  # held to change a campaign's state, or to hand out its batches


class Store:
    """One database. With `create`, a missing file and missing tables are made."""

    def __init__(self, url: Location = None, create: bool = False) -> None:
        self.url = database_url(url)
        self.safe_url = without_password(self.url)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        if self.is_sqlite and not create and not Path(self.url.database or "").exists():
            raise MissingDatabaseError(
                f"There is no database at {self.url.database}. Run a campaign first, or name "
                "another database with --db or PLYSWEEP_DB."
            )
        self.engine = make_engine(self.url, create)
        self._materials: dict[str, Material] = {}
        self._schema_name: str | None = None  # where PostgreSQL has the tables
        try:
            self.revision = self._read_revision()
            if create and self.is_sqlite:
                with self._connect() as connection:
                    use_write_ahead_log(connection.connection)
            if create and self.revision is None:
                self.upgrade()
        except BaseException:
            self.close()
            raise

    @property
    def secret_url(self) -> str:
        """The URL with its password, for our own child processes. Never show it."""
        return with_password(self.url)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A connection that sees one snapshot throughout, and waits for no writer."""
        self.check_schema()
        with self._connect() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                postgres.begin(connection, self._schema_name)
            yield connection

    @contextmanager
    def writing(self, *locks: Lock, silence: float = SILENCE_SECONDS) -> Iterator[Connection]:
        """A transaction that holds `locks`, and commits unless the block raises."""
        if Lock.SCHEMA not in locks:
            self.check_schema()
        with self._connect() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                postgres.begin(connection, self._schema_name, silence)
            for lock in locks:
                take_lock(connection, lock)
            yield connection
            connection.commit()

    def material(self, material_id: str) -> Material:
        """The material behind a result's `material_id`."""
        if material_id not in self._materials:
            with self.reading() as connection:
                query = select(materials).where(materials.c.id == material_id)
                row = connection.execute(query).mappings().first()
            if row is None:
                raise InputError(f"The database {self.safe_url} has no material {material_id}.")
            self._materials[material_id] = material_from_row(row)
        return self._materials[material_id]

    def installation_id(self) -> str:
        """Tells this database from others that share its broker."""
        with self.reading() as connection:
            return str(connection.scalar(select(installation.c.id)))

    def check_schema(self) -> None:
        """Raise, saying what to upgrade, unless the schema is the one that this release uses."""
        if self.revision != schema.REVISION:
            self.revision = self._read_revision()
        if self.revision != schema.REVISION:
            raise schema.mismatch(self.revision, self.safe_url)

    def check_writable(self) -> None:
        """Raise if results cannot be stored here, so that no work is begun in vain."""
        if self.is_sqlite:
            with self.writing() as connection:  # SQLite tells only when it is asked to write
                connection.execute(delete(materials).where(false()))
        else:
            with self.reading() as connection:
                postgres.check_rights(connection, self.safe_url)
                postgres.check_encoding(connection, self.safe_url)

    def upgrade(self) -> None:
        """Make the tables, or migrate them. Many processes may ask at once."""
        with self.writing(Lock.SCHEMA, silence=0) as connection:
            revision = self._find_tables(connection)
            if revision is None and not self.is_sqlite:
                postgres.check_encoding(connection, self.safe_url)
            if revision is None or schema.is_older(revision):
                schema.migrate(connection)
        self.check_schema()

    def close(self) -> None:
        """Close the idle connections. The store opens new ones if it is used again."""
        self.engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def _read_revision(self) -> str | None:
        with self._connect() as connection:
            if not self.is_sqlite:
                postgres.begin(connection, None)
            return self._find_tables(connection)

    def _find_tables(self, connection: Connection) -> str | None:
        """Their revision, or None if there are none yet."""
        if not self.is_sqlite:
            self._schema_name = postgres.enter_schema(connection, self.url, self.safe_url)
        return schema.stored_revision(connection, self.safe_url)

    def _check_out(self) -> Connection:
        """A connection. If the server gives no more, threads take turns with those that we have."""
        pool, deadline = cast(QueuePool, self.engine.pool), time.monotonic() + TURN_SECONDS
        handling = sys.exception()  # as when a service signs off after an interrupt
        while True:
            try:
                return self.engine.connect()
            except DBAPIError as error:
                # The driver hides an interrupt of the pool's ping behind an error of its own.
                cause = error.orig and error.orig.__context__
                if isinstance(cause, KeyboardInterrupt) and cause is not handling:
                    raise cause from None
                while not pool.checkedin() and pool.checkedout() and time.monotonic() < deadline:
                    time.sleep(0.005)
                if not pool.checkedin() or time.monotonic() > deadline:
                    raise

    @contextmanager
    def _connect(self) -> Iterator[Connection]:
        try:
            with self._check_out() as connection:
                yield connection
        except DBAPIError as error:
            raise explain_failure(error.orig or error, self.safe_url) from None
        except self.engine.dialect.loaded_dbapi.Error as error:  # from a raw cursor, as in COPY
            raise explain_failure(error, self.safe_url) from None


def take_lock(connection: Connection, lock: Lock, shared: bool = False) -> None:
    """Hold `lock` until the transaction ends."""
    if connection.dialect.name == "postgresql":
        take = func.pg_advisory_xact_lock_shared if shared else func.pg_advisory_xact_lock
        connection.execute(select(take(int(lock))))


def new_key(connection: Connection, statement: Insert) -> int:
    """Insert one row, and return the key that the database gave it."""
    key: Any = connection.execute(statement).inserted_primary_key
    return int(key[0])


def clock(connection: Connection) -> ColumnElement[float]:
    """Unix time on the database's clock, so that the machines' own clocks do not matter."""
    if connection.dialect.name == "sqlite":
        return literal_column("((julianday('now') - 2440587.5) * 86400)", Double)
    return literal_column("date_part('epoch', clock_timestamp())", Double)
