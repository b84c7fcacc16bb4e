"""What every scheduler does, however its batches reach the solvers."""

import logging
import time
from contextlib import suppress
from datetime import UTC, datetime
from typing import Self

from sqlalchemy import ColumnElement, delete, exists, select, true

from plysweep.models.failures import StoreError
from plysweep.models.states import BatchState, CampaignState, Role
from plysweep.models.statistics import refresh_statistics
from plysweep.models.store import Lock, Store, clock
from plysweep.models.tables import batches, campaigns
from plysweep.scheduler.batches import held_by, lose, release
from plysweep.scheduler.control import finish, has_work
from plysweep.scheduler.services import Service, sign_off
from plysweep.scheduler.settings import Timing, process_name
from plysweep.scheduler.status import RATE_WINDOW

log = logging.getLogger(__name__)


class Scheduler:
    """Looks after one campaign, or all of them. It keeps no state that matters outside SQL.

    Each step reads first and takes `Lock.SCHEDULE` only to change something, checking again
    under the lock. So any number of schedulers can run at once.
    """

    def __init__(self, store: Store, campaign_pk: int | None) -> None:
        store.check_writable()
        self.store = store
        self.campaign_pk = campaign_pk
        self.timing = Timing.from_environment()
        self.name = process_name()
        self.obstacle: str | None = None  # what `status` should say holds it up
        self._service = Service(self.name, self.name, Role.SCHEDULER, campaign_pk)
        self._last_beat: tuple[float, str | None] | None = None
        self._patient_until = 0.0

    def step(self) -> None:
        """Do whatever is due. Call it every `timing.poll` seconds."""
        try:
            self._recover()
            if self._finish() and self.campaign_pk is not None:
                return
            self.hand_out()
            self._beat()
        except StoreError:
            # The workers could not renew their leases either: give them time to.
            self._patient_until = time.monotonic() + 3 * self.timing.heartbeat
            raise

    def hand_out(self) -> None:
        """Get pending work to the solvers."""
        raise NotImplementedError

    def close(self) -> None:
        with suppress(StoreError), self.store.writing() as connection:
            release(connection, held_by(self.name))
            sign_off(connection, self.name)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def ours(self, campaign_pk: ColumnElement[int]) -> ColumnElement[bool]:
        return true() if self.campaign_pk is None else campaign_pk == self.campaign_pk

    def withdraw_lost(self, campaign_pk: int, queue_is_empty: bool) -> None:
        """An overdue batch is lost if the queue is empty, or if a later one has passed it."""
        later = batches.alias("later")
        passed = exists().where(later.c.pk > batches.c.pk, later.c.started.is_not(None))
        with self.store.reading() as connection:
            lost = [
                batches.c.campaign_pk == campaign_pk,
                batches.c.state == BatchState.QUEUED,
                batches.c.expires < clock(connection),
                true() if queue_is_empty else passed,
            ]
            if connection.scalar(select(batches.c.pk).where(*lost).limit(1)) is None:
                return
        with self.store.writing(Lock.SCHEDULE) as connection:
            count = release(connection, *lost)
        log.info("Queued batches never reached a worker: %d taken back.", count)

    def _recover(self) -> None:
        if time.monotonic() < self._patient_until:
            return
        with self.store.reading() as connection:
            expired = self.ours(batches.c.campaign_pk) & (batches.c.expires < clock(connection))
            running = batches.c.state == BatchState.RUNNING
            if connection.scalar(select(batches.c.pk).where(running, expired).limit(1)) is None:
                return
        with self.store.writing(Lock.SCHEDULE) as connection:
            lost = lose(connection, "its process died or fell silent", expired)
        for batch in lost:
            log.warning("The lease on batch %d ran out: its scenarios are queued again.", batch.pk)

    def _finish(self) -> bool:
        """Close the campaigns that have no work left. True if there were any."""
        complete = (campaigns.c.state == CampaignState.RUNNING) & ~has_work()
        query = select(campaigns.c.pk, campaigns.c.name).where(complete, self.ours(campaigns.c.pk))
        with self.store.reading() as connection:
            candidates = connection.execute(query).all()
        for pk, name in candidates:
            with self.store.writing(Lock.SCHEDULE) as connection:
                finished = finish(connection, pk, datetime.now(UTC), complete)
            if finished:
                log.info("Campaign %s is done.", name)
                refresh_statistics(self.store)
        return bool(candidates)

    def _beat(self) -> None:
        if self._last_beat:
            when, said = self._last_beat
            if said == self.obstacle and time.monotonic() < when + self.timing.heartbeat:
                return
        with self.store.writing() as connection:
            self._service.beat(connection, self.timing.lease, self.obstacle)
            old = batches.c.finished < clock(connection) - RATE_WINDOW
            connection.execute(delete(batches).where(old, self.ours(batches.c.campaign_pk)))
        self._last_beat = (time.monotonic(), self.obstacle)
