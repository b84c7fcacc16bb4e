"""The Celery worker: a pool of forked solver processes that take batch keys from Redis."""

import logging
import threading
import time
import warnings
from contextlib import suppress
from functools import cache
from typing import Any, NoReturn

from billiard.exceptions import WorkerLostError
from billiard.process import current_process
from celery import Celery, signals
from celery.exceptions import CPendingDeprecationWarning, SecurityWarning
from celery.worker import state
from kombu import Queue

from plysweep.errors import PlysweepError
from plysweep.identity import SOLVER_VERSION
from plysweep.models import campaigns
from plysweep.models.batches import lose
from plysweep.models.failures import StoreError
from plysweep.models.heartbeats import sign_off
from plysweep.models.states import CampaignState
from plysweep.models.store import Lock, Store
from plysweep.scheduler.broker import TASK, TRANSPORT_OPTIONS, Broker, BrokerError, queue_prefix
from plysweep.scheduler.settings import Timing, process_name
from plysweep.worker.solver_process import Solver, prepare

log = logging.getLogger(__name__)


def serve(store: Store, broker: Broker, processes: int) -> None:
    """Work until SIGTERM or Ctrl-C, which let the batches in hand finish."""
    Timing.from_environment()  # a bad setting must stop us here, not each process in turn
    store.check_writable()
    name, queue = process_name(), f"{queue_prefix(store)}{SOLVER_VERSION}"
    prepare()
    # No connection may cross a fork, so this process closes the store after each use.
    store.close()
    broker.close()
    app = _celery_app(broker, queue)

    @cache
    def solver() -> Solver:
        return Solver(store, name, StoreError)

    @app.task(name=TASK, shared=False)
    def solve_batch(batch_pk: int) -> None:
        solver().work_on(batch_pk)

    def on_process_start(**_: Any) -> None:
        solver().start_heartbeat(also=lambda: _mention_other_versions(store))
        threading.Thread(target=_watch_broker, args=(broker, solver()), daemon=True).start()

    def on_failure(exception: BaseException, args: list[int], **_: Any) -> None:
        if isinstance(exception, WorkerLostError):
            _report_death(store, args[0], exception)

    def on_ready(**_: Any) -> None:
        warnings.simplefilter("ignore", CPendingDeprecationWarning)  # Celery's start turns it on
        where = f"{store.safe_url} through {broker.safe_url}"
        log.info("Worker %s is ready for %s, with --jobs %d.", name, where, processes)

    warnings.simplefilter("ignore", SecurityWarning)  # advice on options that users lack
    signals.setup_logging.connect(lambda **_: None, weak=False)  # keep ours
    signals.worker_process_init.connect(on_process_start, weak=False)
    signals.task_failure.connect(on_failure, weak=False)
    signals.worker_ready.connect(on_ready, weak=False)
    worker = app.Worker(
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
            sign_off(connection, name)
    if isinstance(worker.exitcode, int) and worker.exitcode and not _was_asked_to_stop():
        raise PlysweepError("The worker stopped on the error shown above.")


def _celery_app(broker: Broker, queue: str) -> Celery:
    app = Celery("plysweep")
    app.conf.update(
        broker_url=broker.secret_url,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        broker_transport_options=TRANSPORT_OPTIONS,
        # Batches go straight to the queue, so Redis needs no routing table, nor rights to one.
        task_queues=[Queue(queue, no_declare=True)],
        accept_content=["json"],
        task_ignore_result=True,
        # With late acknowledgement, a worker reserves no more batches than it has processes.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_enable_prefetch_count_reduction=False,
        worker_enable_remote_control=False,
        worker_lost_wait=1.0,
        worker_proc_alive_timeout=60.0,
    )
    return app


def _watch_broker(broker: Broker, solver: Solver) -> NoReturn:
    """Let `health` and `status` know when no batch can arrive: Celery only tries again.

    This is not the heartbeat's thread, where a wait for Redis could cost the batch its lease.
    """
    while True:
        fault = None
        try:
            broker.check()
        except BrokerError as error:
            fault = str(error)
        if current_process().index == 0 and bool(fault) != bool(solver.broker_fault):
            log.warning(f"Waiting: {fault}" if fault else "The broker works again.")
        solver.broker_fault = fault
        time.sleep(solver.timing.heartbeat)


def _was_asked_to_stop() -> bool:
    return state.should_stop is not None or state.should_terminate is not None


def _report_death(store: Store, batch_pk: int, error: BaseException) -> None:
    """Queue the batch again at once. Should that fail, its lease runs out instead."""
    how = str(error).partition(": ")[2].partition(" Job")[0].rstrip(".")
    with suppress(StoreError), store, store.writing(Lock.SCHEDULE) as connection:
        lose(connection, f"its process ended with {how}", pk=batch_pk)


def _mention_other_versions(store: Store) -> None:
    with store.reading() as connection:
        for campaign in campaigns.find(connection, state=CampaignState.RUNNING):
            if campaign.solver_version != SOLVER_VERSION:
                _mention_once(campaign.name, campaign.solver_version)


@cache
def _mention_once(name: str, version: int) -> None:
    log.warning(
        "Leaving campaign %s alone: it needs solver version %d, and this worker has %d. "
        "Install the same plysweep release here as on the machine that submitted it.",
        name,
        version,
        SOLVER_VERSION,
    )
