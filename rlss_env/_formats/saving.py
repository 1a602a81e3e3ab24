"""Writing parsed houses as they are: to a file each, or to one stream of JSON lines."""

import gzip
import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import msgspec

from rlss_env._formats.sources import is_stream
from substructures._files import InputError, write_atomically, writing_atomically

# zlib's own default. Python's is 9, which takes far longer and saves little.
_GZIP_LEVEL = 6


def write_house_json(data: dict[str, Any], path: Path) -> None:
    """Write atomically, keeping every key, their order and the types of numbers."""
    write_atomically(path, _line(data, path) if is_stream(path) else msgspec.json.format(_json(data, path)) + b"\n")


@contextmanager
def house_saver(out: Path, inputs: Iterable[Path]) -> Iterator[Callable[[str, dict[str, Any]], None]]:
    """Yields a function that takes a stem and a house, and never writes over one of `inputs`.

    A folder gets `<stem>.json` at once. A stream appears as the block ends, if it got a house.
    """
    protected = set(map(_identity, inputs)) - {None}

    def unprotected(path: Path) -> Path:
        if _identity(path) in protected:
            raise InputError(f"{path} is an input, and would be overwritten. Pass another --out.")
        return path

    if not is_stream(out):
        yield lambda stem, data: write_house_json(data, unprotected(out / f"{stem}.json"))
        return
    unprotected(out)
    with ExitStack() as stack:
        write = None

        def append(_: str, data: dict[str, Any]) -> None:
            nonlocal write
            write = write or stack.enter_context(writing_atomically(out))
            write(_line(data, out))

        yield append


def _identity(path: Path) -> tuple[int, int] | None:
    """The same for every name and link that a file has."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino


def _json(data: dict[str, Any], path: Path) -> bytes:
    # Not msgspec, which would write NaN as null in silence.
    try:
        return json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode()
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"Cannot write {path}: the house is not JSON. {error}.") from None


def _line(data: dict[str, Any], path: Path) -> bytes:
    """In a gzip each line is a member, with no time stamp, so that the same houses give the same bytes."""
    line = _json(data, path) + b"\n"
    return gzip.compress(line, _GZIP_LEVEL, mtime=0) if path.suffix.lower() == ".gz" else line
