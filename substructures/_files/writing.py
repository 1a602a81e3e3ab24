"""Encoding JSON, and writing a file whole or not at all."""

import contextlib
import json
import os
import re
import shutil
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import Any, BinaryIO

import msgspec

from substructures._files.errors import InputError, os_reason

# The files of one item, by their paths from a folder. The last one is written last, and marks the item as whole.
Files = dict[str, bytes]
# A part of an item, such as a mesh, lies in a folder of its own and is named after its content.
_PART = re.compile(r"[0-9a-f]{16}\.(obj|png)")


def json_bytes(data: dict[str, Any], place: object, *, fast: bool = False) -> bytes:
    """A house as compact JSON, keeping every key, their order and the types of numbers. NaN and infinity are refused.

    `place` names the destination in the error. `fast` takes an eighth of the time, and spells very small and very
    large numbers differently (`1e-6` for `1e-06`), so it is not for a house that a user wrote.
    """
    try:
        # msgspec writes NaN as null, so a text with a null in it is encoded again by the strict encoder.
        if fast and b"null" not in (text := msgspec.json.encode(data)):
            return text
        return json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode()
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"Cannot write {place}: the house is not JSON. {error}.") from None


def write_atomically(path: Path, content: bytes) -> None:
    """Afterwards `path` holds all of `content` or what it held before. Missing folders are made."""
    with writing_atomically(path) as write:
        write(content)


def write_files(folder: Path, files: Files) -> None:
    """Write the files in order. If that fails, the new ones are removed. If not, the parts that they replace are."""
    paths = {folder / name: content for name, content in files.items()}
    with blaming(folder):
        new = [path for path in paths if not path.exists()]
    inner = {path.parent for path in paths} - {folder}
    try:
        for path, content in paths.items():
            write_atomically(path, content)
    except BaseException:
        for remove in (*(path.unlink for path in new), *(path.rmdir for path in inner)):
            with contextlib.suppress(OSError):
                remove()
        raise
    for each in inner:
        remove_parts(each, keep=paths)


def remove_parts(folder: Path, keep: Collection[Path] = ()) -> None:
    """Remove the files that are named after their content, and the folder too if nothing else is in it."""
    with contextlib.suppress(OSError):
        for path in list(folder.iterdir()):
            if _PART.fullmatch(path.name) and path not in keep:
                path.unlink()
        folder.rmdir()


@contextlib.contextmanager
def writing_atomically(path: Path) -> Iterator[Callable[[bytes], None]]:
    """`write_atomically` for content that comes in parts. If the block raises, `path` is left as it was."""
    with contextlib.ExitStack() as stack:
        with blaming(path):
            # A device or a pipe must be written to, never replaced. A folder raises here.
            special = path.exists() and not path.is_file()
            file = stack.enter_context(path.open("wb") if special else _replacing(Path(os.path.realpath(path))))

        def write(content: bytes) -> None:
            with blaming(path):
                file.write(content)

        try:
            yield write
        except BaseException:
            # Closing flushes, and on a full disk that would fail again and hide the first error.
            with contextlib.suppress(OSError):
                file.close()
            raise
        with blaming(path):
            stack.close()


@contextlib.contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Turn an error of the operating system into an `InputError` that names `path`, as a failed write names no file."""
    try:
        yield
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot write {path}: {os_reason(error)}.") from None


@contextlib.contextmanager
def _replacing(path: Path) -> Iterator[BinaryIO]:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{os.urandom(8).hex()}.part")
    try:
        with partial.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(path, partial)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    flush_name(path)


def flush_name(path: Path) -> None:
    """Flush the folder of `path`, so that a new name survives a power cut. Some systems cannot, which is ignored."""
    with contextlib.suppress(OSError):
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
