"""Timings, identities and cores, from the environment. docs/operations.md lists the variables."""

import getpass
import os
import re
import socket
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from math import ceil
from pathlib import Path
from typing import NamedTuple, Self

from plysweep.errors import InputError

# Every variable that Celery, kombu or billiard would act on. Some are read on import.
_CELERY_VARIABLE = re.compile(
    r"(CELERY|C|KOMBU|MP|_MP_FORK)_.*|DJANGO_SETTINGS_MODULE|FORKED_BY_MULTIPROCESSING"
    r"|REMAP_SIGTERM|AUTOSCALE_KEEPALIVE|PICKLE_PROTOCOL|TIMER_DEBUG|USE_FAST_LOCALS"
)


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


def drop_celery_variables() -> None:
    """They are meant for another program, and would outrank our settings. Call it first."""
    for name in list(filter(_CELERY_VARIABLE.fullmatch, os.environ)):
        del os.environ[name]


_login_name = cache(getpass.getuser)  # it may read a file, or ask a directory server


def current_user() -> str:
    """Who owns the campaigns that this process records."""
    try:
        return os.environ.get("PLYSWEEP_USER") or _login_name()
    except (KeyError, OSError):  # a container's user may have no name
        return "unknown"


def process_name() -> str:
    """How `status` and the logs name this command."""
    return f"{socket.gethostname()}:{os.getpid()}"


def process_count(jobs: int | None) -> int:
    """How many solver processes to run: `jobs`, or else one for each core that we may use."""
    if jobs is None:
        allowed = getattr(os, "sched_getaffinity", None)
        return min([len(allowed(0)) if allowed else os.cpu_count() or 1, *cpu_quotas()])
    if not isinstance(jobs, int) or not 1 <= jobs <= 1024:
        raise InputError(f"jobs is {jobs!r}: give a whole number from 1 to 1024.")
    return jobs


def cpu_quotas(process: Path = Path("/proc/self")) -> Iterator[int]:
    """The CPU quota of each Linux control group that holds this process, in cores, rounded up."""
    for group in _control_groups(process):
        for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # v2, v1
            with suppress(OSError, ValueError):  # with no quota, v2 says "max" and v1 says -1
                text = " ".join((group / name).read_text() for name in files)
                quota, period = map(int, text.split())
                if quota > 0:
                    yield ceil(quota / period)


def _control_groups(process: Path) -> Iterator[Path]:
    """The folders of the process's groups that can limit CPU time, and of those above them."""
    with suppress(OSError, ValueError):  # not Linux
        memberships = os.fsdecode((process / "cgroup").read_bytes()).splitlines()
        mounts = os.fsdecode((process / "mountinfo").read_bytes()).splitlines()
        for _, controllers, path in (line.split(":", 2) for line in memberships):
            if controllers and "cpu" not in controllers.split(","):
                continue
            for fields in (line.split(" ") for line in mounts):
                kind, options = fields[-3], fields[-1].split(",")
                if (kind == "cgroup" and "cpu" in options) if controllers else kind == "cgroup2":
                    # A container mounts only its own part of the tree, from `root` down.
                    root, folder, group = fields[3], Path(fields[4]), Path(path)
                    below = group.relative_to(root) if group.is_relative_to(root) else Path()
                    yield from (folder / each for each in (below, *below.parents))
