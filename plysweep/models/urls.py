"""Database and broker addresses: reading them, and showing them without their passwords.

A password that is not escaped can spill into any other part of a URL. So a URL is accepted only
if every part is well formed, and a refusal quotes none of it.
"""

import os
import re
from pathlib import Path
from urllib.parse import quote, unquote_to_bytes, urlencode

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from plysweep.errors import InputError

Location = str | os.PathLike[str] | None

DEFAULT_DATABASE = "sqlite:///plysweep.db"
_FORMS = "write sqlite:///FILE, a file's path, or postgresql://USER:PASSWORD@HOST:PORT/NAME"
ESCAPE_HINT = "in a password, write @ as %40, / as %2F, # as %23 and ? as %3F"
_UNREADABLE = f"The database URL cannot be read: {_FORMS}; {ESCAPE_HINT}."

_SECRET_KEY = re.compile(r"password|secret|^scram_")
_HOLDS_PASSWORD = re.compile(r"(password|pwd)\s*=|://.*:.*@", re.I | re.S)
_MISTYPED_URL = re.compile(
    r"(sqlite|postgres(ql)?)(\+\w+)?:|[^/\\]*:[^/\\]*@|(\w*//)?(?![a-z]:[/\\])[^/\\]*:.*@",
    re.I | re.S,
)
_HOST = r"(?:\[([^\]@/?]+)\]|([^\[\]@/?:,]*))(?::([0-9]{0,5}))?"  # IPv6 or name, then port
# Unlike libpq, this takes an @ in the user's name and a / or ? in the password. The ?? tries
# first with no user, so that an @ among the parameters is not taken for the end of a password.
_POSTGRES = re.compile(
    r"(?:(?P<user>[^:/]*?)(?::(?P<password>[^@]*))??@)??"
    rf"(?P<hosts>{_HOST}(?:,{_HOST})*)(?:/(?P<dbname>[^?@]*))?(?:\?(?P<query>\w+=.*)?)?",
    re.S,
)


def database_url(location: Location) -> URL:
    """The database that `location`, or else PLYSWEEP_DB, or else the default, names."""
    given = os.fspath(location or os.environ.get("PLYSWEEP_DB") or DEFAULT_DATABASE).strip()
    scheme, is_url, rest = given.partition("://")
    if not is_url:
        if _MISTYPED_URL.match(given) or _HOLDS_PASSWORD.search(given):
            raise InputError(f"The database address is not a URL: {_FORMS}.")
        return _sqlite_url(URL.create("sqlite", database=given))
    if not re.fullmatch(r"[\w+]+", scheme):
        raise InputError(_UNREADABLE)
    engine = scheme.partition("+")[0]
    if engine in ("postgresql", "postgres"):
        return _postgres_url(rest)
    if engine != "sqlite":
        raise InputError(f"plysweep cannot keep results in {engine}: {_FORMS}.")
    try:
        url = make_url(given)
    except (ArgumentError, ValueError):
        raise InputError(_UNREADABLE) from None
    return _sqlite_url(url)


def _sqlite_url(url: URL) -> URL:
    if url.host or url.username:
        raise InputError("A SQLite URL has three slashes: sqlite:///FILE.")
    if url.database in (None, "", ":memory:"):
        raise InputError(f"Several processes cannot share a database in memory: {_FORMS}.")
    return URL.create("sqlite", database=str(Path(url.database).expanduser().absolute()))


def _postgres_url(text: str) -> URL:
    """Read what follows `postgresql://`. Several hosts, or a socket, go among the parameters."""
    parts = _POSTGRES.fullmatch(text)
    if parts is None:
        raise InputError(_UNREADABLE)
    user, password, name = (_decoded(parts[key] or "") for key in ("user", "password", "dbname"))
    query = _hosts(parts["hosts"].split(",")) | _parameters(parts["query"] or "")
    shown = [user, name, *(value for key, value in query.items() if not _SECRET_KEY.search(key))]
    if any(map(_HOLDS_PASSWORD.search, shown)):
        raise InputError(_UNREADABLE)
    host = port = None
    if re.fullmatch(r"[\w.:-]+", query.get("host", "")):
        host = query.pop("host")
        port = int(query.pop("port")) if query.get("port", "").isdecimal() else None
    login = user if user or password else None  # a password is spelled only after a user
    return URL.create(
        "postgresql+psycopg", login, password or None, host, port, name or None, query
    )


def _hosts(addresses: list[str]) -> dict[str, str]:
    """libpq's `host` and `port`, which are lists with commas, from each HOST:PORT."""
    found = [re.fullmatch(_HOST, address) for address in addresses]
    hosts = [_decoded(each[1] or each[2]) for each in found if each]
    ports = [each[3] or "" for each in found if each]
    if len(hosts) < len(addresses):
        raise InputError(_UNREADABLE)
    lists = {"host": hosts, "port": ports}
    return {key: ",".join(values) for key, values in lists.items() if any(values)}


def _parameters(query: str) -> dict[str, str]:
    from psycopg.pq import Conninfo

    known = {option.keyword.decode() for option in Conninfo.get_defaults()}
    found, hosts = {}, []
    for number, pair in enumerate(filter(None, query.split("&")), 1):
        key, equals, value = ("sslmode=require" if pair == "ssl=true" else pair).partition("=")
        if not equals or key not in known:
            raise InputError(
                f"Parameter {number} after the ? of the database URL is not one of PostgreSQL's, "
                f"such as sslmode=require. Correct it; {ESCAPE_HINT}, and & as %26."
            )
        # A + is itself to libpq, but SQLAlchemy's URLs have it for the spaces between options.
        found[key] = _decoded(value.replace("+", " ") if key == "options" else value)
        if key == "host":
            hosts.append(found[key])
    if hosts and all(re.fullmatch(r"[\w.-]+(:[0-9]+)?", host) for host in hosts):
        found |= _hosts(hosts)  # SQLAlchemy's host=A:1&host=B:2
    return found


def _decoded(text: str) -> str:
    try:
        decoded = unquote_to_bytes(text.encode(errors="surrogateescape")).decode()
    except UnicodeError:
        decoded = "\0"
    if "\0" in decoded:
        raise InputError("The database URL has an escape that is not UTF-8 text: write % as %25.")
    return decoded


def with_password(url: URL) -> str:
    """The URL as `database_url` reads it."""
    return _spelled(url, hide_password=False)


def without_password(url: URL) -> str:
    """The URL as messages show it."""
    if url.get_backend_name() == "sqlite":
        return f"sqlite:///{url.database}"
    secrets = list(filter(_SECRET_KEY.search, url.query))
    return _spelled(url.difference_update_query(secrets), hide_password=True)


def _spelled(url: URL, hide_password: bool) -> str:
    head = url.set(drivername=url.get_backend_name(), query={}).render_as_string(hide_password)
    query = urlencode(sorted(url.query.items()), safe="/,", quote_via=quote)
    return f"{head}?{query}" if query else head
