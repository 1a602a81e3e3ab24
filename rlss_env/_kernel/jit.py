"""How kernel functions are compiled."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

# The kernel allocates nothing, so it runs without Numba's reference counting, which would cost most of its time.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def jit(function: F) -> F:
    """Compile a function that only other kernel functions call."""
    return cast(F, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: F) -> F:
    """For a function with one caller and many callees, all of which Numba would otherwise optimise once more."""
    return cast(F, numba.njit(inline="always", **_OPTIONS)(function))


def entry_point(function: F) -> F:
    """Compile a function that Python calls, and cache it on disk with all that it calls."""
    # Numba's cache watches the entry point's own file alone. The name carries the rest into the cache's key.
    function.__qualname__ += f"_{_sources_digest()}"
    return cast(F, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))


def _sources_digest() -> str:
    kernel = Path(__file__).parent
    sources = [*sorted(kernel.glob("*.py")), kernel.parent / "_scene" / "constraints.py"]
    checked = f"{numba.config.BOUNDSCHECK}".encode()
    return hashlib.sha256(checked + b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]
