"""Keeping the query planner's statistics, and each campaign's verdicts, in step with the tables."""

from sqlalchemy import Connection, func, inspect, select

from plysweep.models.campaigns import change, count_verdicts, failures, find
from plysweep.models.states import CampaignState
from plysweep.models.store import Store
from plysweep.models.tables import campaigns

SMALL = 500  # rows: any plan is quick
DRIFT = 0.05


def refresh_statistics(store: Store) -> None:
    """Run ANALYZE if the number of entries has moved since the last time, and count verdicts."""
    with store.reading() as connection:
        now = connection.scalar(select(func.sum(campaigns.c.stored))) or 0
        then = _analysed_entries(connection)
    if abs(now - then) > max(SMALL, DRIFT * then):
        with store.writing() as connection:
            # In full: SQLite's sampling would put a campaign of any size at 1,000 rows.
            # PostgreSQL skips tables that another role owns, and leaves them to autovacuum.
            tables = "" if store.is_sqlite else "campaigns, entries, results"
            connection.exec_driver_sql(f"ANALYZE {tables}")
    _record_verdicts(store)


def _record_verdicts(store: Store) -> None:
    """Of stopped campaigns whose results have changed, so that `status` need not read them all."""
    with store.reading() as connection:
        failed = failures(connection)
        counted = {
            each.pk: count_verdicts(connection, each.pk)
            for each in find(connection, campaigns.c.state != CampaignState.RUNNING)
            if each.judged != each.stored - failed.get(each.pk, 0)
        }
    for pk, verdicts in counted.items():
        with store.writing() as connection:
            change(connection, pk, **verdicts._asdict())


def _analysed_entries(connection: Connection) -> int:
    if connection.dialect.name == "postgresql":
        query = "SELECT reltuples FROM pg_class WHERE oid = 'entries'::regclass"
    elif inspect(connection).has_table("sqlite_stat1"):
        query = "SELECT max(CAST(stat AS INTEGER)) FROM sqlite_stat1 WHERE tbl = 'entries'"
    else:
        return 0
    return int(connection.exec_driver_sql(query).scalar() or 0)
