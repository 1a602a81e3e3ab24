"""How kernel functions are compiled."""

import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import event
from numba.extending import intrinsic

from substructures import _rulebook

F = TypeVar("F", bound=Callable[..., Any])

# The kernel allocates nothing, so it runs without Numba's reference counting, which would cost most of its time.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


# Numba compiles a function anew for each width of integer, and for each constant, that it is called with.
as_int: Callable[[Any], int] = cast(Any, np.int64)

_SLOW_TO_COMPILE = {"advance": "kernel", "plan": "planner"}


class _Notice(event.Listener):
    def on_start(self, started: Any) -> None:
        function = started.data["dispatcher"].py_func
        if function.__module__.startswith(f"{__package__}.") and (part := _SLOW_TO_COMPILE.get(function.__name__)):
            print(f"RLSS is compiling its {part}. That takes about a minute, this once.", file=sys.stderr, flush=True)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Notice())


def jit(function: F) -> F:
    """Compile a function that only other kernel functions call."""
    return cast(F, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def leaf(function: F) -> F:
    """For a function so small and so hot that a call would cost more than its body."""
    return cast(F, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def inlined(function: F) -> F:
    """For a function with one caller and many callees, all of which Numba would otherwise optimise once more."""
    return cast(F, numba.njit(inline="always", **_OPTIONS)(function))


def entry_point(function: F) -> F:
    """Compile a function that Python calls, and cache it on disk with all that it calls."""
    # Numba's cache watches the entry point's own file alone. The name carries the rest into the cache's key.
    function.__qualname__ += f"_{_sources_digest(Path(function.__code__.co_filename).parent)}"
    return cast(F, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))


@intrinsic
def count_bits(_: Any, bits: Any) -> Any:
    """The set bits of a uint64, in one instruction."""
    return numba.int64(numba.uint64), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


@intrinsic
def prefetch(_: Any, record: Any, offset: Any) -> Any:
    """Have the processor fetch the cache line that is `offset` bytes into a record."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        first_byte, word = builder.bitcast(arguments[0], ir.IntType(8).as_pointer()), ir.IntType(32)
        address = builder.gep(first_byte, [arguments[1]])
        kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        for_reading, to_second_level, data = word(0), word(2), word(1)
        builder.call(function, [address, for_reading, to_second_level, data])

    return numba.void(record, numba.int64), emit


def _sources_digest(package: Path) -> str:
    kernel = Path(__file__).parent
    sources = [
        *sorted({*kernel.glob("*.py"), *package.glob("compiled_*.py")}),
        kernel.parent / "_scene" / "constraints.py",
        Path(_rulebook.__file__),
    ]
    checked = f"{numba.config.BOUNDSCHECK}".encode()
    return hashlib.sha256(checked + b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]
