"""The models of a Sweet Home 3D library, which are read only when a piece needs one."""

import io
import posixpath
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from rlss_env._meshes.model import Model
from rlss_env._meshes.own.obj import parse_obj
from rlss_env._meshes.own.parts import MOST_BYTES, Patch, model_of
from rlss_env._meshes.solids import Vector
from substructures._files import InputError, decoded, os_reason

_MOST_MEMBERS, _MOST_READ = 50_000, 256 << 20
# Sweet Home 3D has y up, and fronts towards +z.
_UPRIGHT = np.array([[-1, 0, 0], [0, 0, 1], [0, 1, 0]])


def _plain(name: str) -> str:
    return posixpath.normpath("/" + name.strip().replace("\\", "/")).lstrip("/")


class Archive:
    """A user's zip archive, which is read within limits. No member's name ever becomes a path.

    `members` has the files by their names, with forward slashes.
    """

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


class Item(NamedTuple):
    """A model in a `library`, for pieces of these `categories`. `rotation` has the rows of a matrix that rights it.

    `checksum` changes with the library's content.
    """

    library: Path
    checksum: str
    member: str
    rotation: tuple[float, ...]
    size: Vector
    categories: tuple[str, ...]
    credit: str


def _patches(archive: Archive, member: str) -> list[Patch]:
    def fetch(name: str) -> bytes:
        """As in Sweet Home 3D, a part whose texture or material is missing has a plain colour."""
        try:
            found = archive.find(name, member)
        except InputError:
            raise FileNotFoundError(name) from None
        content = archive.read(found)
        return decoded(content).encode() if name.strip().lower().endswith(".mtl") else content

    return parse_obj(decoded(archive.read(member)), fetch, set())


def _unpacked(archive: Archive, member: str) -> list[Patch]:
    if member.lower().endswith(".obj"):
        return _patches(archive, member)
    with open_archive(io.BytesIO(archive.read(member))) as inner:
        for name in (name for name in inner.members if name.lower().endswith(".obj")):
            return _patches(inner, name)
        raise InputError("it holds no OBJ file. Export the model as one.")


@lru_cache(maxsize=96)
def model_in(item: Item) -> Model | None:
    """A model that is damaged gives a warning."""
    if not item.library.is_file():
        raise InputError(f"{item.library} is missing. Every worker needs the library at that path.")
    frame = np.eye(4)
    frame[:3, :3] = _UPRIGHT @ np.reshape(item.rotation, (3, 3))
    try:
        with warnings.catch_warnings(action="ignore"), open_archive(item.library) as archive:
            patches = _unpacked(archive, item.member)
            two_sided = [patch._replace(look=patch.look._replace(is_two_sided=True)) for patch in patches]
            return model_of(item.categories[0], two_sided, frame)
    except InputError as error:
        warnings.warn(f"{item.library}: The model {item.member[:100]!r} is not used: {error}", stacklevel=1)
        return None
