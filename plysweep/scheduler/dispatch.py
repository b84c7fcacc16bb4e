"""The scheduler that feeds Celery workers."""

import logging
import time
from collections import Counter
from math import ceil
from typing import NoReturn

from sqlalchemy import Connection, exists, func, select

from plysweep.errors import PlysweepError
from plysweep.models.states import BatchState, CampaignState, Role
from plysweep.models.store import Lock, Store, clock
from plysweep.models.tables import batches, campaigns
from plysweep.scheduler.batches import cut
from plysweep.scheduler.broker import Broker, BrokerError, queue_prefix
from plysweep.scheduler.core import Scheduler
from plysweep.scheduler.services import live_services

log = logging.getLogger(__name__)

NOT_TAKEN = "idle workers take no batches: check that they reach the same broker as the scheduler"


class Dispatcher(Scheduler):
    """Keeps one batch waiting in Redis for each solver process, shared among the campaigns.

    The queue is first in, first out and that shallow, so a new campaign gets its turn within a
    batch or two, however large the others are.
    """

    def __init__(self, store: Store, broker: Broker, campaign_pk: int | None = None) -> None:
        super().__init__(store, campaign_pk)
        self._broker = broker
        self._prefix = queue_prefix(store)
        self._next_check = 0.0

    def hand_out(self) -> None:
        running = select(campaigns.c.pk, campaigns.c.solver_version).where(
            campaigns.c.state == CampaignState.RUNNING
        )
        with self.store.reading() as connection:
            active = connection.execute(running.order_by(campaigns.c.pk)).all()
            processes = Counter(
                service.solver_version
                for service in live_services(connection)
                if service.role == Role.WORKER and service.campaign_pk is None
            )
            obstacle = NOT_TAKEN if self._is_ignored(connection) and processes else None
        try:
            if time.monotonic() >= self._next_check:  # even when idle, so that `health` knows
                self._broker.check()
                self._next_check = time.monotonic() + self.timing.heartbeat
            for pk, version in active:
                if self.campaign_pk in (None, pk):
                    count = processes[version]
                    self._feed(
                        pk, f"{self._prefix}{version}", count, share=ceil(count / len(active))
                    )
        except BrokerError as error:
            obstacle, self._next_check = str(error), 0.0
        if obstacle and not self.obstacle:
            log.warning("Waiting: %s", obstacle)
        self.obstacle = obstacle

    def close(self) -> None:
        self._broker.close()
        super().close()

    def serve(self) -> NoReturn:
        """Schedule until interrupted, through any outage of the database."""
        log.info("Scheduling for %s through %s.", self.store.safe_url, self._broker.safe_url)
        failing = False
        while True:
            try:
                self.step()
                if failing:
                    log.info("The database answers again.")
                failing = False
            except PlysweepError as error:
                if not failing:
                    log.warning("Waiting: %s", error)
                failing = True
            time.sleep(self.timing.poll * (5 if failing else 1))

    def _feed(self, pk: int, queue: str, processes: int, share: int) -> None:
        self.withdraw_lost(pk, queue_is_empty=self._broker.length(queue) == 0)
        with self.store.reading() as connection:
            if not _count(connection, pk, BatchState.PENDING):
                return
            if _count(connection, pk, BatchState.QUEUED) >= share:
                return
        with self.store.writing(Lock.SCHEDULE) as connection:
            room = share - _count(connection, pk, BatchState.QUEUED)
            keys = [cut(connection, pk, processes, self.timing) for _ in range(room)]
        for key in filter(None, keys):
            self._broker.send(queue, key)

    def _is_ignored(self, connection: Connection) -> bool:
        """Whether batches have waited long in the queue while no worker is busy."""
        long_ago = clock(connection) - self.timing.lease
        stale = exists().where(batches.c.state == BatchState.QUEUED, batches.c.expires < long_ago)
        busy = exists().where(batches.c.state == BatchState.RUNNING)
        return bool(connection.scalar(select(stale & ~busy)))


def _count(connection: Connection, campaign_pk: int, state: BatchState) -> int:
    which = (batches.c.campaign_pk == campaign_pk) & (batches.c.state == state)
    return connection.scalar(select(func.count()).where(which)) or 0
