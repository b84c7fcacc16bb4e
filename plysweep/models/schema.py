"""Which schema a database has, and bringing it up to date."""

from pathlib import Path

from sqlalchemy import Connection, inspect, text

import plysweep
from plysweep.errors import InputError, PlysweepError
from plysweep.models.tables import installation, metadata

REVISION = "0002"  # the newest in plysweep/migrations/versions


def stored_revision(connection: Connection, safe_url: str) -> str | None:
    """The schema's revision, or None if the database has none of our tables yet."""
    tables = set(inspect(connection).get_table_names())
    if {"alembic_version", installation.name} <= tables:
        return connection.scalar(text("SELECT version_num FROM alembic_version"))
    if clashes := sorted(tables & {"alembic_version", *metadata.tables}):
        raise InputError(
            f"The database {safe_url} belongs to another program (it has a table "
            f"`{clashes[0]}`). Give plysweep a database of its own with --db."
        )
    return None


def is_older(revision: str) -> bool:
    return revision.isdecimal() and int(revision) < int(REVISION)


def mismatch(revision: str | None, safe_url: str) -> PlysweepError:
    """Say what to upgrade, for a database whose revision is not ours."""
    if revision is None:
        return InputError(
            f"The database {safe_url} has no plysweep tables yet. Run or submit a campaign, or "
            "make them with `plysweep db upgrade`."
        )
    ours = f"plysweep {plysweep.__version__} uses schema {REVISION}"
    if is_older(revision):
        return PlysweepError(
            f"The database {safe_url} has the older schema {revision}, and {ours}. Back it up, "
            "then upgrade the database with `plysweep db upgrade`."
        )
    return PlysweepError(
        f"The database {safe_url} has the newer schema {revision}, and {ours}. "
        "Upgrade plysweep on this machine."
    )


def migrate(connection: Connection) -> None:
    """Apply every migration that is missing, within the caller's transaction."""
    from alembic import command
    from alembic.config import Config
    from alembic.util import CommandError

    config = Config(attributes={"connection": connection})
    folder = Path(plysweep.__file__).with_name("migrations")
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    try:
        command.upgrade(config, "head")
    except CommandError as error:
        raise PlysweepError(f"The database cannot be upgraded: {error}.") from None
