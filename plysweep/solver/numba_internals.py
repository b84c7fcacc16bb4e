"""Everything that we use of numba's private parts. pyproject.toml bounds its version for this."""

from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from llvmlite import binding as llvm
from numba.core import caching, codegen, compiler
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

# Without reference counting, which otherwise costs more than the small functions of the search do.
NO_ARRAYS_MADE = {"_nrt": False}
_SPEED_LEVEL = 2  # as in -O2
_UNUSED_PASSES = ("with_lifting", "inline_closure_likes", "nopython_rewrites")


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


class _Library(codegen.JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """Not yet. numba would optimise each function three times, and `_Whole` does it once."""
        module.data_layout = self._codegen._data_layout


class _Whole(_Library):
    """A kernel, with all that it calls."""

    def finalize(self) -> None:
        self._linking_libraries = _callers_first(self._linking_libraries)
        super().finalize()

    def _optimize_final_module(self) -> None:
        # Once nothing else can call a routine, LLVM drops its unused arguments and error checks.
        for function in self._final_module.functions:
            if function.linkage == llvm.Linkage.linkonce_odr:
                function.linkage = "internal"
        options = llvm.create_pipeline_tuning_options(speed_level=_SPEED_LEVEL)
        # Our loops are too short to gain by these, which are slow to compile: see `lanes`.
        options.loop_vectorization = options.slp_vectorization = options.loop_unrolling = False
        passes = llvm.create_pass_builder(self._codegen._tm, options)
        passes.getModulePassManager().run(self._final_module, passes)


class _Part(_Library):
    """Code that is only linked into kernels, so it needs no machine code of its own."""

    codegen = SimpleNamespace(set_env=lambda *_: None)

    def finalize(self) -> None:
        self._linking_libraries = _callers_first(self._linking_libraries)
        self._finalized = True


def _callers_first(libraries: list[Any]) -> list[Any]:
    """These and all that they call, once each. The linker drops a part that nothing calls yet."""
    called = [
        each
        for library in libraries
        for each in (library, *(library._linking_libraries if isinstance(library, _Part) else ()))
    ]
    return list(dict.fromkeys(reversed(called)))[::-1]


class KernelCompiler(compiler.Compiler):
    """numba's own, less the passes for array expressions and closures, of which we have none."""

    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [each for each in pipeline.passes if each[0].name() not in _UNUSED_PASSES]
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = self._library(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)

    def _library(self, *arguments: Any) -> Any:
        library = _Whole(*arguments)
        library.enable_object_caching()
        return library


class RoutineCompiler(KernelCompiler):
    """For functions that only kernels call.

    numba would link and optimise each together with all that it calls, and so go over the innermost
    functions once for every level above them. This leaves that to the kernel, once.
    """

    def _library(self, *arguments: Any) -> Any:
        return _Part(*arguments)
