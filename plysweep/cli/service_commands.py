"""The commands that run until stopped: `serve`, `scheduler` and `worker`. And `health`."""

import logging
import os
import signal
from contextlib import suppress
from typing import Annotated

import typer

from plysweep.cli.options import BrokerOption, DatabaseOption, JobsOption
from plysweep.cli.output import note
from plysweep.errors import PlysweepError
from plysweep.models.states import Role
from plysweep.scheduler.settings import drop_celery_variables, process_count

app = typer.Typer()


@app.command()
def serve(
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Any but loopback needs a token.")
    ] = "127.0.0.1",
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="0 takes a free one.")
    ] = 8000,
    token: Annotated[
        str | None,
        typer.Option(
            envvar="PLYSWEEP_TOKEN",
            metavar="SECRET",
            help="What visitors must give. The variable keeps it out of the process list.",
        ),
    ] = None,
    db: DatabaseOption = None,
) -> None:
    """Serve the read-only results browser and its JSON API.

    \b
    Example:
      plysweep serve
      PLYSWEEP_TOKEN=$(openssl rand -hex 16) plysweep serve --host 0.0.0.0 --port 8000
    """
    from plysweep.web.server import serve as run_server

    run_server(db, host, port, token, announce=note)


@app.command()
def scheduler(db: DatabaseOption = None, broker: BrokerOption = None) -> None:
    """Hand submitted campaigns to the workers, until stopped.

    It also recovers the batches of a worker that is lost.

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
    """Solve batches as a Celery worker, until stopped.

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
    """Check on this host's scheduler or worker.

    Exits with 0 if it is alive and able to work.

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
