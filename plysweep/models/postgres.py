"""PostgreSQL sessions that depend on no default of the server, the database, the role or PG*."""

import warnings
from typing import TYPE_CHECKING, Any

from sqlalchemy import URL, Connection, text

from plysweep.errors import InputError, PlysweepWarning
from plysweep.models.failures import StoreError

if TYPE_CHECKING:
    import psycopg

# The URL may change these.
_PARAMETERS = {
    "application_name": "plysweep",
    "connect_timeout": 10,
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "keepalives_count": 3,
    "tcp_user_timeout": 25_000,
}
# Each with the first version that has it. All are turned off: a delete or a merge takes minutes,
# the others wait for it, and work that was cut short would be cut short on every try.
_TIMEOUTS = {
    "statement_timeout": 0,
    "lock_timeout": 0,
    "idle_in_transaction_session_timeout": 0,
    "idle_session_timeout": 14,
    "transaction_timeout": 17,
}
_SETTINGS = {
    "DateStyle": "ISO",  # the only one that psycopg reads
    "TimeZone": "UTC",
    "extra_float_digits": 3,  # below 1, numbers are rounded on their way to us
    "standard_conforming_strings": "on",
    "client_min_messages": "warning",
    "jit": "off",  # compiling takes longer than our statements do
}
# Stricter values, which wait for a standby, are kept.
_COMMIT_TO_DISK = (
    "SELECT set_config('synchronous_commit', 'local', true) "
    "WHERE current_setting('synchronous_commit') = 'off'"
)
_SCHEMAS = """
    SELECT nspname AS name,
        array_position(current_schemas(false), nspname) AS place,
        has_schema_privilege(oid, 'USAGE') AS may_use,
        has_schema_privilege(oid, 'CREATE') AS may_create,
        3 = (SELECT count(*) FROM pg_class WHERE relnamespace = space.oid
            AND relname IN ('alembic_version', 'installation', 'entries')) AS is_ours
    FROM pg_namespace AS space ORDER BY place NULLS LAST, name
"""
_NAME_SCHEMA = "add ?options=-csearch_path%3DNAME to the URL"
_TRIES = 5


def connect(url: URL) -> "psycopg.Connection[Any]":
    import psycopg

    address = url.translate_connect_args(username="user", database="dbname")
    parameters: dict[str, Any] = {**_PARAMETERS, **address, **url.query, "client_encoding": "utf8"}
    try:
        # A plan prepared while the tables were small would scan them once they are large.
        connection = psycopg.connect(autocommit=True, prepare_threshold=None, **parameters)
    except UnicodeError:  # from the resolver, as for two dots in a row
        raise psycopg.OperationalError("the host's name is not valid") from None
    settings = _no_timeouts(connection) | {"default_transaction_read_only": "off"}
    for tries_left in reversed(range(_TRIES)):
        try:
            connection.execute(_set("SESSION", settings))
            break
        except psycopg.Error as error:  # a short timeout can end the statement that lifts it
            if not (tries_left and isinstance(error, psycopg.errors.QueryCanceled)):
                connection.close()
                raise
    connection.autocommit = False
    return connection


def begin(connection: Connection, schema: str | None, silence: float | None = None) -> None:
    """Begin a reader's transaction; or a writer's, which ends if idle for `silence` seconds.

    Each transaction has its own settings, as a pooler may give each another session.
    """
    settings = _no_timeouts(connection.connection.driver_connection) | _SETTINGS
    if silence is None:
        settings["work_mem"] = "64MB"  # to sort in memory
        statements = ["SET TRANSACTION ISOLATION LEVEL REPEATABLE READ", _set("LOCAL", settings)]
    else:
        settings["idle_in_transaction_session_timeout"] = round(silence * 1000)
        # Whoever has waited for a lock must see what its last holder committed.
        level = "SET TRANSACTION ISOLATION LEVEL READ COMMITTED"
        statements = [level, _set("LOCAL", settings), _COMMIT_TO_DISK]
    if schema:
        statements.append(_enter(connection, schema))
    connection.exec_driver_sql("; ".join(statements))


def enter_schema(connection: Connection, url: URL, safe_url: str) -> str:
    """Turn to the schema that has our tables, or else to the one that should, and name it.

    The default search path begins with a schema named after the role, so it cannot be trusted
    to lead a whole team to one set of tables. Only a path in the URL is.
    """
    connection.exec_driver_sql("SET LOCAL search_path TO DEFAULT")
    schemas = connection.exec_driver_sql(_SCHEMAS).all()
    is_named = "search_path" in url.query.get("options", "")
    if is_named:
        schemas = [schema for schema in schemas if schema.place]
    ours = [schema for schema in schemas if schema.is_ours]
    if len(ours) > 1 and not is_named:
        names = ", ".join(schema.name for schema in ours)
        several = f"The database {safe_url} has plysweep tables in several schemas ({names})"
        if not ours[0].place:
            raise InputError(f"{several}. To choose one, {_NAME_SCHEMA}.")
        if ours[0].name != "public" and any(schema.name == "public" for schema in ours):
            advice = f"{several}, and this role uses {ours[0].name}. To choose, {_NAME_SCHEMA}."
            warnings.warn(advice, PlysweepWarning, stacklevel=1)
    on_path = [schema for schema in schemas if schema.place]
    public = [schema for schema in schemas if schema.name == "public" and not is_named]
    shared = [schema for schema in public if schema.place and schema.may_create]
    chosen = next(iter(ours + shared + on_path + public), None)
    if chosen is None:
        raise InputError(
            f"The database {safe_url} has no schema on the search path that this role may use. "
            f"Make one, or {_NAME_SCHEMA}."
        )
    if not chosen.may_use:
        raise StoreError(
            f"The database {safe_url} keeps plysweep's tables in the schema {chosen.name}, which "
            f"this role may not use. Ask its owner to GRANT USAGE on it, or {_NAME_SCHEMA}."
        )
    connection.exec_driver_sql(_enter(connection, chosen.name))
    return str(chosen.name)


def check_encoding(connection: Connection, safe_url: str) -> None:
    """Raise unless any label and layup can be stored. SQL_ASCII keeps the bytes that it gets."""
    encoding = connection.scalar(text("SHOW server_encoding"))
    if encoding not in ("UTF8", "SQL_ASCII"):
        raise StoreError(
            f"The database {safe_url} has the encoding {encoding}, which cannot hold every layup "
            "and label. Make another with `createdb --encoding UTF8 --template template0`; "
            "`plysweep db merge` brings over any results."
        )


def check_rights(connection: Connection, safe_url: str) -> None:
    """Raise unless this role can store results here."""
    problems = {
        "pg_is_in_recovery()": "is a read-only standby. Name the primary, or add "
        "?target_session_attrs=primary to a URL of several hosts",
        "NOT has_table_privilege('results', 'INSERT')": "is read-only for this role. "
        "Use a role that may write to it",
        "NOT has_database_privilege(current_database(), 'TEMPORARY')": "does not let this role "
        "make temporary tables. Ask its owner to GRANT TEMPORARY on the database",
    }
    faults = connection.exec_driver_sql(f"SELECT {', '.join(problems)}").one()
    for is_fault, problem in zip(faults, problems.values(), strict=True):
        if is_fault:
            raise StoreError(f"The database {safe_url} {problem}.")


def connection_limit(connection: Connection) -> int | None:
    """The lesser of the role's and the database's CONNECTION LIMIT, if either applies."""
    query = (
        "SELECT least(nullif(rolconnlimit, -1), nullif(datconnlimit, -1)) "
        "FROM pg_roles, pg_database "
        "WHERE rolname = session_user AND NOT rolsuper AND datname = current_database()"
    )
    return connection.exec_driver_sql(query).scalar()


def _no_timeouts(driver_connection: Any) -> dict[str, object]:
    version = driver_connection.info.server_version // 10_000
    return {name: 0 for name, since in _TIMEOUTS.items() if version >= since}


def _set(scope: str, settings: dict[str, object]) -> str:
    return "; ".join(f"SET {scope} {name} = '{value}'" for name, value in settings.items())


def _enter(connection: Connection, schema: str) -> str:
    name = connection.dialect.identifier_preparer.quote_identifier(schema)
    return f"SET LOCAL search_path = {name}"
