"""How kernel functions are compiled."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

import numba
import numpy as np

from rlss_env._kernel.compiling.caching import cached
from rlss_env._kernel.compiling.versions import IS_TRIED

F = TypeVar("F", bound=Callable[..., Any])

_PART: dict[str, Any] = {"error_model": "numpy"}
_WHOLE: dict[str, Any] = {"error_model": "numpy", "nogil": True}
if IS_TRIED:
    from rlss_env._kernel.compiling.parts import PartCompiler, WholeCompiler

    # The kernel allocates nothing, so it runs without Numba's reference counting, which would cost most of its time.
    _LEAN = {"_nrt": False, "no_cfunc_wrapper": True}
    _PART |= _LEAN | {"no_cpython_wrapper": True, "pipeline_class": PartCompiler}
    _WHOLE |= _LEAN | {"pipeline_class": WholeCompiler}

# Numba compiles a function anew for each width of integer, and for each constant, that it is called with.
as_int: Callable[[Any], int] = cast(Any, np.int64)


def jit(function: F) -> F:
    """Compile a function that only other kernel functions call."""
    return cast(F, numba.njit(**_PART)(function))


def leaf(function: F) -> F:
    """Like `jit`, but always inlined. It is for a function so small and so hot that a call costs more than its body."""
    return cast(F, numba.njit(forceinline=True, **_PART)(function))


def entry_point(name: str | None = None) -> Callable[[F], F]:
    """Compile a function that Python calls, and cache it on disk.

    Give a `name` if it compiles slowly. The user is then told what is being compiled.
    """
    return partial(cached, options=_WHOLE, name=name)
