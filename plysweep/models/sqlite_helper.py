"""A program that reads part of a large SQLite query on another core, for `number_columns`.

It imports only the standard library, so it starts in a few hundredths of a second. It writes
nothing unless it sees the same results as the transaction that it helps.
"""

import pickle
import sqlite3
import sys
from io import BytesIO
from itertools import chain
from struct import Struct
from typing import Any

# Whatever adds or removes a result changes a campaign's count in the same transaction.
STATE = "SELECT pk, stored, (SELECT max(pk) FROM results) FROM campaigns ORDER BY pk"


def define_pack(connection: sqlite3.Connection, count: int) -> None:
    """Give SQL the function `pack`, which makes one blob of so many floats."""
    connection.create_function("pack", count, Struct(f"{count}d").pack)


def joined(cursor: Any) -> bytes:
    blobs = BytesIO()
    blobs.writelines(chain.from_iterable(cursor))
    return blobs.getvalue()


def main() -> None:
    uri, state, count, query, parameters = pickle.load(sys.stdin.buffer)
    connection = sqlite3.connect(f"{uri}?mode=ro", uri=True, isolation_level=None)
    define_pack(connection, count)
    connection.execute("BEGIN")
    if connection.execute(STATE).fetchall() == state:
        sys.stdout.buffer.write(joined(connection.execute(query, parameters)))


if __name__ == "__main__":
    main()
