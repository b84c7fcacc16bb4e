"""Redis and Celery. The broker carries only batch keys, and may lose them all."""

import os
import re
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any
from urllib.parse import quote, unquote, urlsplit
from uuid import uuid4

from plysweep.errors import InputError, PlysweepError
from plysweep.models.store import Store

TASK = "plysweep.solve_batch"
_KEEPALIVE = {"TCP_KEEPIDLE": 10, "TCP_KEEPINTVL": 5, "TCP_KEEPCNT": 3, "TCP_USER_TIMEOUT": 25_000}
TRANSPORT_OPTIONS = {
    "socket_timeout": 10,
    "socket_connect_timeout": 5,
    "socket_keepalive": True,
    "socket_keepalive_options": {
        getattr(socket, name): value for name, value in _KEEPALIVE.items() if hasattr(socket, name)
    },
    # SQL leases recover lost work. Kombu's own record in Redis would add nothing, and a failure
    # to update it costs the worker that prefetch slot for good.
    "ack_emulation": False,
}

_FORM = "write redis://HOST:PORT/0, or redis://:PASSWORD@HOST:PORT/0 (rediss:// for TLS)"
# The login runs to the last @, so that a password may hold any character.
_SERVER_URL = r"(rediss?)://(?:(.*)@)?((?:[\w.-]*|\[[\w:.%]+\])(?::\d*)?(?:/\d*)?)(\?[^@#;]*)?"
_SOCKET_URL = r"(redis\+socket)://(?:(?!/)(.*)@)?(/[^?#;]+)(\?[^@#;]*)?"
# Options that kombu would drop without a word, or fail on as if Redis were down.
_UNREAD_OF_SERVER = r"[?&](?!(ssl_\w+|credential_provider|connect_timeout|heartbeat)=|$)"
_UNREAD_OF_SOCKET = r"[?&]db="

ACL = "~plysweep.* +@connection +select +multi +exec +llen +lpush +rpush +brpop"
# What to do about each of Redis's refusals, by a pattern of its text.
_REMEDIES = {
    r"cluster|\bslot\b|moved": "It runs in cluster mode, which Celery cannot use: name a Redis "
    "with `cluster-enabled no`",
    r"read ?only|masterdown": "It is a read-only replica: name its primary",
    r"maxmemory": "Its memory is full: raise `maxmemory`, free some, or name another Redis",
    r"permission|without multi": f"Its user needs the rights `{ACL}`: grant them, or name another",
    r"misconf|noreplicas": "It refuses writes: repair its disk or its replicas, or name another",
    r"unknown command": "It lacks a command that Celery needs: name a plain Redis, 6 or later,",
}


class BrokerError(PlysweepError):
    """Redis is out of reach or cannot carry batches, which may pass by itself."""


def broker_url(given: str | None) -> str | None:
    """`given`, or else PLYSWEEP_BROKER, with its login escaped. None or empty means no broker."""
    url = (os.environ.get("PLYSWEEP_BROKER", "") if given is None else given).strip()
    if not url:
        return None
    if not url.startswith(("redis://", "rediss://", "redis+socket://")):
        raise InputError(f"The broker must be a Redis URL: {_FORM}.")
    if re.search(r";rediss?://", url):
        raise InputError(f"The broker must be one server, not a list: {_FORM}.")
    if match := re.fullmatch(_SERVER_URL, url, re.S) or re.fullmatch(_SOCKET_URL, url, re.S):
        scheme, login, place, query = match.groups("")
        if re.search(_UNREAD_OF_SOCKET if "socket" in scheme else _UNREAD_OF_SERVER, query):
            raise InputError(
                "The broker URL has an option after ? that Celery does not read. Write a database "
                "as HOST:PORT/3, or for a socket as ?virtual_host=3, and TLS as rediss://."
            )
        if scheme == "rediss" and "ssl_cert_reqs" not in query:  # kombu would check nothing
            query += f"{'&' if query else '?'}ssl_cert_reqs=required"
        with suppress(ValueError):
            if urlsplit(f"//{place}").port != 0 and "password" not in query.lower():
                login = ":".join(map(_escaped, login.split(":", 1)))
                return f"{scheme}://{login and f'{login}@'}{place}{query}"
    raise InputError(f"The broker URL cannot be read: {_FORM}.")


def _escaped(text: str) -> str:
    """Kombu cuts a URL at `;`, and urllib at `/`, `?`, `#` and `[`, and both then print a piece."""
    with suppress(UnicodeDecodeError):  # as in "50%fat", whose % is no escape
        text = unquote(text, errors="strict")
    return quote(text, safe="", errors="surrogateescape")


def require_broker(given: str | None) -> str:
    if url := broker_url(given):
        return url
    raise InputError(
        f"This command needs a broker in --broker or PLYSWEEP_BROKER: {_FORM}. "
        "To solve on this machine alone, use `plysweep run`."
    )


def queue_prefix(store: Store) -> str:
    """With a solver version added, it names a queue that only the right workers listen to."""
    return f"plysweep.{store.installation_id()}.v"


class Broker:
    """A connection to Redis, given a `broker_url`. Making one checks that it can carry batches.

    It sends through kombu, Celery's transport. A Celery app would obey the CELERY_ variables and
    the signal handlers of whichever program calls us.
    """

    def __init__(self, url: str) -> None:
        parts = urlsplit(url)
        self.secret_url = url
        self.safe_url = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"
        self._connection: Any = None
        self.check()

    def check(self) -> None:
        """Raise `BrokerError` unless Redis takes the commands that carry a batch.

        They form one transaction, so nothing is left behind. A queue is several keys, which a
        cluster will not serve together, so the trial has two.
        """
        keys = ["plysweep.check", "plysweep.check.other"]
        with self._connected() as connection, connection.default_channel.client.pipeline() as trial:
            trial.lpush(keys[0], "").llen(keys[1]).brpop(keys, 1).ping().execute()

    def length(self, queue: str) -> int:
        with self._connected() as connection:
            return int(connection.default_channel.queue_declare(queue).message_count)

    def send(self, queue: str, batch_pk: int) -> None:
        """Queue a task, in version 2 of Celery's message protocol."""
        with self._connected() as connection:
            connection.Producer().publish(
                ([batch_pk], {}, {}),  # arguments, keywords, and tasks to follow
                headers={"lang": "py", "task": TASK, "id": str(uuid4())},
                routing_key=queue,
                serializer="json",
            )

    def close(self) -> None:
        connection, self._connection = self._connection, None
        if connection is not None:
            with suppress(Exception):  # it may be broken already
                connection.release()

    @contextmanager
    def _connected(self) -> Iterator[Any]:
        from kombu import Connection

        try:
            if self._connection is None:
                options = {**TRANSPORT_OPTIONS, "max_retries": 0}
                self._connection = Connection(self.secret_url, transport_options=options)
                self._connection.ensure_connection(max_retries=0)
            yield self._connection
        except Exception as error:  # kombu, amqp and redis each have their own
            self.close()
            raise BrokerError(f"The broker {self.safe_url} {_explain(error)}") from None


def without_arguments(text: str) -> str:
    """Redis repeats the arguments of a command that it does not know, even a password."""
    return text.partition(", with args beginning with")[0]


def _explain(error: Exception) -> str:
    said = without_arguments(str(error)).rpartition("caused error: ")[2].rstrip(". ")
    where = "in --broker or PLYSWEEP_BROKER."
    if "connecting to" not in said:  # that names the host, which may be called anything
        for pattern, remedy in _REMEDIES.items():
            if re.search(pattern, f"{type(error).__name__} {said}", re.I):
                return f"cannot carry work ({said}). {remedy} {where}"
    return (
        f"cannot be reached ({said}). Check that Redis is running, and the address and password "
        f"(with % written as %25) {where}"
    )
