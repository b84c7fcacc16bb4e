"""Blending's kernels are cached apart from the search's, and compiled only when it first runs."""

from hashlib import blake2b
from pathlib import Path
from typing import Any, cast

import numba

from plysweep.solver import compiler
from plysweep.solver.automaton import Ints
from plysweep.solver.compiler import Function
from plysweep.solver.numba_internals import NO_ARRAYS_MADE, KernelCompiler, cache_in

_SOURCES = (
    *("kernels", "structure", "laminates", "thin_layups"),
    *("guide", "guide_moves", "patches", "patch_moves"),
)
_MULTIPLIER = 1_791_398_085  # of Marsaglia's multiply-with-carry generator
_LOW_BITS = 2**32 - 1


def _cache_folder() -> Path | None:
    """Inside that of the search, whose name covers the code that the two share."""
    sources = b"".join(Path(__file__).with_name(f"{name}.py").read_bytes() for name in _SOURCES)
    name = f"blend-{blake2b(sources, digest_size=8).hexdigest()}"
    return compiler.CACHE / name if compiler.CACHE else None


CACHE = _cache_folder()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, that makes no arrays and that releases the GIL."""
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", **NO_ARRAYS_MADE}
    compiled = numba.njit(pipeline_class=KernelCompiler, **options)(function)
    if CACHE and compiled is not function:  # it is the same under NUMBA_DISABLE_JIT
        cache_in(CACHE, compiled)
    return cast(Function, compiled)


def is_compiled() -> bool:
    return CACHE is not None and any(CACHE.glob("guide.*"))


def inlined(function: Function) -> Function:
    """As `compiler.in_place`, for a function whose many arrays cost more to pass than to use."""
    return compiler.routine(function, forceinline=True, **NO_ARRAYS_MADE)


@inlined
def below(seed: Ints, limit: int) -> int:
    """A random whole number from 0 to `limit` - 1, where that is under 2³¹. Moves `seed` on."""
    seed[0] = _MULTIPLIER * (seed[0] & _LOW_BITS) + (seed[0] >> 32)
    return ((seed[0] & _LOW_BITS) * limit) >> 32


@inlined
def chance(seed: Ints) -> float:
    """A random number between 0 and 1, and neither of them."""
    return (below(seed, 2**30) + 0.5) / 2**30
