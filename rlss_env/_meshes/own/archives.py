"""Reading the members of a user's zip archive, within limits. No member's name ever becomes a path."""

import posixpath
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from rlss_env._meshes.own.parts import MOST_BYTES
from substructures._files import InputError, os_reason

_MOST_MEMBERS, _MOST_READ = 50_000, 256 << 20


def _plain(name: str) -> str:
    return posixpath.normpath("/" + name.strip().replace("\\", "/")).lstrip("/")


class Archive:
    """`members` has the files by their names, with forward slashes."""

    def __init__(self, file: zipfile.ZipFile) -> None:
        if len(file.infolist()) > _MOST_MEMBERS:
            raise InputError(f"it has over {_MOST_MEMBERS:,} files, which is the limit. Split it.")
        found = (each for each in file.infolist() if each.filename[-1:] != "/" and "__MACOSX" not in each.filename)
        self._file, self._left, self.members = file, _MOST_READ, {_plain(each.filename): each for each in found}
        self._in_any_case = {name.lower(): name for name in self.members}

    def find(self, name: str, beside: str = "") -> str:
        """The member that a name means, from the folder of the member `beside`."""
        path = _plain(f"{posixpath.dirname(beside)}/{name.strip()}")
        if path not in self.members and path.lower() not in self._in_any_case:
            raise InputError(f"the archive lacks {name[:100]!r}. Save the library again.")
        return path if path in self.members else self._in_any_case[path.lower()]

    def read(self, name: str, most: int = MOST_BYTES) -> bytes:
        member = self.members[name]
        if member.file_size > (most := min(most, self._left)):
            raise InputError(f"{name[:100]!r} unpacks to more than the limit of {most >> 20} MiB. Make it smaller.")
        # Only deflate is unpacked step by step, so that a member cannot lie about its size.
        if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{name[:100]!r} is encrypted, or packed in an unusual way. Save it as a plain zip.")
        self._left -= member.file_size
        with self._file.open(member) as file:
            return file.read(member.file_size + 1)


@contextmanager
def open_archive(source: Path | BinaryIO) -> Iterator[Archive]:
    """Whatever goes wrong in the block is blamed on the archive."""
    try:
        with zipfile.ZipFile(source) as file:
            yield Archive(file)
    except InputError:
        raise
    except (FileNotFoundError, PermissionError) as error:
        raise InputError(f"it cannot be read: {os_reason(error)}.") from None
    except Exception:  # A damaged file gives errors of every kind.
        raise InputError("it is damaged, or of another format. Download or save it again.") from None
