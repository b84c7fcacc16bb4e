"""Finding, before any work is done, the labels that PostgreSQL's index cannot hold."""

from collections.abc import Iterable

from sqlalchemy import insert

from plysweep.errors import InputError
from plysweep.models.failures import RowError
from plysweep.models.store import Store
from plysweep.models.tables import entries

ALWAYS_FITS = 2600  # bytes. A B-tree takes 2,704 for a row, after compressing it


def check_labels(store: Store, labels: Iterable[str]) -> None:
    """Raise if a label cannot be stored. Only a trial shows how far the server compresses one."""
    if store.is_sqlite:
        return
    trial = insert(entries).values(campaign_pk=0, position=0, result_pk=0, naming=0, material="")
    for label in dict.fromkeys(each for each in labels if len(each.encode()) > ALWAYS_FITS):
        try:
            with store.writing() as connection:
                connection.execute(trial.values(label=label))
                connection.rollback()
        except RowError:
            raise InputError(
                f"The label that begins {label[:20]!r} takes {len(label.encode()):,} bytes, too "
                f"many for the database {store.safe_url}. Shorten it to {ALWAYS_FITS:,} bytes, "
                f"which is {ALWAYS_FITS // 3} Chinese, Japanese or Korean characters."
            ) from None
