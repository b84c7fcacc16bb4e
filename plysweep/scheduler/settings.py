"""Timings and identities, from the environment. docs/operations.md lists the variables."""

import getpass
import os
import socket
from typing import NamedTuple, Self

from plysweep.errors import InputError


class Timing(NamedTuple):
    """In seconds. Each process may have its own: leases are stored as deadlines."""

    lease: float
    batch: float

    @classmethod
    def from_environment(cls) -> Self:
        return cls(
            lease=_seconds("PLYSWEEP_LEASE_SECONDS", default=30, least=1),
            batch=_seconds("PLYSWEEP_BATCH_SECONDS", default=2, least=0.01),
        )

    @property
    def heartbeat(self) -> float:
        return self.lease / 6

    @property
    def poll(self) -> float:
        return min(0.2, max(0.02, self.batch / 4))


def _seconds(name: str, default: float, least: float) -> float:
    text = os.environ.get(name) or str(default)
    try:
        if least <= float(text) <= 86400:
            return float(text)
    except ValueError:
        pass
    raise InputError(f"{name} is {text!r}: give seconds from {least} to 86400, or unset it.")


def current_user() -> str:
    """Who owns the campaigns that this process records."""
    try:
        return os.environ.get("PLYSWEEP_USER") or getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return "unknown"


def process_name() -> str:
    """How `status` and the logs name this command."""
    return f"{socket.gethostname()}:{os.getpid()}"


def process_count(jobs: int | None) -> int:
    """How many solver processes to run: `jobs`, or else one for each core that we may use."""
    if jobs is None:
        allowed = getattr(os, "sched_getaffinity", None)
        return len(allowed(0)) if allowed else os.cpu_count() or 1
    if not isinstance(jobs, int) or not 1 <= jobs <= 1024:
        raise InputError(f"jobs is {jobs!r}: give a whole number from 1 to 1024.")
    return jobs
