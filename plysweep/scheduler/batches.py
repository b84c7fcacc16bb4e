"""The life of a batch: cut from a pending range, claimed, renewed, then completed or lost.

A batch gets a new row each time that it is cut, and a row is claimed once only. So a worker that
wakes after its lease has gone finds its row changed, and can commit nothing.
"""

from math import ceil
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, delete, insert, select, update

from plysweep.models.states import BatchState, CampaignState
from plysweep.models.store import clock, new_key
from plysweep.models.tables import batches, campaigns
from plysweep.scheduler.settings import Timing

FIRST_SIZE = 100  # before any cost is measured; a worker hands back what it has no time for
MAX_SIZE = 10_000  # bounds a worker's memory
PIECES = 10  # into which a lost batch is split
MAX_ATTEMPTS = 3  # at one scenario, alone, before it is stored as an error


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


def cut(connection: Connection, campaign_pk: int, processes: int, timing: Timing) -> int | None:
    """Queue a batch from the campaign's first pending range, if any. Needs `Lock.SCHEDULE`."""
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
    size = batch_size(pending.seconds_each, pending.left, processes, timing.batch)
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
        expires=clock(connection) + timing.lease / 3,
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


def release(connection: Connection, *which: ColumnElement[bool]) -> int:
    """Make queued and running batches pending again, through no fault of their scenarios."""
    in_flight = batches.c.state.in_([BatchState.QUEUED, BatchState.RUNNING])
    pending = {"state": BatchState.PENDING, "holder": None, "expires": None}
    return connection.execute(update(batches).where(in_flight, *which).values(pending)).rowcount


def held_by(name: str) -> ColumnElement[bool]:
    """The batches that any process of the command `name` has."""
    return batches.c.holder.startswith(f"{name}/", autoescape=True)


def lose(connection: Connection, why: str, *which: ColumnElement[bool]) -> list[Batch]:
    """Take back running batches whose process died or fell silent. Needs `Lock.SCHEDULE`.

    One of its scenarios may be the cause, so a lost batch is split until each stands alone.
    """
    running = select(*_BATCH_COLUMNS).where(batches.c.state == BatchState.RUNNING, *which)
    lost = [Batch._make(row) for row in connection.execute(running.with_for_update())]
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


def _is_running(pk: int) -> ColumnElement[bool]:
    return (batches.c.pk == pk) & (batches.c.state == BatchState.RUNNING)
