"""The Celery worker: a pool of forked solver processes that take batch keys from Redis."""

import logging
import warnings
from contextlib import suppress
from functools import cache
from typing import Any

from billiard.exceptions import WorkerLostError
from celery import signals
from celery.exceptions import CPendingDeprecationWarning, SecurityWarning
from celery.worker import state
from sqlalchemy import select

from plysweep.errors import PlysweepError
from plysweep.identity import SOLVER_VERSION
from plysweep.models.failures import StoreError
from plysweep.models.states import CampaignState
from plysweep.models.store import Lock, Store
from plysweep.models.tables import batches, campaigns
from plysweep.scheduler.batches import held_by, lose, release
from plysweep.scheduler.broker import TASK, Broker, queue_prefix
from plysweep.scheduler.services import sign_off
from plysweep.scheduler.settings import Timing, process_name
from plysweep.worker.solver import Solver, prepare

log = logging.getLogger(__name__)


def serve(store: Store, broker: Broker, processes: int) -> None:
    """Work until SIGTERM or Ctrl-C, which let the batches in hand finish."""
    Timing.from_environment()  # a bad setting must stop us here, not each process in turn
    name, queue = process_name(), f"{queue_prefix(store)}{SOLVER_VERSION}"
    prepare()
    # No connection may cross a fork, so this process closes the store after each use.
    store.close()
    broker.close()

    @cache
    def solver() -> Solver:
        return Solver(store, name, StoreError)

    @broker.app.task(name=TASK, shared=False)
    def solve_batch(batch_pk: int) -> None:
        solver().work_on(batch_pk)

    def on_process_start(**_: Any) -> None:
        solver().start_heartbeat(also=lambda: _mention_other_versions(store))

    def on_failure(exception: BaseException, args: list[int], **_: Any) -> None:
        if isinstance(exception, WorkerLostError):
            _report_death(store, args[0], exception)

    def on_ready(**_: Any) -> None:
        where = f"{store.safe_url} through {broker.safe_url}"
        log.info("Worker %s is ready for %s, with --jobs %d.", name, where, processes)

    for advice in (SecurityWarning, CPendingDeprecationWarning):  # on options that users lack
        warnings.simplefilter("ignore", advice)
    signals.setup_logging.connect(lambda **_: None, weak=False)  # keep ours
    signals.worker_process_init.connect(on_process_start, weak=False)
    signals.task_failure.connect(on_failure, weak=False)
    signals.worker_ready.connect(on_ready, weak=False)
    worker = broker.app.Worker(
        hostname=f"plysweep@{name}",
        pool_cls="prefork",
        concurrency=processes,
        queues=[queue],
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    try:
        worker.start()
    finally:
        with suppress(StoreError), store, store.writing() as connection:
            release(connection, held_by(name))
            sign_off(connection, name)
    if isinstance(worker.exitcode, int) and worker.exitcode and not _was_asked_to_stop():
        raise PlysweepError("The worker stopped on the error shown above.")


def _was_asked_to_stop() -> bool:
    return state.should_stop is not None or state.should_terminate is not None


def _report_death(store: Store, batch_pk: int, error: BaseException) -> None:
    """Queue the batch again at once. Should that fail, its lease runs out instead."""
    how = str(error).partition(": ")[2].partition(" Job")[0].rstrip(".")
    with suppress(StoreError), store, store.writing(Lock.SCHEDULE) as connection:
        lose(connection, f"its process ended with {how}", batches.c.pk == batch_pk)


def _mention_other_versions(store: Store) -> None:
    query = select(campaigns.c.name, campaigns.c.solver_version).where(
        campaigns.c.state == CampaignState.RUNNING, campaigns.c.solver_version != SOLVER_VERSION
    )
    with store.reading() as connection:
        for name, version in connection.execute(query):
            _mention_once(name, version)


@cache
def _mention_once(name: str, version: int) -> None:
    log.warning(
        "Leaving campaign %s alone: it needs solver version %d, and this worker has %d. "
        "Install the same plysweep release here as on the machine that submitted it.",
        name,
        version,
        SOLVER_VERSION,
    )
