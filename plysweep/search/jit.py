"""Compiling kernels, and where the machine code is kept.

Numba's own cache notices a change to a kernel's file but not to the files that it calls into, and
would then run old code. So the cache folder is named after a hash of all the sources, and of the
kind of processor: machines that share a home folder compile once for each kind.
"""

import getpass
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from hashlib import blake2b
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock, Timeout
from numba.core import event
from numba.core.registry import cpu_target
from numba.extending import register_jitable
from platformdirs import user_cache_path

from plysweep.laminate import modes, strength
from plysweep.search import rules

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: results must not depend on the processor.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}


def _source_hash() -> str:
    package = Path(__file__).parents[1]
    # The key by which numba tells machine code apart: system, processor and its features.
    processor = cpu_target.target_context.codegen().magic_tuple()
    text = blake2b(
        ascii((numba.__version__, sys.version, package, processor)).encode(), digest_size=8
    )
    shared = [package / "laminate" / f"{name}.py" for name in ("modes", "stiffness", "strength")]
    for source in [*shared, *sorted((package / "search").rglob("*.py"))]:
        text.update(source.read_bytes())
    return text.hexdigest()


def _homes() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen) / "plysweep"
    yield user_cache_path("plysweep")
    with suppress(OSError, KeyError):
        user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
        shared = Path(tempfile.gettempdir()) / f"plysweep-{user}"
        shared.mkdir(mode=0o700, exist_ok=True)
        # The cache is code that we run, so it must not be a folder that someone else made.
        if not hasattr(os, "getuid") or shared.lstat().st_uid == os.getuid():
            yield shared


def _cache_folder() -> Path | None:
    for home in _homes():
        with suppress(OSError):
            folder = home / f"kernels-{_source_hash()}"
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


CACHE = _cache_folder()


class _Notice(event.Listener):
    """Explains the wait, once."""

    given = False

    def on_start(self, _event: object) -> None:
        if not self.given:
            self.given = True
            text = "Compiling the solver for this machine. This takes about a minute, once."
            print(text, file=sys.stderr, flush=True)

    def on_end(self, _event: object) -> None:
        pass


@contextmanager
def first_use() -> Iterator[None]:
    """Wrap the first calls of the kernels. Of many processes that start at once, one compiles."""
    notice = _Notice()
    with event.install_listener("numba:compile", notice):
        if CACHE is None or (CACHE / "ready").exists():
            yield
            return
        lock = FileLock(CACHE / "lock")
        try:
            lock.acquire(blocking=False)
        except Timeout:
            notice.on_start(None)
            lock.acquire()
        try:
            yield
            (CACHE / "ready").touch()
        finally:
            lock.release()


def kernel(function: Function, **options: Any) -> Function:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    before = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = str(CACHE)  # type: ignore[attr-defined]
    try:
        compiler = numba.njit(cache=bool(CACHE), nogil=True, **_OPTIONS, **options)
        return cast(Function, compiler(function))
    finally:
        numba.config.CACHE_DIR = before  # type: ignore[attr-defined]


def in_place_kernel(function: Function) -> Function:
    """Like `kernel`, for a function that makes no arrays."""
    return kernel(function, _nrt=False)


def routine(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return register_jitable(**_OPTIONS)(function)


def in_place(function: Function) -> Function:
    """Like `routine`, for a function that makes no arrays: it runs without reference counting."""
    return register_jitable(_nrt=False, **_OPTIONS)(function)


for _shared in (
    modes.half_wave_range,
    modes.mode_plane,
    modes.mode_planes,
    rules.may_touch,
    strength.exposure,
    strength.ply_strain,
    strength.tsai_wu_gradient,
):
    in_place(_shared)
