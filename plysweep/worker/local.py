"""The local runner: a scheduler that keeps solver processes going on this machine.

They are plain subprocesses. Forking is unsafe on macOS and absent on Windows, and
`multiprocessing` would import the user's script again.
"""

import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
import warnings
from contextlib import suppress

from plysweep.errors import PlysweepError, PlysweepWarning
from plysweep.identity import SOLVER_VERSION
from plysweep.models import campaigns
from plysweep.models.batches import lose
from plysweep.models.heartbeats import forget, names_serving, sign_off, solver_id
from plysweep.models.postgres import connection_limit
from plysweep.models.store import Lock, Store
from plysweep.scheduler.supervision import Scheduler
from plysweep.worker.child import FATAL, READY, UNAVAILABLE

STARTING = "the solver is starting"
# A process takes seconds to start, so the first gets a moment to finish a small campaign alone.
SMALL = 1000  # scenarios
HEAD_START = 0.3  # seconds
MAX_FALSE_STARTS = 3

_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class Child:
    """One solver process, and a thread that passes on what it says."""

    def __init__(self, orders: dict[str, object], said: set[str]) -> None:
        self._said = said
        self.ready_at: float | None = None
        self.fatal: str | None = None
        self.refusal: str | None = None  # why it got no connection
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "plysweep.worker.child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            start_new_session=True,  # Ctrl-C is for the runner, which then ends us
            env={
                **os.environ,
                **dict.fromkeys(_ONE_THREAD, "1"),
                "PYTHONPATH": os.pathsep.join(map(str, sys.path)),
                "PYTHONIOENCODING": "utf-8",
            },
        )
        with suppress(OSError):  # it died at once, which the runner will notice
            print(json.dumps(orders), file=self.process.stdin, flush=True)
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def end(self) -> str:
        """Kill the process if it still runs, and say how it ended."""
        self.process.kill()
        status = self.process.wait()
        self._listener.join(timeout=5)
        with suppress(OSError), self.process:  # closes the pipes
            pass
        with suppress(ValueError):
            return f"its process was killed by {signal.Signals(-status).name}"
        return f"its process exited with status {status}"

    def _listen(self) -> None:
        for line in self.process.stdout or ():
            if line.startswith(READY):
                self.ready_at = time.monotonic()
            elif line.startswith(FATAL):
                self.fatal = json.loads(line.removeprefix(FATAL))
            elif line.startswith(UNAVAILABLE):
                self.refusal = json.loads(line.removeprefix(UNAVAILABLE))
            elif line not in self._said:  # all of them may say the same
                self._said.add(line)
                sys.stderr.write(line)


class LocalRunner(Scheduler):
    """Its processes cut their own batches; it replaces any that die. `left` scenarios remain."""

    def __init__(self, store: Store, campaign_pk: int, processes: int, left: int) -> None:
        super().__init__(store, campaign_pk)
        _check_version(store, campaign_pk)
        _check_connections(store)
        self._pk = campaign_pk
        self._processes = max(1, min(processes, left))
        self._is_small = left < SMALL
        self._said: set[str] = set()
        self._orders: dict[str, object] = {
            "url": store.secret_url,
            "name": self.name,
            "campaign_pk": campaign_pk,
            "processes": self._processes,
        }
        self._children: list[Child] = []
        self._first_ready: float | None = None
        self._false_starts = 0
        self._refusal: str | None = None
        self._refused_at = float("-inf")
        self._take_over_from_dead_runs()

    def hand_out(self) -> None:
        for child in list(self._children):
            self._first_ready = self._first_ready or child.ready_at
            if child.process.poll() is not None:
                self._bury(child)
        warm = self._first_ready and time.monotonic() > self._first_ready + HEAD_START
        wanted = 1 if self._is_small and not warm else self._processes
        # After a refusal, ask again for connections now and then, and soon if nothing is running.
        pause = 2 * self.timing.lease if self._children else min(1.0, self.timing.heartbeat)
        while len(self._children) < wanted and time.monotonic() > self._refused_at + pause:
            self._children.append(Child(self._orders, self._said))
        is_solving = any(child.ready_at for child in self._children)
        self.obstacle = None if is_solving else self._refusal or STARTING
        self.withdraw_lost(self._pk, queue_is_empty=True)  # left by a run that had a broker

    def close(self) -> None:
        for child in self._children:
            child.end()
        super().close()

    def _bury(self, child: Child) -> None:
        how = child.end()
        if child.fatal:
            raise PlysweepError(child.fatal)
        holder = solver_id(self.name, child.process.pid)
        with self.store.writing(Lock.SCHEDULE) as connection:
            lose(connection, how, holder=holder)
            forget(connection, id=holder)
        self._children.remove(child)
        if child.refusal:
            if not self._refusal:
                fewer = f"Going on with fewer than {self._processes} solver processes"
                said = fewer if self._processes > 1 else "The solver process has to wait"
                warnings.warn(f"{said}. {child.refusal}", PlysweepWarning, stacklevel=1)
            self._refusal, self._refused_at = child.refusal, time.monotonic()
            return
        self._false_starts = 0 if child.ready_at else self._false_starts + 1
        if self._false_starts >= MAX_FALSE_STARTS * self._processes:
            raise PlysweepError(f"The solver cannot start: {how}. Any reason is shown above.")

    def _take_over_from_dead_runs(self) -> None:
        """A run that was killed on this machine need not be waited for until its leases end."""
        with self.store.writing(Lock.SCHEDULE) as connection:
            for name in filter(_is_dead, names_serving(connection, self._pk)):
                sign_off(connection, name)


def _check_version(store: Store, campaign_pk: int) -> None:
    with store.reading() as connection:
        campaign = campaigns.first(connection, pk=campaign_pk)
    needed = campaign and campaign.solver_version
    if needed != SOLVER_VERSION:
        raise PlysweepError(
            f"The campaign needs solver version {needed}, and this plysweep has {SOLVER_VERSION}. "
            "Run its file to solve it anew with this one."
        )


def _check_connections(store: Store) -> None:
    with store.reading() as connection:
        if not store.is_sqlite and connection_limit(connection) == 1:
            raise PlysweepError(
                f"The database {store.safe_url} allows this role one connection, and a run needs "
                "two. Raise its CONNECTION LIMIT, or run into a SQLite file and `db merge` that."
            )


def _is_dead(name: str) -> bool:
    host, _, pid = name.rpartition(":")
    if host != socket.gethostname() or os.name != "posix":  # on Windows, signal 0 is no probe
        return False
    try:
        os.kill(int(pid), 0)
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False
