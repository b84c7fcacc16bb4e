"""Keeping the query planner's statistics, and each campaign's summary, in step with the tables."""

from typing import Any

from sqlalchemy import Connection, func, inspect, select

from plysweep.models.campaigns import change, count_verdicts, failures, find
from plysweep.models.states import CampaignState
from plysweep.models.store import Store
from plysweep.models.tables import campaigns, entries

SMALL = 500  # rows: any plan is quick
DRIFT = 0.05
_KEY_OFFSET = select(func.max(entries.c.result_pk - entries.c.position)).select_from(entries)


def refresh_statistics(store: Store) -> None:
    """Run ANALYZE if the number of entries has moved since the last time."""
    with store.reading() as connection:
        now = connection.scalar(select(func.sum(campaigns.c.stored))) or 0
        then = _analysed_entries(connection)
    if abs(now - then) > max(SMALL, DRIFT * then):
        with store.writing() as connection:
            # In full: SQLite's sampling would put a campaign of any size at 1,000 rows.
            # PostgreSQL skips tables that another role owns, and leaves them to autovacuum.
            tables = "" if store.is_sqlite else "campaigns, entries, results"
            connection.exec_driver_sql(f"ANALYZE {tables}")
    _record_summaries(store)


def _record_summaries(store: Store) -> None:
    """Of stopped campaigns that have changed, so that no status or page need read all of one."""
    with store.reading() as connection:
        failed, summaries = failures(connection), []
        for each in find(connection, campaigns.c.state != CampaignState.RUNNING):
            values: dict[str, Any] = {}
            if each.judged != each.stored - failed.get(each.pk, 0):
                values |= count_verdicts(connection, each.pk)._asdict()
            if each.stored and each.key_offset is None:
                values["key_offset"] = connection.scalar(_KEY_OFFSET.filter_by(campaign_pk=each.pk))
            summaries += [(each, values)] if values else []
    for each, values in summaries:
        same = (campaigns.c.stored == each.stored, campaigns.c.finished_at == each.finished_at)
        with store.writing() as connection:
            change(connection, each.pk, *same, **values)


def _analysed_entries(connection: Connection) -> int:
    if connection.dialect.name == "postgresql":
        query = "SELECT reltuples FROM pg_class WHERE oid = 'entries'::regclass"
    elif inspect(connection).has_table("sqlite_stat1"):
        query = "SELECT max(CAST(stat AS INTEGER)) FROM sqlite_stat1 WHERE tbl = 'entries'"
    else:
        return 0
    return int(connection.exec_driver_sql(query).scalar() or 0)
