"""Keeping the query planner's statistics, and each campaign's summary, in step with the tables."""

from typing import Any

from sqlalchemy import Connection, bindparam, func, inspect, select, update

from plysweep.models.campaigns import change, count_verdicts, definition, failures, find
from plysweep.models.states import CampaignState
from plysweep.models.store import Record, Store
from plysweep.models.tables import campaigns, entries, joined, results

SMALL = 500  # rows: any plan is quick
DRIFT = 0.05
_KEY_OFFSET = select(func.max(entries.c.result_pk - entries.c.position)).select_from(entries)
_UNNAMED = (
    select(entries.c.position, results.c.case_number)
    .select_from(joined)
    .where(entries.c.governing_case.is_(None))
    .where(results.c.load_cases.is_not(None), results.c.case_number.is_not(None))
)
_NAME_CASE = update(entries).where(entries.c.position == bindparam("at"))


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
            names = []
            if each.judged != each.stored - failed.get(each.pk, 0):
                values |= count_verdicts(connection, each.pk)._asdict()
                names = _missing_case_names(connection, each)
            if each.stored and each.key_offset is None:
                values["key_offset"] = connection.scalar(_KEY_OFFSET.filter_by(campaign_pk=each.pk))
            summaries += [(each, values, names)] if values else []
    for each, values, names in summaries:
        same = (campaigns.c.stored == each.stored, campaigns.c.finished_at == each.finished_at)
        with store.writing() as connection:
            if names:
                connection.execute(_NAME_CASE.filter_by(campaign_pk=each.pk), names)
            change(connection, each.pk, *same, **values)


def _missing_case_names(connection: Connection, campaign: Record) -> list[dict[str, Any]]:
    """For entries that were stored as errors, and that another campaign or a merge has answered."""
    unnamed = connection.execute(_UNNAMED.where(entries.c.campaign_pk == campaign.pk)).all()
    if not unnamed:
        return []
    from plysweep.campaign import Campaign

    listed = Campaign.from_json(definition(connection, campaign.digest) or "")
    return [
        {"at": at, "governing_case": next(listed.scenarios(at, at + 1)).case_name(number)}
        for at, number in unnamed
    ]


def _analysed_entries(connection: Connection) -> int:
    if connection.dialect.name == "postgresql":
        query = "SELECT reltuples FROM pg_class WHERE oid = 'entries'::regclass"
    elif inspect(connection).has_table("sqlite_stat1"):
        query = "SELECT max(CAST(stat AS INTEGER)) FROM sqlite_stat1 WHERE tbl = 'entries'"
    else:
        return 0
    return int(connection.exec_driver_sql(query).scalar() or 0)
