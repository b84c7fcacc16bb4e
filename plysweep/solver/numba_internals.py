"""Everything that we use of numba's private parts. pyproject.toml bounds its version for this."""

from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from numba.core import caching, codegen, compiler
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

# Without reference counting, which otherwise costs more than the small functions of the search do.
NO_ARRAYS_MADE = {"_nrt": False}


def processor() -> tuple[str, ...]:
    """The key by which numba tells machine code apart: system, processor and its features."""
    return tuple(cpu_target.target_context.codegen().magic_tuple())


def cache_in(folder: Path, dispatcher: Any) -> None:
    """Keep a kernel's machine code in `folder`, whatever the path and the date of its source."""

    def locate(function: Callable[..., Any], _file: str) -> SimpleNamespace:
        return SimpleNamespace(
            ensure_cache_path=lambda: folder.mkdir(parents=True, exist_ok=True),
            get_cache_path=lambda: str(folder),
            get_source_stamp=lambda: 0,
            get_disambiguator=lambda: str(function.__code__.co_firstlineno),
        )

    class Files(caching.CompileResultCacheImpl):
        _locator_classes: Any = (SimpleNamespace(from_function=locate),)

    class Cache(caching.FunctionCache):
        _impl_class = Files

        def load_overload(self, signature: Any, context: Any) -> Any:
            """Without first importing all that numba can compile, which takes longer than this."""
            rtsys.initialize(context)
            return self._load_overload(signature, context)

    dispatcher._cache = Cache(dispatcher.py_func)


class _Unfinished(codegen.JITCodeLibrary):
    """Code that is only linked into its callers, so it needs no machine code of its own."""

    codegen = SimpleNamespace(set_env=lambda *_: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class LinkOnly(compiler.Compiler):
    """For functions that only kernels call.

    numba would optimise each together with all that it calls, and so go over the innermost
    functions once for every level above them. This leaves that to the kernel, once.
    """

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _Unfinished(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)
