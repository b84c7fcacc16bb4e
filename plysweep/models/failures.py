"""Database failures, in words that name the cause and say how to fix it."""

import re

from plysweep.errors import InputError, PlysweepError


class StoreError(PlysweepError):
    """The database refuses until somebody acts: its disk is full, say, or a right is missing."""


class UnavailableError(StoreError):
    """The database is out of reach or busy, which may pass by itself."""


class RowError(PlysweepError):
    """The database refuses a row: a value is missing, say, or too long for an index."""


_FULL = "Free some space and run the command again: everything stored so far is kept."
_READ_ONLY = "Use a file or a role that you may write to."
_NO_RIGHT = "The role may be read-only: use one that has the right."

# By SQLite's primary result code, or by PostgreSQL's SQLSTATE or its class.
_FAILURES: dict[str, tuple[type[PlysweepError], str, str]] = {
    "SQLITE_FULL": (StoreError, "is on a full disk", _FULL),
    "SQLITE_IOERR": (StoreError, "cannot be read or written; its disk may be full", _FULL),
    "SQLITE_BUSY": (UnavailableError, "is held by another writer", "Try again when it is done."),
    "SQLITE_READONLY": (StoreError, "is read-only", _READ_ONLY),
    "SQLITE_CANTOPEN": (StoreError, "cannot be opened", "Check its folder and permissions."),
    "SQLITE_NOTADB": (InputError, "is not a SQLite file", "Name another with --db."),
    "SQLITE_CORRUPT": (StoreError, "is damaged", "Restore it from a backup."),
    "53100": (StoreError, "is on a full disk", _FULL),
    "58": (StoreError, "cannot be read or written; its disk may be full", _FULL),
    "42501": (StoreError, "does not let this role do that", _NO_RIGHT),
    "53400": (StoreError, "has too low a limit for this work", "Ask its owner to raise it."),
    **dict.fromkeys(("SQLITE_CONSTRAINT", "23", "54000"), (RowError, "refused a row", "")),
    "25006": (StoreError, "is read-only", _READ_ONLY),
    **dict.fromkeys(
        ("08", "25P03", "40", "53", "55P03", "57"),
        (UnavailableError, "broke off the work", "Try again."),
    ),
}
_UNREACHABLE = (
    UnavailableError,
    "cannot be reached",
    "Check that the server is running, and the address, database name, user and password in "
    "--db or PLYSWEEP_DB.",
)
_CROWDED = (
    UnavailableError,
    "has no connection to spare",
    "Close other sessions, or raise its CONNECTION LIMIT or max_connections.",
)
_OTHER = (PlysweepError, "reported an error", "")


def explain_failure(error: BaseException, safe_url: str) -> PlysweepError:
    """The error to raise for one of the driver's."""
    if hasattr(error, "sqlite_errorname"):
        failure = _FAILURES.get("_".join(error.sqlite_errorname.split("_")[:2]), _OTHER)
    elif state := getattr(error, "sqlstate", None):
        failure = _FAILURES.get(state) or _FAILURES.get(state[:2], _OTHER)
    else:  # psycopg has no SQLSTATE for a connection that fails
        lost = any(kind.__name__ == "OperationalError" for kind in type(error).__mro__)
        failure = _UNREACHABLE if lost else _OTHER
        if re.search("too many (connections|clients)|connection slots", str(error)):
            failure = _CROWDED  # only the advice differs, so a server may speak another language
    kind, cause, advice = failure
    detail = " ".join(str(error).partition("\n")[0].split())
    return kind(f"The database {safe_url} {cause} ({detail}). {advice}".rstrip())
