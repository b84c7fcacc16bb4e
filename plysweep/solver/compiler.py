"""Compiling kernels, and where the machine code is kept.

Numba's own cache notices a change to a kernel's file but not to the files that it calls into, and
would then run old code. So the cache folder is named after a hash of the sources, and of the
kind of processor: machines that share a home folder compile once for each kind.
"""

import gc
import getpass
import inspect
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
from numba.extending import register_jitable
from platformdirs import user_cache_path

from plysweep.laminate import failure
from plysweep.laminate.buckling import closed_form, estimate
from plysweep.laminate.failure import envelope
from plysweep.solver import numba_internals, rules

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: results must not depend on the processor.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}

# Every file that compiled code can come from, or take a constant from.
_SOURCES = """
    laminate/lamination laminate/stiffness laminate/buckling/closed_form laminate/buckling/estimate
    laminate/failure/* solver/automaton solver/branch_and_bound/* solver/compiler solver/factors
    solver/lanes solver/laying solver/numba_internals solver/packed solver/rules solver/separation
    solver/signs solver/spt/algorithm solver/spt/sequence solver/terms
"""
_PLAIN = "solver/branch_and_bound/proof.py"  # holds no kernel


def _source_hash() -> str:
    package = Path(__file__).parents[1]
    machine = (numba.__version__, sys.version, numba_internals.processor())
    text = blake2b(ascii(machine).encode(), digest_size=8)
    for pattern in _SOURCES.split():
        for source in sorted(set(package.glob(f"{pattern}.py")) - {package / _PLAIN}):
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


CACHE = None if numba.config.DISABLE_JIT else _cache_folder()  # type: ignore[attr-defined]


class _Notice(event.Listener):
    """Explains the wait, once."""

    given = False

    def on_start(self, _event: object) -> None:
        if not self.given:
            self.given = True
            text = "Compiling the solver for this machine. This takes 20 to 30 seconds, once."
            print(text, file=sys.stderr, flush=True)

    def on_end(self, _event: object) -> None:
        pass


_NOTICE = _Notice()


@contextmanager
def first_use() -> Iterator[bool]:
    """Wrap the first calls of all the kernels. Of many processes that start at once, one compiles.

    Gives whether this is that one, and has a cache to fill.
    """
    if CACHE is None or (CACHE / "ready").exists():
        yield False
        return
    lock = FileLock(CACHE / "lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        _NOTICE.on_start(None)
        lock.acquire()
    try:
        yield not (CACHE / "ready").exists()
        (CACHE / "ready").touch()
    finally:
        lock.release()


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """The garbage collector would otherwise take a fifth of the time to compile."""
    usual = gc.get_threshold()
    gc.set_threshold(max(usual[0], 200_000))
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def kernel(function: Function, **options: Any) -> Function:
    """Compile a function that Python calls, on its first call. It is cached, and releases the GIL.

    Typing the arguments would cost more than most calls do, so it is done once. Every call must
    pass the types of the first: contiguous arrays, and floats where floats are due.
    """
    dispatcher = numba.njit(
        nogil=True, pipeline_class=numba_internals.KernelCompiler, **_OPTIONS, **options
    )(function)
    if dispatcher is function:  # under NUMBA_DISABLE_JIT
        return function
    if CACHE:
        numba_internals.cache_in(CACHE, dispatcher)
    entry = None

    def call(*arguments: Any) -> Any:
        nonlocal entry
        if entry is None:
            with event.install_listener("numba:compile", _NOTICE), _seldom_collecting():
                entry = dispatcher.compile(tuple(map(numba.typeof, arguments)))
        return entry(*arguments)

    return cast(Function, call)


def in_place_kernel(function: Function) -> Function:
    """Like `kernel`, for a function that makes no arrays."""
    return kernel(function, **numba_internals.NO_ARRAYS_MADE)


def routine(function: Function, **options: Any) -> Function:
    """Compile a function that only kernels call."""
    return register_jitable(pipeline_class=numba_internals.RoutineCompiler, **_OPTIONS, **options)(
        function
    )


def in_place(function: Function) -> Function:
    """Like `routine`, for a function that makes no arrays and returns no view."""
    return routine(function, **numba_internals.NO_ARRAYS_MADE)


# The mechanics that `analyze` runs as plain Python, and the kernels as machine code.
_SHARED: set[Callable[..., Any]] = {
    *failure.LOOK_UP,
    failure.exposure,
    rules.may_touch,
    *[
        function
        for module in (closed_form, estimate, envelope, *failure.CRITERIA.values())
        for function in vars(module).values()
        if inspect.isfunction(function) and function.__module__ == module.__name__
    ],
}
for _function in _SHARED:
    in_place(_function)
