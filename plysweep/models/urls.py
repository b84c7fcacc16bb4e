"""Database and broker addresses: reading them, and showing them without their passwords."""

import os
import re
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from plysweep.errors import InputError

Location = str | os.PathLike[str] | None

DEFAULT_DATABASE = "sqlite:///plysweep.db"
_FORMS = "write sqlite:///FILE, a file's path, or postgresql://USER:PASSWORD@HOST:PORT/NAME"
ESCAPE_HINT = "in a password, write @ as %40, / as %2F, # as %23 and ? as %3F"


def database_url(location: Location) -> URL:
    """The database that `location`, or else PLYSWEEP_DB, or else the default, names."""
    given = os.fspath(location or os.environ.get("PLYSWEEP_DB") or DEFAULT_DATABASE).strip()
    if "://" not in given:
        if re.match(r"(sqlite|postgres(ql)?)(\+\w+)?:|.*password=|[^/\\]*:[^/\\]*@", given):
            raise InputError(f"The database address is not a URL: {_FORMS}.")
        return _sqlite_url(URL.create("sqlite", database=given))
    try:
        url = make_url(given)
    except (ArgumentError, ValueError):
        raise InputError(f"The database URL cannot be read: {_FORMS}; {ESCAPE_HINT}.") from None
    engine = url.get_backend_name()
    if engine == "sqlite":
        return _sqlite_url(url)
    if engine not in ("postgresql", "postgres"):
        raise InputError(f"plysweep cannot keep results in {engine}: {_FORMS}.")
    if "@" in f"{url.host}{url.database}":
        raise InputError(f"The database URL has more than one @: {ESCAPE_HINT}.")
    return url.set(drivername="postgresql+psycopg")


def _sqlite_url(url: URL) -> URL:
    if url.host or url.username:
        raise InputError("A SQLite URL has three slashes: sqlite:///FILE.")
    if url.database in (None, "", ":memory:"):
        raise InputError(f"Several processes cannot share a database in memory: {_FORMS}.")
    return URL.create("sqlite", database=str(Path(url.database).expanduser().absolute()))


def without_password(url: URL) -> str:
    """The URL as messages show it."""
    if url.get_backend_name() == "sqlite":
        return f"sqlite:///{url.database}"
    secrets = [key for key in url.query if "password" in key.lower()]
    plain = url.set(drivername=url.get_backend_name()).difference_update_query(secrets)
    return plain.render_as_string(hide_password=True)
