"""The life of a batch: cut from a pending range, claimed, renewed, then completed or lost.

A batch gets a new row each time that it is cut, and a row is claimed once only. So a worker that
wakes after its lease has gone finds its row changed, and can commit nothing.

Where an operation takes `**which`, those are the values of columns, as in `campaign_pk=3`.
"""

from math import ceil
from typing import Any, NamedTuple

from sqlalchemy import Connection, delete, exists, func, insert, select, true, update

from plysweep.models.states import BatchState, CampaignState
from plysweep.models.store import Condition, Lock, Store, clock, new_key
from plysweep.models.tables import batches, campaigns

FIRST_SIZE = 100  # before any cost is measured; a worker hands back what it has no time for
MAX_SIZE = 10_000  # bounds a worker's memory
PIECES = 10  # into which a lost batch is split
MAX_ATTEMPTS = 3  # at one scenario, alone, before it is stored as an error
RATE_WINDOW = 60.0  # seconds for which a finished batch is kept, to measure the rate


class Batch(NamedTuple):
    pk: int
    campaign_pk: int
    start: int
    stop: int
    losses: int
    message: str | None


_BATCH_COLUMNS = [batches.c[name] for name in Batch._fields]


def add_pending(
    connection: Connection,
    campaign_pk: int,
    ranges: list[tuple[int, int]],
    losses: int = 0,
    message: str | None = None,
) -> None:
    """Record ranges of positions that are still to be done."""
    shared = {"campaign_pk": campaign_pk, "losses": losses, "message": message}
    rows = [
        {**shared, "state": BatchState.PENDING, "start": start, "stop": stop}
        for start, stop in ranges
        if start < stop
    ]
    if rows:
        connection.execute(insert(batches), rows)


def batch_size(seconds_each: float | None, left: int, processes: int, seconds: float) -> int:
    """About `seconds` of work, or less near the end, so that every process has a share."""
    share = ceil(left / processes)
    if seconds_each is None:
        return max(1, min(FIRST_SIZE, share))
    fits = seconds / max(seconds_each, 1e-9)
    return max(1, int(min(MAX_SIZE, fits, max(share, fits / 10))))


def cut(
    connection: Connection, campaign_pk: int, processes: int, lease: float, seconds: float
) -> int | None:
    """Queue about `seconds` of pending work, if there is any. Needs `Lock.SCHEDULE`."""
    left = (campaigns.c.total - campaigns.c.stored).label("left")
    pending = connection.execute(
        select(*_BATCH_COLUMNS, campaigns.c.seconds_each, left)
        .join_from(batches, campaigns)
        .where(campaigns.c.pk == campaign_pk, campaigns.c.state == CampaignState.RUNNING)
        .where(batches.c.state == BatchState.PENDING)
        .order_by(batches.c.start)
        .limit(1)
    ).first()
    if pending is None:
        return None
    size = batch_size(pending.seconds_each, pending.left, processes, seconds)
    stop = min(pending.stop, pending.start + size)
    rest = delete(batches) if stop == pending.stop else update(batches).values(start=stop)
    connection.execute(rest.where(batches.c.pk == pending.pk))
    queued = insert(batches).values(
        campaign_pk=campaign_pk,
        start=pending.start,
        stop=stop,
        state=BatchState.QUEUED,
        losses=pending.losses,
        message=pending.message,
        expires=clock(connection) + lease / 3,
    )
    return new_key(connection, queued)


def claim(connection: Connection, pk: int, holder: str, lease: float) -> Batch | None:
    """Take a queued batch. None if it was taken, withdrawn or cancelled meanwhile."""
    now = clock(connection)
    taken = connection.execute(
        update(batches)
        .where(batches.c.pk == pk, batches.c.state == BatchState.QUEUED)
        .values(state=BatchState.RUNNING, holder=holder, started=now, expires=now + lease)
    )
    if not taken.rowcount:
        return None
    return Batch._make(connection.execute(select(*_BATCH_COLUMNS).where(batches.c.pk == pk)).one())


def renew(connection: Connection, pk: int, lease: float) -> bool:
    """Extend a lease. False if the batch is no longer the caller's."""
    renewal = update(batches).where(_is_running(pk)).values(expires=clock(connection) + lease)
    return bool(connection.execute(renewal).rowcount)


def complete(connection: Connection, batch: Batch, reached: int) -> bool:
    """Mark a batch done up to `reached` and hand back the rest. False if it is not ours now."""
    done = {"state": BatchState.DONE, "stop": reached, "finished": clock(connection)}
    if not connection.execute(update(batches).where(_is_running(batch.pk)).values(done)).rowcount:
        return False
    add_pending(connection, batch.campaign_pk, [(reached, batch.stop)])
    return True


def release(connection: Connection, *conditions: Condition, **which: Any) -> int:
    """Make queued and running batches pending again, through no fault of their scenarios."""
    in_flight = batches.c.state.in_([BatchState.QUEUED, BatchState.RUNNING])
    chosen = update(batches).where(in_flight, *conditions).filter_by(**which)
    pending = {"state": BatchState.PENDING, "holder": None, "expires": None}
    return connection.execute(chosen.values(pending)).rowcount


def release_undelivered(store: Store, campaign_pk: int, queue_is_empty: bool) -> int:
    """Take back the overdue batches that an empty queue, or a later batch, shows to be lost."""
    later = batches.alias("later")
    passed = exists().where(later.c.pk > batches.c.pk, later.c.started.is_not(None))
    with store.reading() as connection:
        lost = _overdue(connection, BatchState.QUEUED, campaign_pk)
        lost &= true() if queue_is_empty else passed
        if not _any(connection, lost):
            return 0
    with store.writing(Lock.SCHEDULE) as connection:
        return release(connection, lost)


def lose_expired(store: Store, campaign_pk: int | None) -> list[Batch]:
    """Take back the running batches whose leases have run out, of one campaign or of all."""
    with store.reading() as connection:
        expired = _overdue(connection, BatchState.RUNNING, campaign_pk)
        if not _any(connection, expired):
            return []
    with store.writing(Lock.SCHEDULE) as connection:
        return lose(connection, "its process died or fell silent", expired)


def lose(connection: Connection, why: str, *conditions: Condition, **which: Any) -> list[Batch]:
    """Take back running batches whose process died or fell silent. Needs `Lock.SCHEDULE`.

    One of its scenarios may be the cause, so a lost batch is split until each stands alone.
    """
    running = select(*_BATCH_COLUMNS).where(batches.c.state == BatchState.RUNNING, *conditions)
    lost = list(map(Batch._make, connection.execute(running.filter_by(**which).with_for_update())))
    for batch in lost:
        connection.execute(delete(batches).where(batches.c.pk == batch.pk))
        step = ceil((batch.stop - batch.start) / PIECES)
        pieces = [(at, min(at + step, batch.stop)) for at in range(batch.start, batch.stop, step)]
        losses = batch.losses + 1 if len(pieces) == 1 else 0
        add_pending(connection, batch.campaign_pk, pieces, losses, why)
        if losses >= 2 * MAX_ATTEMPTS:  # it cannot even be stored as an error
            connection.execute(
                update(campaigns)
                .where(campaigns.c.pk == batch.campaign_pk)
                .values(state=CampaignState.FAILED, message=f"scenario {batch.stop}: {why}")
            )
    return lost


def count(connection: Connection, **which: Any) -> int:
    return connection.scalar(select(func.count()).select_from(batches).filter_by(**which)) or 0


def are_ignored(connection: Connection, seconds: float) -> bool:
    """Whether batches are `seconds` overdue in the queue while no worker is busy."""
    long_ago = clock(connection) - seconds
    stale = exists().where(batches.c.state == BatchState.QUEUED, batches.c.expires < long_ago)
    busy = exists().where(batches.c.state == BatchState.RUNNING)
    return bool(connection.scalar(select(stale & ~busy)))


def rates(connection: Connection) -> dict[int, float]:
    """Scenarios a second of late, by campaign."""
    now = clock(connection)
    size, age = func.sum(batches.c.stop - batches.c.start), now - func.min(batches.c.started)
    recent = connection.execute(
        select(batches.c.campaign_pk, size, age)
        .where(batches.c.state == BatchState.DONE, batches.c.finished > now - RATE_WINDOW)
        .group_by(batches.c.campaign_pk)
    )
    return {pk: int(done) / seconds for pk, done, seconds in recent if seconds > 0}


def forget_finished(connection: Connection, campaign_pk: int | None) -> None:
    """Drop those that the rate has no more use for, of one campaign or of all."""
    old = batches.c.finished < clock(connection) - RATE_WINDOW
    connection.execute(delete(batches).where(old, _of(campaign_pk)))


def _of(campaign_pk: int | None) -> Condition:
    return true() if campaign_pk is None else batches.c.campaign_pk == campaign_pk


def _overdue(connection: Connection, state: BatchState, campaign_pk: int | None) -> Condition:
    return _of(campaign_pk) & (batches.c.state == state) & (batches.c.expires < clock(connection))


def _any(connection: Connection, condition: Condition) -> bool:
    return connection.scalar(select(batches.c.pk).where(condition).limit(1)) is not None


def _is_running(pk: int) -> Condition:
    return (batches.c.pk == pk) & (batches.c.state == BatchState.RUNNING)
