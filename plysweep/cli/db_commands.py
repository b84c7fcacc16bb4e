"""`db upgrade` and `db merge`."""

from dataclasses import fields
from typing import Annotated

import typer

from plysweep.cli.options import DatabaseOption, Format, FormatOption
from plysweep.cli.output import print_rows, print_text
from plysweep.errors import InputError

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None)


@app.callback()
def _group() -> None:
    """Migrate a database, or bring another one's campaigns in.

    \b
    Example:
      plysweep db upgrade
    """


@app.command()
def upgrade(db: DatabaseOption = None) -> None:
    """Make the tables, or migrate them to this release's schema.

    \b
    Example:
      plysweep db upgrade --db postgresql://plysweep@server/plysweep
    """
    from plysweep.models.store import Store

    with Store(db, create=True) as store:
        store.upgrade()
    print_text(f"{store.safe_url} is up to date, at schema {store.revision}.")


@app.command()
def merge(
    source: Annotated[str, typer.Argument(metavar="SOURCE_URL", help="The database to read.")],
    db: DatabaseOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Bring another database's campaigns and results in. It can be repeated harmlessly.

    \b
    Example:
      plysweep db merge plysweep.db --db postgresql://plysweep@server/plysweep
    """
    from plysweep.api.connection import connect
    from plysweep.models.merging import Merged
    from plysweep.models.store import MissingDatabaseError, Store

    try:
        with Store(source) as checked:  # so that a wrong source leaves no empty target behind
            checked.check_schema()
    except MissingDatabaseError:
        raise InputError(f"There is no database at {source}. Check SOURCE_URL.") from None
    with connect(db, create=True) as database:
        report = database.merge(source, progress=True)
    print_rows([merged.to_dict() for merged in report], [f.name for f in fields(Merged)], form)
