"""A solver process: it takes batches one at a time, while a thread renews its leases."""

import gc
import logging
import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from typing import TypeVar

from threadpoolctl import threadpool_limits

from plysweep.campaign import Campaign
from plysweep.errors import PlysweepError
from plysweep.models import campaigns
from plysweep.models.batches import MAX_ATTEMPTS, Batch, claim, cut, lose, release, renew
from plysweep.models.bulk import find_answers
from plysweep.models.failures import StoreError
from plysweep.models.heartbeats import Service, solver_id
from plysweep.models.states import Role
from plysweep.models.store import Lock, Store
from plysweep.scenario import Scenario
from plysweep.scenario.outcome import Outcome, unsolved
from plysweep.scheduler.settings import Timing
from plysweep.solver.solving import warm_up
from plysweep.worker.batch_work import (
    LeaseLostError,
    Work,
    attempt,
    describe,
    solve_batch,
    store_batch,
)

log = logging.getLogger(__name__)
T = TypeVar("T")

OVERRUN = 1.5  # a batch stops at this many times its intended length, and hands back the rest


def prepare() -> None:
    """Load the kernels and keep to one core. Call it once, and before forking."""
    warm_up()
    threadpool_limits(1)
    # A batch holds tens of thousands of tuples and no cycles: spare the collector the visits.
    gc.freeze()
    gc.set_threshold(100_000)


class Solver:
    """Errors of the kind `waits_out` are retried for ever; other database failures are raised."""

    def __init__(
        self, store: Store, name: str, waits_out: type[StoreError], campaign_pk: int | None = None
    ) -> None:
        self.store = store
        self.timing = Timing.from_environment()
        self._service = Service(solver_id(name, os.getpid()), name, Role.WORKER, campaign_pk)
        self._waits_out = waits_out
        self.broker_fault: str | None = None  # for the heartbeat to report
        self._obstacle: str | None = None
        self._obstacle_since = 0.0
        self._holding: int | None = None  # the heartbeat clears this if the lease is lost
        self._swap = threading.Lock()
        self._parsed = lru_cache(maxsize=8)(self._parse)

    def start_heartbeat(self, also: Callable[[], None] = lambda: None) -> None:
        """Beat in a thread, which runs on through a long search: the kernels release the GIL."""

        def beat_for_ever() -> None:
            while True:
                with suppress(PlysweepError):  # the main thread meets the same, and reports it
                    self._beat()
                    also()
                time.sleep(self.timing.heartbeat)

        threading.Thread(target=beat_for_ever, daemon=True).start()

    def work_on(self, batch_pk: int) -> None:
        """Solve a queued batch, unless another process has it or it is no longer wanted."""

        def take() -> Batch | None:
            with self.store.writing() as connection:
                return claim(connection, batch_pk, self._service.id, self.timing.lease)

        if batch := self._patiently(take):
            self._work(batch)

    def work_on_next(self, campaign_pk: int, processes: int) -> bool:
        """Cut a batch from the campaign and solve it. False if nothing is pending."""

        def take() -> Batch | None:
            with self.store.writing(Lock.SCHEDULE) as connection:
                pk = cut(connection, campaign_pk, processes, *self.timing)
                if pk is None:
                    return None
                return claim(connection, pk, self._service.id, self.timing.lease)

        if batch := self._patiently(take):
            self._work(batch)
        elif not self.store.is_sqlite:
            self.store.close()  # the runner may need the connection to finish the campaign
        return batch is not None

    def _patiently(self, action: Callable[[], T]) -> T:
        while True:
            try:
                value = action()
            except self._waits_out as error:
                if self._obstacle is None:
                    log.warning("Waiting: %s", error)
                    self._obstacle_since = time.monotonic()
                self._obstacle = str(error)
                time.sleep(min(1.0, self.timing.heartbeat))
            else:
                self._obstacle = None
                return value

    def _work(self, batch: Batch) -> None:
        with self._swap:
            self._holding = batch.pk
        try:
            self._solve_and_store(batch)
        except LeaseLostError:
            log.info("Batch %d was cancelled or handed to another worker.", batch.pk)
        except StoreError:
            raise
        except Exception as error:
            log.warning("Batch %d failed: %s", batch.pk, describe(error))
            self._patiently(partial(self._give_up, batch, describe(error)))
        finally:
            self._holding = None

    def _solve_and_store(self, batch: Batch) -> None:
        campaign, owner = self._patiently(lambda: self._campaign(batch.campaign_pk))
        began = time.monotonic()
        scenarios = list(campaign.scenarios(batch.start, batch.stop))
        ids = [scenario.id for scenario in scenarios]
        answers = self._patiently(lambda: self._find_answers(ids))
        deadline = time.monotonic() + OVERRUN * self.timing.batch
        work = solve_batch(
            batch.start,
            zip(scenarios, ids, strict=True),
            answers,
            attempt if batch.losses < MAX_ATTEMPTS else partial(_as_error, batch),
            must_stop=lambda: self._holding is None or time.monotonic() > deadline,
        )
        self._patiently(lambda: self._store(batch, work, owner, began))

    def _campaign(self, pk: int) -> tuple[Campaign, str]:
        """A campaign and its owner. After a restore from backup, a key can mean another."""
        with self.store.reading() as connection:
            row = campaigns.first(connection, pk=pk)
        if row is None:
            raise LeaseLostError
        return self._parsed(row.digest), row.owner

    def _parse(self, digest: str) -> Campaign:
        with self.store.reading() as connection:
            definition = campaigns.definition(connection, digest)
        if definition is None:
            raise LeaseLostError
        return Campaign.from_json(definition)

    def _find_answers(self, ids: list[str]) -> dict[str, int | None]:
        with self.store.reading() as connection:
            return find_answers(connection, ids)

    def _store(self, batch: Batch, work: Work, owner: str, began: float) -> None:
        if self._holding is None:
            raise LeaseLostError
        # The cost includes any wait for the database, so batches shrink when it is crowded.
        with self.store.writing(silence=self.timing.lease * 2 / 3) as connection:
            store_batch(connection, batch, work, owner, lambda: time.monotonic() - began)

    def _give_up(self, batch: Batch, why: str) -> None:
        with self.store.writing(Lock.SCHEDULE) as connection:
            lose(connection, why, pk=batch.pk)

    def _beat(self) -> None:
        held = self._holding
        with self.store.writing(silence=self.timing.lease * 2 / 3) as connection:
            self._service.beat(connection, self.timing.lease, self._obstacle or self.broker_fault)
            if self._obstacle and time.monotonic() > self._obstacle_since + self.timing.lease:
                release(connection, pk=held)  # another worker may fare better
            kept = held is None or renew(connection, held, self.timing.lease)
        with self._swap:
            if not kept and self._holding == held:
                self._holding = None


def _as_error(batch: Batch, scenario: Scenario, _scenario_id: str) -> Outcome:
    return unsolved(scenario, "error", f"Gave up after {MAX_ATTEMPTS} attempts: {batch.message}")
