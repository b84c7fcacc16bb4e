"""Redis and Celery. The broker carries only batch keys, and may lose them all."""

import os
import re
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any
from urllib.parse import urlsplit

from sqlalchemy import select

from plysweep.errors import InputError, PlysweepError
from plysweep.models.store import Store
from plysweep.models.tables import installation
from plysweep.models.urls import ESCAPE_HINT

TASK = "plysweep.solve_batch"
_KEEPALIVE = {"TCP_KEEPIDLE": 10, "TCP_KEEPINTVL": 5, "TCP_KEEPCNT": 3, "TCP_USER_TIMEOUT": 25_000}
_FORM = "write redis://HOST:PORT/0, or redis://:PASSWORD@HOST:PORT/0 (rediss:// for TLS)"


class BrokerError(PlysweepError):
    """Redis is out of reach, which may pass by itself."""


def broker_url(given: str | None) -> str | None:
    """`given`, or else PLYSWEEP_BROKER. None means no broker; so does an empty `given`."""
    url = (os.environ.get("PLYSWEEP_BROKER", "") if given is None else given).strip()
    if not url:
        return None
    if not url.startswith(("redis://", "rediss://", "redis+socket://")):
        raise InputError(f"The broker must be a Redis URL: {_FORM}.")
    with suppress(ValueError):
        parts = urlsplit(url)
        has_place = parts.scheme == "redis+socket" or re.fullmatch(r"/?\d*", parts.path)
        if (
            has_place
            and parts.port != 0
            and not parts.fragment
            and not re.search("@|password", parts.query)
        ):
            return url
    raise InputError(f"The broker URL cannot be read: {_FORM}; {ESCAPE_HINT}.")


def require_broker(given: str | None) -> str:
    if url := broker_url(given):
        return url
    raise InputError(
        f"This command needs a broker in --broker or PLYSWEEP_BROKER: {_FORM}. "
        "To solve on this machine alone, use `plysweep run`."
    )


def queue_prefix(store: Store) -> str:
    """With a solver version added, it names a queue that only the right workers listen to."""
    with store.reading() as connection:
        return f"plysweep.{connection.scalar(select(installation.c.id))}.v"


def celery_app(url: str) -> Any:
    from celery import Celery

    if url.startswith("rediss://") and "ssl_cert_reqs" not in url:  # Celery would check nothing
        url += f"{'&' if '?' in url else '?'}ssl_cert_reqs=required"
    app = Celery("plysweep", set_as_current=False)
    app.conf.update(
        broker_read_url=url,  # these two, unlike broker_url, outrank a stray CELERY_BROKER_URL
        broker_write_url=url,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        broker_transport_options={
            "socket_timeout": 10,
            "socket_connect_timeout": 5,
            "socket_keepalive": True,
            "socket_keepalive_options": {
                getattr(socket, name): value
                for name, value in _KEEPALIVE.items()
                if hasattr(socket, name)
            },
            # SQL leases recover lost work. Kombu's own record in Redis would add nothing, and a
            # failure to update it costs the worker that prefetch slot for good.
            "ack_emulation": False,
        },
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


class Broker:
    """The sending end. Making one checks that Redis answers."""

    def __init__(self, url: str) -> None:
        parts = urlsplit(url)
        self.safe_url = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"
        self.app = celery_app(url)
        self._connection: Any = None
        with self._connected():
            pass

    def length(self, queue: str) -> int:
        with self._connected() as connection:
            return int(connection.default_channel.queue_declare(queue).message_count)

    def send(self, queue: str, batch_pk: int) -> None:
        with self._connected() as connection:
            self.app.send_task(
                TASK,
                [batch_pk],
                queue=queue,
                connection=connection,
                retry=False,
                ignore_result=True,
            )

    def close(self) -> None:
        connection, self._connection = self._connection, None
        if connection is not None:
            with suppress(Exception):  # it may be broken already
                connection.release()

    @contextmanager
    def _connected(self) -> Iterator[Any]:
        try:
            if self._connection is None:
                self._connection = self.app.connection_for_write(
                    transport_options={"max_retries": 0}
                )
                self._connection.ensure_connection(max_retries=0)
            yield self._connection
        except Exception as error:  # Celery, kombu, amqp and redis each have their own
            self.close()
            raise BrokerError(
                f"The broker {self.safe_url} cannot be reached ({str(error).rstrip('.')}). Check "
                "that Redis is running, and the address and password in --broker or "
                "PLYSWEEP_BROKER."
            ) from None
