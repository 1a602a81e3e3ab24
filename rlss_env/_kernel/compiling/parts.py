"""Compiling inner functions only as parts of an entry point, which halves the compile time.

Numba optimises each function together with everything that it calls, and generates machine code for it. Only the entry
point's machine code is ever run, so this module skips that work for the other functions. It depends on Numba's
internals, so it is imported only for the releases that it has been tested with.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core.codegen import JITCodeLibrary

from rlss_env._kernel.compiling.indexing import ForwardIndexCompiler


class _NoEngine:
    """A wrapper of Numba's code generator that does not touch the execution engine."""

    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, name: str, environment: Any) -> None:
        pass


class _Part(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    def _get_module_for_linking(self) -> Any:
        """This function's LLVM module, linked with everything that it calls at any depth. Only entry points ask."""
        libraries: list[Any] = [self]
        for library in libraries:
            if isinstance(library, _Part):
                libraries += [each for each in dict.fromkeys(library._linking_libraries) if each not in libraries]
        module = self._final_module.clone()
        # Numba's own libraries come last, because the linker takes from them only what is already called.
        for library in sorted(libraries[1:], key=lambda each: not isinstance(each, _Part)):
            part = library._final_module if isinstance(library, _Part) else library._get_module_for_linking()
            module.link_in(part, preserve=True)
        for function in module.functions:
            if not function.is_declaration:
                function.linkage = "linkonce_odr"
        return module


class PartCompiler(ForwardIndexCompiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Part(_NoEngine(self.state.targetctx.codegen()), function.__qualname__)
        return super().compile_extra(function)


@contextmanager
def _without_waste() -> Iterator[None]:
    """Turn off two things that slow compilation down: garbage collection, and the `repr` of records.

    Numba creates many objects but little garbage, and it formats our large records for log messages that are disabled.
    """
    was_collecting, spelt_out = gc.isenabled(), numba.types.Record.__repr__
    gc.disable()
    numba.types.Record.__repr__ = lambda record: "Record"
    try:
        yield
    finally:
        numba.types.Record.__repr__ = spelt_out
        if was_collecting:
            gc.enable()


class _Whole(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """Optimise the entry point and its parts as one module.

        Nothing else calls the parts, so LLVM may change their signatures. Their loops are too short to unroll.
        """
        for function in self._final_module.functions:
            if function.linkage == llvm.Linkage.linkonce_odr:
                function.linkage = "internal"
        tuning = llvm.create_pipeline_tuning_options(speed_level=3)
        tuning.loop_unrolling = tuning.loop_interleaving = tuning.loop_vectorization = tuning.slp_vectorization = False
        builder = llvm.create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(self._final_module, builder)


class WholeCompiler(ForwardIndexCompiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Whole(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        with _without_waste():
            return super().compile_extra(function)
