"""Operations on the stored campaigns. Those that change a state need `Lock.SCHEDULE`."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Connection, delete, exists, func, insert, select, text, update

from plysweep.models.batches import add_pending
from plysweep.models.revisions import trim_revisions
from plysweep.models.states import BatchState, CampaignState
from plysweep.models.store import Condition, Record, new_key
from plysweep.models.tables import batches, campaigns, entries, field_columns, joined, results

# A definition holds its scenario table, so it can be megabytes long.
_BRIEF = select(*[column for column in campaigns.c if column.name != "definition"])
_IS_ERROR = text("status = 'error'")  # as the index of errors spells it

# True of a running campaign that has no position left to do.
IS_COMPLETE = (campaigns.c.state == CampaignState.RUNNING) & ~exists().where(
    batches.c.campaign_pk == campaigns.c.pk,
    batches.c.state.in_([BatchState.PENDING, BatchState.QUEUED, BatchState.RUNNING]),
)


def find(connection: Connection, *conditions: Condition, **which: Any) -> Sequence[Record]:
    """The campaigns whose columns have the values `which`, oldest first, less their definitions."""
    query = _BRIEF.where(*conditions).filter_by(**which)
    return connection.execute(query.order_by(campaigns.c.pk)).all()


def first(connection: Connection, **which: Any) -> Record | None:
    return next(iter(find(connection, **which)), None)


def definition(connection: Connection, digest: str) -> str | None:
    return connection.scalar(select(campaigns.c.definition).filter_by(digest=digest).limit(1))


def failures(connection: Connection) -> dict[int, int]:
    """Errors by campaign, written so that both planners start from the index of errors."""
    errors = f"SELECT pk FROM results WHERE {_IS_ERROR.text}"
    among = f"IN ({errors})" if connection.dialect.name == "sqlite" else f"= ANY(ARRAY({errors}))"
    query = f"SELECT campaign_pk + 0, count(*) FROM entries WHERE result_pk {among} GROUP BY 1"
    return dict(connection.exec_driver_sql(query).all())


class Verdicts(NamedTuple):
    """Of a campaign's entries that are no error. Their results never change."""

    judged: int
    not_holding: int
    failing_refined_only: int


def count_verdicts(connection: Connection, pk: int) -> Verdicts:
    """Reads every result of the campaign."""
    fails = ~field_columns["holds"]
    refined_only = fails & (results.c.load_factor >= 1)
    counts = select(func.count(), func.count().filter(fails), func.count().filter(refined_only))
    answered = counts.select_from(joined).where(campaigns.c.pk == pk, results.c.status != "error")
    return Verdicts(*connection.execute(answered).one())


def add(connection: Connection, **values: Any) -> int:
    """Insert a campaign that has no entries yet, and return its key."""
    total = 0 if values["state"] == CampaignState.REPLACED else values["positions"]
    pk = new_key(connection, insert(campaigns).values(**values, total=total, stored=0, reused=0))
    add_pending(connection, pk, [(0, total)])
    return pk


def change(connection: Connection, pk: int, *conditions: Condition, **values: Any) -> bool:
    """Set a campaign's columns. False if it is gone, or fails one of the `conditions`."""
    this = update(campaigns).where(campaigns.c.pk == pk, *conditions)
    return bool(connection.execute(this.values(values)).rowcount)


def count_entries(connection: Connection, pk: int, start: int, stop: int) -> int:
    """How many of a campaign's positions from `start` to `stop` - 1 have an entry."""
    within = entries.c.position.between(start, stop - 1)
    return connection.scalar(select(func.count()).where(entries.c.campaign_pk == pk, within)) or 0


def tally(
    connection: Connection, pk: int, added: int, reused: int, repeats: int, seconds_each: float
) -> None:
    """Add a batch to a campaign's counters."""
    was = campaigns.c
    counts = {"stored": was.stored + added, "reused": was.reused + reused, "key_offset": None}
    change(connection, pk, **counts, total=was.total - repeats, seconds_each=seconds_each)


def finish(connection: Connection, pk: int, moment: datetime, condition: Condition) -> bool:
    """Mark a campaign done, if `condition` holds for it."""
    done = {"state": CampaignState.DONE, "total": campaigns.c.stored, "message": None}
    if finished := change(connection, pk, condition, **done, finished_at=moment):
        connection.execute(delete(batches).filter_by(campaign_pk=pk))
        trim_revisions(connection, pk, find(connection, pk=pk)[0].lineage)
    return finished


def resume(connection: Connection, pk: int) -> None:
    change(connection, pk, state=CampaignState.RUNNING, message=None, finished_at=None)
    connection.execute(update(batches).filter_by(campaign_pk=pk).values(losses=0))


def requeue_errors(connection: Connection, pk: int) -> bool:
    """Make the positions of its errors pending. False if it has none. Needs `Lock.RESULTS`."""
    errors = select(results.c.pk).where(_IS_ERROR)
    failed = (entries.c.campaign_pk == pk) & entries.c.result_pk.in_(errors)
    positions = sorted(connection.scalars(select(entries.c.position).where(failed)))
    if positions:
        connection.execute(delete(entries).where(failed))
        unused = ~exists().where(entries.c.result_pk == results.c.pk)
        connection.execute(delete(results).where(_IS_ERROR, unused))
        change(connection, pk, stored=campaigns.c.stored - len(positions))
        add_pending(connection, pk, _as_ranges(positions))
    return bool(positions)


def remove(connection: Connection, pk: int) -> int:
    """Delete a campaign. Returns how many results went with it. Needs `Lock.RESULTS`."""
    other = entries.alias("other")
    is_shared = exists().where(other.c.result_pk == entries.c.result_pk, other.c.campaign_pk != pk)
    its_own = select(entries.c.result_pk).where(entries.c.campaign_pk == pk, ~is_shared)
    removed = connection.execute(delete(results).where(results.c.pk.in_(its_own))).rowcount
    for table in (entries, batches):
        connection.execute(delete(table).filter_by(campaign_pk=pk))
    connection.execute(delete(campaigns).filter_by(pk=pk))
    return removed


def _as_ranges(positions: Iterable[int]) -> list[tuple[int, int]]:
    ranges: list[tuple[int, int]] = []
    for position in positions:
        joins = ranges and ranges[-1][1] == position
        ranges.append((ranges.pop()[0] if joins else position, position + 1))
    return ranges
