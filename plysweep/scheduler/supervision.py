"""What every scheduler does, however its batches reach the solvers."""

import logging
import time
from contextlib import suppress
from datetime import UTC, datetime
from typing import Self

from plysweep.models import batches, campaigns
from plysweep.models.campaigns import IS_COMPLETE
from plysweep.models.failures import StoreError
from plysweep.models.heartbeats import Service, sign_off
from plysweep.models.states import Role
from plysweep.models.statistics import refresh_statistics
from plysweep.models.store import Lock, Store
from plysweep.scheduler.settings import Timing, process_name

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
            sign_off(connection, self.name)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def withdraw_lost(self, campaign_pk: int, queue_is_empty: bool) -> None:
        if count := batches.release_undelivered(self.store, campaign_pk, queue_is_empty):
            log.info("Queued batches never reached a worker: %d taken back.", count)

    def _recover(self) -> None:
        if time.monotonic() < self._patient_until:
            return
        for batch in batches.lose_expired(self.store, self.campaign_pk):
            log.warning("The lease on batch %d ran out: its scenarios are queued again.", batch.pk)

    def _finish(self) -> bool:
        """Close the campaigns that have no work left. True if there were any."""
        ours = {} if self.campaign_pk is None else {"pk": self.campaign_pk}
        with self.store.reading() as connection:
            candidates = campaigns.find(connection, IS_COMPLETE, **ours)
        for each in candidates:
            with self.store.writing(Lock.SCHEDULE) as connection:
                finished = campaigns.finish(connection, each.pk, datetime.now(UTC), IS_COMPLETE)
            if finished:
                log.info("Campaign %s is done.", each.name)
                refresh_statistics(self.store)
        return bool(candidates)

    def _beat(self) -> None:
        if self._last_beat:
            when, said = self._last_beat
            if said == self.obstacle and time.monotonic() < when + self.timing.heartbeat:
                return
        with self.store.writing() as connection:
            self._service.beat(connection, self.timing.lease, self.obstacle)
            batches.forget_finished(connection, self.campaign_pk)
        self._last_beat = (time.monotonic(), self.obstacle)
