"""Looking up and writing thousands of results at once. Writing them twice changes nothing.

Rows are plain tuples that go straight to the driver: COPY on PostgreSQL, executemany on SQLite.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from functools import lru_cache
from hashlib import blake2b
from operator import itemgetter
from typing import Any, NamedTuple

from sqlalchemy import Connection
from sqlalchemy.dialects import postgresql, sqlite

from plysweep.models.store import Lock, take_lock
from plysweep.models.tables import materials, results
from plysweep.scenario.fields import in_utc

# The order of a result row: the fields of `Outcome`, then provenance.
RESULT_COLUMNS = tuple(column.name for column in results.c if column.name != "pk")

_IDS_AT_ONCE = 1000
_QUOTED = [f'"{name}"' for name in RESULT_COLUMNS]
_NAMES = ", ".join(_QUOTED)
_REPLACE_ERRORS = (
    f"ON CONFLICT (id) DO UPDATE SET {', '.join(f'{n} = excluded.{n}' for n in _QUOTED[1:])} "
    "WHERE results.status = 'error'"
)
_INTO_ENTRIES = (
    'INSERT INTO entries (campaign_pk, result_pk, "position", naming, label, material, '
    "governing_case)"
)
_POSTGRES_TYPES = {
    "BigInteger": "int8",
    "Boolean": "bool",
    "DateTime": "timestamptz",
    "Double": "float8",
    "Integer": "int4",
    "Text": "text",
}
_RESULT_TYPES = {
    name: _POSTGRES_TYPES[type(results.c[name].type).__name__] for name in RESULT_COLUMNS
}


class Entry(NamedTuple):
    """A scenario's place and names in one campaign."""

    id: str
    position: int
    naming: int
    label: str | None
    material: str
    governing_case: str | None


_ENTRY_TYPES = dict(
    zip(Entry._fields, ("text", "int8", "int8", "text", "text", "text"), strict=True)
)


@lru_cache(maxsize=4096)
def naming(label: str | None, material: str) -> int:
    """Tells apart the entries that one campaign has for one scenario."""
    hashed = blake2b(json.dumps([label, material]).encode(), digest_size=8)
    return int.from_bytes(hashed.digest(), signed=True)


def timestamp(moment: datetime, for_sqlite: bool) -> datetime | str:
    """A time as a result row holds it. On SQLite that is text, as SQLAlchemy writes it."""
    moment = in_utc(moment)
    return moment.strftime("%Y-%m-%d %H:%M:%S.%f") if for_sqlite else moment


def find_answers(connection: Connection, ids: Sequence[str]) -> dict[str, int | None]:
    """Which of `ids` have an answer, each with its governing case. An `error` is no answer."""
    query = "SELECT id, case_number FROM results WHERE status <> 'error' AND id "
    if connection.dialect.name == "sqlite":
        found: dict[str, int | None] = {}
        for start in range(0, len(ids), _IDS_AT_ONCE):
            some = tuple(ids[start : start + _IDS_AT_ONCE])
            marks = ", ".join("?" * len(some))
            found.update(connection.exec_driver_sql(f"{query}IN ({marks})", some).all())
        return found
    # Statistics lag behind a growing table, and the planner would then scan all of it.
    connection.exec_driver_sql("SET LOCAL enable_seqscan = off")
    query += "= ANY(string_to_array(%s, ' '))"
    return dict(connection.exec_driver_sql(query, (" ".join(ids),)).all())


def add_materials(connection: Connection, rows: Iterable[Mapping[str, Any]]) -> None:
    dialect = sqlite if connection.dialect.name == "sqlite" else postgresql
    if ordered := sorted(rows, key=itemgetter("id")):
        connection.execute(dialect.insert(materials).on_conflict_do_nothing(), ordered)


def add_results(
    connection: Connection,
    campaign_pk: int,
    rows: Sequence[tuple[Any, ...]],
    entries: Sequence[Entry],
) -> int:
    """Store result rows and a campaign's entries, and return how many entries were new.

    A stored result is replaced only if it is an `error`. Raises if an entry's result is neither
    stored nor among `rows`, which can happen when its campaign has just been deleted.
    """
    if connection.dialect.name == "sqlite":
        return _add_to_sqlite(connection, campaign_pk, rows, entries)
    return _add_to_postgres(connection, campaign_pk, rows, entries)


def _add_to_sqlite(
    connection: Connection,
    campaign_pk: int,
    rows: Sequence[tuple[Any, ...]],
    entries: Sequence[Entry],
) -> int:
    cursor = connection.connection.cursor()
    marks = ", ".join("?" * len(RESULT_COLUMNS))
    cursor.executemany(f"INSERT INTO results ({_NAMES}) VALUES ({marks}) {_REPLACE_ERRORS}", rows)
    cursor.executemany(
        f"{_INTO_ENTRIES} VALUES ({campaign_pk:d}, (SELECT pk FROM results WHERE id = ?), "
        "?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
        entries,
    )
    return max(cursor.rowcount, 0)


def _add_to_postgres(
    connection: Connection,
    campaign_pk: int,
    rows: Sequence[tuple[Any, ...]],
    entries: Sequence[Entry],
) -> int:
    """COPY into temporary tables, then insert from them.

    No timeout ends a COPY whose sender has frozen, so it must hold no lock that others need.
    Every writer inserts in order of id, so overlapping batches cannot deadlock.
    """
    cursor = connection.connection.cursor()
    _stage(cursor, "new_results", _RESULT_TYPES, rows)
    _stage(cursor, "new_entries", _ENTRY_TYPES, entries)
    take_lock(connection, Lock.RESULTS, shared=True)
    cursor.execute(f"INSERT INTO results ({_NAMES}) SELECT * FROM new_results {_REPLACE_ERRORS}")
    cursor.execute("SET LOCAL enable_seqscan = off")  # as in `find_answers`
    cursor.execute(
        f"{_INTO_ENTRIES} SELECT {campaign_pk:d}, (SELECT pk FROM results WHERE id = new.id), "
        '"position", naming, label, material, governing_case FROM new_entries AS new '
        "ON CONFLICT DO NOTHING"
    )
    return cursor.rowcount


def _stage(cursor: Any, name: str, types: dict[str, str], rows: Sequence[tuple[Any, ...]]) -> None:
    columns = ", ".join(f'"{column}" {kind}' for column, kind in types.items())
    cursor.execute(f"CREATE TEMP TABLE IF NOT EXISTS {name} ({columns}) ON COMMIT DELETE ROWS")
    with cursor.copy(f"COPY {name} FROM STDIN (FORMAT BINARY)") as copy:
        copy.set_types(list(types.values()))
        for row in sorted(rows, key=itemgetter(0)):
            copy.write_row(row)
