"""`scheduler` and `worker`, the two long-running services, and `health`, which probes them."""

import logging
import os
import signal
from contextlib import suppress
from typing import Annotated

import typer

from plysweep.cli.options import BrokerOption, DatabaseOption
from plysweep.errors import PlysweepError
from plysweep.models.states import Role
from plysweep.scheduler.settings import drop_celery_variables, process_count

app = typer.Typer()

JobsOption = Annotated[
    int | None,
    typer.Option("--jobs", "-j", metavar="N", help="Solver processes. Default: one a core."),
]


@app.command()
def scheduler(db: DatabaseOption = None, broker: BrokerOption = None) -> None:
    """Hand submitted campaigns to the workers, and recover lost work, until stopped.

    \b
    Example:
      plysweep scheduler --db postgresql://plysweep@server/plysweep --broker redis://server
    """
    _start_service()
    with suppress(KeyboardInterrupt):
        from plysweep.models.store import Store
        from plysweep.scheduler.broker import Broker, require_broker
        from plysweep.scheduler.dispatch import Dispatcher

        sender = Broker(require_broker(broker))
        with Store(db, create=True) as store, Dispatcher(store, sender) as dispatcher:
            dispatcher.serve()


@app.command()
def worker(jobs: JobsOption = None, db: DatabaseOption = None, broker: BrokerOption = None) -> None:
    """Solve batches from the broker, as a Celery worker, until stopped.

    \b
    Example:
      plysweep worker --jobs 8 --db postgresql://plysweep@server/plysweep --broker redis://server
    """
    if not hasattr(os, "fork"):
        raise PlysweepError(
            "A Celery worker cannot run on Windows. Run it under WSL or in a container, or solve "
            "on this machine alone with `plysweep run`."
        )
    _start_service()
    with suppress(KeyboardInterrupt):
        from plysweep.models.store import Store
        from plysweep.scheduler.broker import Broker, require_broker

        processes, receiver = process_count(jobs), Broker(require_broker(broker))
        with Store(db, create=True) as store:
            from plysweep.worker.celery_worker import serve

            serve(store, receiver, processes)


@app.command()
def health(
    role: Annotated[Role, typer.Argument(help="The service to look for.")],
    db: DatabaseOption = None,
) -> None:
    """Exit with 0 if a scheduler, or a worker, is alive on this host and able to work.

    \b
    Example:
      plysweep health worker
    """
    from plysweep.models.store import Store
    from plysweep.scheduler.status import local_complaint

    with Store(db) as store:
        if complaint := local_complaint(store, role):
            raise PlysweepError(complaint)
    print("ok")


class _Log(logging.StreamHandler):
    """Celery adds tracebacks to lost connections and processes, from which we recover, and
    reports every attempt to connect. This keeps one line of each such report in a while."""

    QUIET_SECONDS = 600

    def __init__(self) -> None:
        super().__init__()
        self._quiet_until: dict[int, float] = {}  # by the line of Celery that reports

    def emit(self, record: logging.LogRecord) -> None:
        from plysweep.scheduler.broker import without_arguments

        is_consumer = record.name.startswith("celery.worker.consumer")
        if is_consumer:
            if record.created < self._quiet_until.get(record.lineno, 0):
                return
            self._quiet_until[record.lineno] = record.created + self.QUIET_SECONDS
            record.msg, record.args = without_arguments(record.getMessage()).strip(), None
        if is_consumer or record.levelno < logging.CRITICAL:
            record.exc_info = None
        super().emit(record)


def _start_service() -> None:
    drop_celery_variables()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    handler = _Log()
    handler.setFormatter(
        logging.Formatter("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%d %H:%M:%S")
    )
    logging.basicConfig(level=logging.WARNING, handlers=[handler])
    logging.getLogger("plysweep").setLevel(logging.INFO)
