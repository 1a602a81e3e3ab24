"""Writing a file whole or not at all."""

import contextlib
import os
import shutil
from pathlib import Path

from substructures._files.errors import InputError, os_reason


def write_atomically(path: Path, content: bytes) -> None:
    """Afterwards `path` holds all of `content` or what it held before. Missing folders are made."""
    try:
        if path.exists() and not path.is_file():
            # A device or a pipe must be written to, never replaced. A folder raises here.
            path.write_bytes(content)
        else:
            _replace(Path(os.path.realpath(path)), content)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot write {path}: {os_reason(error)}.") from None


def _replace(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{os.urandom(8).hex()}.part")
    try:
        with partial.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(path, partial)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    # The new name is safe from a power cut once its folder is flushed, which not every system can do.
    with contextlib.suppress(OSError):
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
