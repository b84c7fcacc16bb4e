"""The scheduler that feeds Celery workers."""

import logging
import time
from math import ceil
from typing import NoReturn

from plysweep.errors import PlysweepError
from plysweep.models import batches, campaigns
from plysweep.models.heartbeats import solver_processes
from plysweep.models.states import BatchState, CampaignState
from plysweep.models.store import Lock, Store
from plysweep.scheduler.broker import Broker, BrokerError, queue_prefix
from plysweep.scheduler.supervision import Scheduler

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
        with self.store.reading() as connection:
            active = campaigns.find(connection, state=CampaignState.RUNNING)
            processes = solver_processes(connection)
            is_ignored = batches.are_ignored(connection, self.timing.lease)
        obstacle = NOT_TAKEN if is_ignored and processes else None
        try:
            if time.monotonic() >= self._next_check:  # even when idle, so that `health` knows
                self._broker.check()
                self._next_check = time.monotonic() + self.timing.heartbeat
            for each in active:
                if self.campaign_pk in (None, each.pk):
                    queue = f"{self._prefix}{each.solver_version}"
                    count = processes[each.solver_version]
                    self._feed(each.pk, queue, count, share=ceil(count / len(active)))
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
            if not batches.count(connection, campaign_pk=pk, state=BatchState.PENDING):
                return
            if batches.count(connection, campaign_pk=pk, state=BatchState.QUEUED) >= share:
                return
        with self.store.writing(Lock.SCHEDULE) as connection:
            room = share - batches.count(connection, campaign_pk=pk, state=BatchState.QUEUED)
            keys = [batches.cut(connection, pk, processes, *self.timing) for _ in range(room)]
        for key in filter(None, keys):
            self._broker.send(queue, key)
