"""The one place that writes, replaces and deletes files. Each is written whole or not at all, under one rule.

An input of the running job is refused. A file that RLSS wrote, and that is unchanged, is replaced or deleted.
Any other is first kept as a backup, with a warning.
"""

import contextlib
import hashlib
import json
import os
import re
import shutil
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, BinaryIO

import msgspec

from substructures._files.backups import back_up, backups_of, telling_of_backups
from substructures._files.errors import InputError, os_reason
from substructures._files.inputs import check_not_inputs, is_input
from substructures._files.marks import digest_of, is_ours, mark

# The files of one item, by their paths from a folder. The last one is written last, and marks the item as whole.
Files = dict[str, bytes]
# macOS lets a process open 256 files.
_MOST_OPEN = 100
# A part of an item, such as a mesh, lies in a folder of its own and is named after its content.
_PART = re.compile(r"[0-9a-f]{16}\.(?:obj|png)")
# Whether a file may go without a backup, given its path and the digest of what takes its place.
_MayGo = Callable[[Path, str], bool]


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


def write_atomically(path: Path, content: bytes, *, is_state: bool = False) -> None:
    """Write a file as RLSS writes all of its own. Afterwards `path` holds all of `content` or what it held before.

    Missing folders are made, and a file that RLSS did not write is kept as a backup.
    `is_state` says that the caller has read the old file as a job's own record, so that it needs no backup.
    """
    with telling_of_backups() as backups, _writing(path, backups, _always if is_state else is_ours) as write:
        write(content)


@contextlib.contextmanager
def writing_atomically(path: Path) -> Iterator[Callable[[bytes], None]]:
    """`write_atomically` for content that comes in parts. If the block raises, `path` is left as it was."""
    with telling_of_backups() as backups, _writing(path, backups, is_ours) as write:
        yield write


def write_files(folder: Path, files: Files, *, stale: Iterable[Path] = (), is_repeat: bool = False) -> None:
    """Write the files in order. If that fails, the new ones are removed. If not, the parts that they replace are.

    The `stale` files are discarded just before the last one gets its name. `is_repeat` says that the same job wrote
    whatever is there, so that any difference is an edit, even one that was saved with RLSS.
    """
    paths = {folder / name: content for name, content in files.items()}
    check_not_inputs(paths)
    with blaming(folder):
        new = [path for path in paths if not path.exists()]
    inner, order = {path.parent for path in paths} - {folder}, list(paths)
    with telling_of_backups() as backups:
        try:
            # All of a group are written before the first gets its name, so that a kill seldom leaves part of an item.
            for first in range(0, len(order), _MOST_OPEN):
                with contextlib.ExitStack() as group:
                    for path in reversed(order[first : first + _MOST_OPEN]):
                        group.enter_context(_writing(path, backups, _is_same if is_repeat else is_ours))(paths[path])
                    for path in stale if first + _MOST_OPEN >= len(order) else ():
                        _discard(path, backups)
        except BaseException:
            for remove in (*(path.unlink for path in new), *(path.rmdir for path in inner)):
                with contextlib.suppress(OSError):
                    remove()
            raise
    for each in inner:
        remove_parts(each, order[-1])


def move_into_place(finished: Path, path: Path) -> None:
    """Give its name to a file that grew elsewhere in the same folder."""
    check_not_inputs([path])
    with telling_of_backups() as backups, blaming(path):
        with finished.open("rb") as file:
            digest = digest_of(file)
        mark(finished, digest)
        if os.path.lexists(path) and not is_ours(path, digest):
            backups.append(back_up(path))
        finished.replace(path)
    flush_name(path)


def discard(*paths: Path) -> None:
    """Clear these names, under the same rule as for replacing. If any is an input, none is touched."""
    check_not_inputs(paths)
    with telling_of_backups() as backups:
        for path in paths:
            _discard(path, backups)


def _discard(path: Path, backups: list[Path]) -> None:
    check_not_inputs([path])
    # Another shard may have been quicker.
    with blaming(path), contextlib.suppress(FileNotFoundError):
        if path.is_dir():
            raise IsADirectoryError
        if path.exists() and not is_ours(path):
            backups.append(back_up(path))
        path.unlink()


def remove_parts(folder: Path, item: Path) -> None:
    """Discard the parts that neither the item's main file nor a backup of it names, and the folder if it is empty."""
    with contextlib.suppress(OSError):
        parts = [path for path in folder.iterdir() if _PART.fullmatch(path.name) and not is_input(path)]
        users = (path.read_text("latin-1") for path in (item, *backups_of(item)) if path.is_file())
        used = {name for text in users for name in _PART.findall(text)}
        discard(*(path for path in parts if path.name not in used))
        folder.rmdir()


def _always(path: Path, digest: str) -> bool:
    return True


def _is_same(path: Path, digest: str) -> bool:
    with path.open("rb") as file:
        return digest_of(file) == digest


@contextlib.contextmanager
def _writing(path: Path, backups: list[Path], may_go: _MayGo) -> Iterator[Callable[[bytes], None]]:
    check_not_inputs([path])
    digest = hashlib.sha256()
    with contextlib.ExitStack() as stack:
        with blaming(path):
            # A device or a pipe must be written to, never replaced. A folder raises here.
            special = path.exists() and not path.is_file()
            target = Path(os.path.realpath(path)) if path.is_symlink() else path
            file = stack.enter_context(
                path.open("wb") if special else _replacing(target, digest.hexdigest, backups, may_go)
            )

        def write(content: bytes) -> None:
            with blaming(path):
                file.write(content)
                file.flush()
            digest.update(content)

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


def _unnamed_file(folder: Path) -> BinaryIO | None:
    """A file with no name yet, which vanishes if the process is killed. Only Linux has them."""
    try:
        file = os.fdopen(os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666), "wb")
    except (AttributeError, OSError):
        return None
    if Path(f"/proc/self/fd/{file.fileno()}").exists():
        return file
    file.close()
    return None


def _give_name(file: BinaryIO, path: Path) -> None:
    # Python follows the link in /proc only if it is given a folder's descriptor.
    folder = os.open(path.parent, os.O_PATH)
    try:
        os.link(f"/proc/self/fd/{file.fileno()}", path.name, dst_dir_fd=folder)
    finally:
        os.close(folder)


@contextlib.contextmanager
def _replacing(path: Path, digest: Callable[[], str], backups: list[Path], may_go: _MayGo) -> Iterator[BinaryIO]:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial, unnamed = path.with_name(f".{os.urandom(8).hex()}.part"), _unnamed_file(path.parent)
    try:
        with unnamed or partial.open("xb") as file:
            yield file
            file.flush()
            if unnamed:
                mark(file.fileno(), digest())
            os.fsync(file.fileno())
            if unnamed:
                # A new file gets its name in one step. Only a replacement needs another name for an instant.
                with contextlib.suppress(FileExistsError):
                    _give_name(file, path)
                    partial = path
                if partial != path:
                    _give_name(file, partial)
        if not unnamed:
            mark(partial, digest())
        if partial != path:
            with contextlib.suppress(OSError):
                shutil.copymode(path, partial)
            if path.exists() and not may_go(path, digest()):
                backups.append(back_up(path))
            partial.replace(path)
    finally:
        if partial != path:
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
