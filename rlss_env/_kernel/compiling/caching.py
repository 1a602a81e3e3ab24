"""Caching compiled code on disk. Numba puts it beside the sources, or else in the user's cache folder."""

import hashlib
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba

import rewards
import substructures
from rlss_env._kernel.compiling.versions import IS_TRIED

_KERNEL = Path(__file__).parents[1]
# The compiled code contains constants from these files.
_CONSTANTS = (_KERNEL.parent / "_scene/constraints.py", Path(substructures.__file__).parent / "_rules/rule_book.py")
# What the compiled code of a package takes from elsewhere, besides the kernel.
_BORROWED = {
    "_design": (
        _KERNEL.parent / "_posing/compiled/describing.py",
        _KERNEL.parent / "_posing/compiled/records.py",
        *(Path(rewards.__file__).parent / f"_{name}.py" for name in ("guidelines", "goals", "critic")),
    ),
    "_mdp": (Path(rewards.__file__).parent / "_tiered.py",),
}


def watched_sources(package: Path) -> list[Path]:
    """The files in which an edit invalidates the compiled code of this folder.

    A folder outside the kernel has its own files watched only if it is named `compiled`.
    """
    own = package.glob("*.py") if package.name == "compiled" else ()
    return [*sorted({*_KERNEL.rglob("*.py"), *own}), *_CONSTANTS, *_BORROWED.get(package.parent.name, ())]


@cache
def _digest(package: Path) -> str:
    compiler = f"{numba.__version__} {sys.version_info[:2]} {numba.config.BOUNDSCHECK}".encode()
    return hashlib.sha256(compiler + b"".join(path.read_bytes() for path in watched_sources(package))).hexdigest()[:12]


@contextmanager
def _first_compilation(dispatcher: Any, name: str | None) -> Iterator[None]:
    """If nothing is cached yet, tell the user, and let one process compile while the others wait for its result."""
    folder, key = dispatcher.stats.cache_path, dispatcher.py_func.__qualname__
    with ExitStack() as held:
        if name and not (folder and any(Path(folder).glob(f"*.{key}-*.nbc"))):
            once = ", this once." if folder else ". Set NUMBA_CACHE_DIR to a folder that it may write, to keep it."
            print(f"RLSS is compiling its {name}. That takes up to a minute{once}", file=sys.stderr, flush=True)
            if folder:
                from filelock import FileLock

                # Some file systems have no locks. Each process then compiles, and any one result is kept.
                with suppress(OSError, NotImplementedError):
                    held.enter_context(FileLock(Path(folder) / f"{key}.lock"))
        yield


def _refuse_to_interpret(*_: Any) -> None:
    raise substructures.InputError("NUMBA_DISABLE_JIT is set, and RLSS's kernel runs only when compiled. Unset it.")


def cached(function: Any, options: dict[str, Any], name: str | None) -> Any:
    if numba.config.DISABLE_JIT:
        return _refuse_to_interpret
    # Numba's cache watches only the function's own file. The name is part of the cache's key, so a digest in the name
    # makes it watch the files of everything that the function calls.
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename).parent)}"
    try:
        dispatcher = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # No folder can be written.
        dispatcher = numba.njit(**options)(function)
    if not IS_TRIED:
        return dispatcher
    compile_or_load = dispatcher.compile

    def compile_once(signature: Any) -> Any:
        with _first_compilation(dispatcher, name):
            try:
                return compile_or_load(signature)
            except OSError:
                # On a full disk the result cannot be saved. It is still in memory, so the second call finds it.
                return compile_or_load(signature)

    dispatcher.compile = compile_once
    return dispatcher
